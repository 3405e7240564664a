// The command's streams: results to standard output, progress and errors to standard error.

import type { Progress, Verdict } from '../checks/result.js';
import { type Diagnostic, InputError } from '../language/diagnostic.js';
import { diagnosticLines } from '../report/diagnostics.js';
import { type Line, printable, render, renderJson } from '../report/text.js';
import { count } from '../trace/faults.js';

export enum Exit {
  Ok = 0,
  Issue = 1,
  BadInput = 2,
  CutShort = 3,
}

const CLEAR_LINE = '\r\x1b[K';
/** A search that is over by then would only flicker. */
const QUIET_SECONDS = 0.3;

let showsProgress = false;

const isTerminal = (stream: NodeJS.WriteStream): boolean => stream.isTTY && process.env.TERM !== 'dumb';
const hasColour = (stream: NodeJS.WriteStream): boolean => isTerminal(stream) && !process.env.NO_COLOR;

function write(stream: NodeJS.WriteStream, text: string): void {
  if (showsProgress) process.stderr.write(CLEAR_LINE);
  showsProgress = false;
  if (stream.listenerCount('error') === 0) {
    stream.on('error', (error: NodeJS.ErrnoException) => {
      // A reader that has seen enough, such as `head`, is no error.
      if (error.code !== 'EPIPE' && error.code !== 'EOF') process.exitCode = Exit.BadInput;
    });
  }
  stream.write(text);
}

export const printText = (text: string): void => write(process.stdout, text);
export const print = (lines: Line[]): void => printText(render(lines, hasColour(process.stdout)));
export const printJson = (value: unknown): void => printText(renderJson(value));

export function printDiagnostics(diagnostics: Diagnostic[], severity: 'error' | 'warning'): void {
  if (diagnostics.length === 0) return;
  write(
    process.stderr,
    render(
      diagnostics.flatMap((one) => diagnosticLines(one, severity)),
      hasColour(process.stderr),
    ),
  );
}

export function showProgress({ states, depth, seconds, bytes }: Progress, what = ''): void {
  if (seconds < QUIET_SECONDS || !isTerminal(process.stderr)) return;
  const text = `${what}${count(states)} states, depth ${depth}, ${count(Math.round(states / seconds))} a second, ${Math.round(bytes / 2 ** 20)} MB, ${seconds.toFixed(1)} s`;
  process.stderr.write(CLEAR_LINE + printable(text).slice(0, (process.stderr.columns || 80) - 1));
  showsProgress = true;
}

/** The first Ctrl-C ends the search with a report, and the second ends the process. */
export function interruptSignal(): AbortSignal {
  const controller = new AbortController();
  process.on('SIGINT', () => (controller.signal.aborted ? process.exit(Exit.CutShort) : controller.abort()));
  return controller.signal;
}

/** An issue outranks a search that was cut short. */
export function exitFor(...verdicts: Verdict[]): Exit {
  if (verdicts.some((verdict) => verdict !== 'ok' && verdict !== 'incomplete')) return Exit.Issue;
  return verdicts.includes('incomplete') ? Exit.CutShort : Exit.Ok;
}

/** Writes the files that go with a result. The result is out already, so an error here goes to standard error alone. */
export async function afterResult(writeFiles: () => Promise<void>): Promise<void> {
  try {
    await writeFiles();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    printDiagnostics(error.diagnostics, 'error');
    if (process.exitCode === Exit.Ok) process.exitCode = Exit.BadInput;
  }
}
