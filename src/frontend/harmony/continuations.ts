// A line that is indented further continues the one before. That is seldom meant if it reads like a statement.

import { type Diagnostic, diagnose, InputError } from '../common/diagnostic.js';
import type { Token } from '../common/lexer.js';
import { locationOf, type Span } from '../common/source.js';
import { RESERVED } from './words.js';

const HEADERS = ['atomically', 'def', 'if', 'elif', 'else', 'while', 'for', 'let', 'when'];
const CLAUSES = ['for', 'let', 'when'];
/** No statement starts with one of these. */
const JOINTS = ['and', 'or', 'not', 'in', 'mod', 'else', 'where', 'returns', 'end'];
const LAST_WORDS = ['True', 'False', 'None', 'pass'];

/** A line that continues a statement, and could be one by itself. */
interface Continuation {
  /** The statement's first word, after any `atomically` on the same line. */
  first: Token;
  previous: Token;
  token: Token;
  /** The statement's last token. */
  last: Token;
}

function endsStatement({ kind, text }: Token): boolean {
  if (kind === 'symbol') return ')]}'.includes(text);
  return kind !== 'name' || !RESERVED.has(text) || LAST_WORDS.includes(text);
}

function startsStatement(token: Token, first: Token): boolean {
  const { kind, text, source } = token;
  if (kind !== 'name') return kind === 'symbol' && ['!', '(', '@'].includes(text);
  if (text === 'if') return /:/.test(source.line(locationOf(token).line));
  return !JOINTS.includes(text) && !(CLAUSES.includes(text) && CLAUSES.includes(first.text));
}

export class Continuations {
  private readonly found: Continuation[] = [];

  /** `statement` has the tokens so far. */
  note(statement: Token[], token: Token): void {
    const previous = statement[statement.length - 1];
    const prefix = ['unfenced', 'atomically'].filter((word) => statement.slice(0, 2).some(({ text }) => text === word));
    const first = statement[prefix.length];
    if (!first || !endsStatement(previous) || !startsStatement(token, first)) return;
    // Without a colon, `atomically` takes the one line below it, and a second line is the first sign of that.
    const header = prefix.length > 0 && first.indentation !== undefined ? statement[prefix.length - 1] : undefined;
    this.found.push({ first: header ?? first, previous: header ?? previous, token, last: token });
  }

  close(statement: Token[]): void {
    for (let i = this.found.length - 1; this.found[i]?.token.start > statement[0].start; i--)
      this.found[i].last = statement[statement.length - 1];
  }

  /** For a file that compiles, where such a name has become an argument of the line before. */
  warnings(): Diagnostic[] {
    return this.found
      .filter(({ token }) => token.kind === 'name' && !RESERVED.has(token.text))
      .map((continuation) => diagnose('mistake', ...describe(continuation)));
  }

  /** Runs `work`. An error in a statement with such a line is put down to that line. */
  explaining<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      const [{ code, file, line = 0 }] = error instanceof InputError ? error.diagnostics : [{} as Diagnostic];
      const culprit = this.found.find(
        ({ previous, last }) =>
          last.source.name === file && locationOf(previous).line <= line && line <= locationOf(last).line,
      );
      if (!culprit || (code !== 'syntax' && code !== 'name' && code !== 'constant')) throw error;
      throw new InputError('syntax', ...describe(culprit));
    }
  }
}

function describe({ first, previous, token }: Continuation): [message: string, at: Span, hint: string] {
  const hasColon = /:\s*\w[^\]})]*$/.test(first.source.text.slice(first.start, previous.end));
  if (first.kind === 'name' && HEADERS.includes(first.text) && !hasColon) {
    const end = { source: previous.source, start: previous.end, end: previous.end };
    return [`expected ':' at the end of this '${first.text}'`, end, "Put ':' there, to open the indented block."];
  }
  const hint = 'Line it up with the line before. Only a colon opens an indented block.';
  return ['this line is indented further than the one before, and so is read as part of it', token, hint];
}
