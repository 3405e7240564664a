import { distance } from 'fastest-levenshtein';
import { checkpoint } from './checkpoint.js';
import { type Location, locationOf, type Span } from './source.js';

export type DiagnosticCode =
  | 'usage'
  | 'file'
  | 'encoding'
  | 'syntax'
  | 'name'
  | 'module'
  | 'constant'
  | 'limit'
  | 'format'
  | 'service'
  | 'race'
  | 'mistake'
  | 'typography'
  | 'internal';

export interface Diagnostic extends Partial<Location> {
  code: DiagnosticCode;
  message: string;
  /** The line that `line` numbers. */
  sourceLine?: string;
  /** A likely fix. */
  hint?: string;
}

export function diagnose(code: DiagnosticCode, message: string, at?: Span, hint?: string): Diagnostic {
  checkpoint();
  const location = at && locationOf(at);
  return { code, message, ...location, sourceLine: location && at.source.line(location.line), hint };
}

/** Without those that say the same at the same place. */
export function distinct(diagnostics: Diagnostic[]): Diagnostic[] {
  const keyOf = ({ file, line, column, message }: Diagnostic): string => `${file}:${line}:${column}:${message}`;
  return [...new Map(diagnostics.map((one) => [keyOf(one), one])).values()];
}

/** Bad input or usage. */
export class InputError extends Error {
  readonly diagnostics: Diagnostic[];

  constructor(code: DiagnosticCode, message: string, at?: Span, hint?: string) {
    super(message);
    this.name = 'InputError';
    this.diagnostics = [diagnose(code, message, at, hint)];
  }

  static of(diagnostics: Diagnostic[]): InputError {
    const error = new InputError(diagnostics[0].code, diagnostics[0].message);
    error.diagnostics.splice(0, 1, ...diagnostics);
    return error;
  }
}

/** What to tell the user about anything that was thrown. */
export function diagnosticsOf(error: unknown): Diagnostic[] {
  if (error instanceof InputError) return error.diagnostics;
  const hint = 'This is a fault in Interlock, not in your program. Please report it, with the program.';
  return [{ code: 'internal', message: `internal error: ${error instanceof Error ? error.message : error}`, hint }];
}

/** The patterns that pick advice backtrack, so a longer line gets none. */
const MAX_ADVISED_LINE = 200;

/** The line of a syntax error, with a line break put where the parser gave up. */
export function lineBrokenAt(at: Span): string | undefined {
  const { line, column } = locationOf(at);
  const text = at.source.line(line);
  return text.length > MAX_ADVISED_LINE ? undefined : `${text.slice(0, column - 1)}\n${text.slice(column - 1)}`;
}

/** A hint that names the closest of `known`, if any is close. */
export function didYouMean(name: string, known: Iterable<string>): string | undefined {
  let best: string | undefined;
  let bestDistance = Math.min(3, Math.floor(name.length / 3) + 1);
  for (const candidate of known) {
    checkpoint();
    const apart = distance(name.toLowerCase(), candidate.toLowerCase());
    if (candidate === name || apart > bestDistance || (apart === bestDistance && best !== undefined)) continue;
    if (apart < name.length) [best, bestDistance] = [candidate, apart];
  }
  return best && `Did you mean '${best}'?`;
}

/** As `didYouMean`, or else a list of all there is. */
export function suggest(name: string, known: Iterable<string>, what: string): string {
  const names = [...new Set(known)].sort();
  return (
    didYouMean(name, names) ?? (names.length > 0 ? `The ${what} are: ${names.join(', ')}.` : `There are no ${what}.`)
  );
}
