import { fstatSync, statSync } from 'node:fs';
import type { Progress, Verdict } from '../../checks/result.js';
import { CompilationCutShort } from '../../compiler/limits.js';
import { Halted } from '../../engine/core/instance.js';
import { firstCharacters } from '../../frontend/common/characters.js';
import { type Diagnostic, InputError } from '../../frontend/common/diagnostic.js';
import { count } from '../../frontend/common/numbers.js';
import { reasonOf } from '../../platform/node/files.js';
import { diagnosticLines } from '../../report/diagnostics.js';
import { type Line, printable, render, renderJson } from '../../report/text.js';
import { writeToDescriptor } from './write.js';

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
let isReaderGone = false;
let isOutputLost = false;

/** Standard output cannot be written. This is no `InputError`, since those can be printed there, and a command may go on. */
export class OutputError extends Error {}

enum Stream {
  Out = 1,
  Error = 2,
}

/** Node's streams take 15 ms to load, so they serve only where there may be a terminal. */
function terminal(stream: Stream): NodeJS.WriteStream | undefined {
  const stats = fstatSync(stream);
  if (!stats.isCharacterDevice() || stats.rdev === statSync('/dev/null', { throwIfNoEntry: false })?.rdev)
    return undefined;
  const device = stream === Stream.Out ? process.stdout : process.stderr;
  return device.isTTY ? device : undefined;
}

const isTerminal = (stream: Stream): boolean => terminal(stream) !== undefined && process.env.TERM !== 'dumb';
const hasColour = (stream: Stream): boolean => isTerminal(stream) && !process.env.NO_COLOR;

function clearProgress(): void {
  if (showsProgress) process.stderr.write(CLEAR_LINE);
  showsProgress = false;
}

function write(stream: Stream, text: string): void {
  clearProgress();
  if (terminal(stream)?.write(text) !== undefined) return;
  try {
    if (!writeToDescriptor(stream, text) && stream === Stream.Out) isReaderGone = true;
  } catch (error) {
    isOutputLost = true;
    if (stream === Stream.Out) throw new OutputError(`cannot write the result: ${reasonOf(error)}`);
  }
}

/** Whether the reader of standard output has left, as `head` does. Only a write finds that out. */
export const hasLostReader = (): boolean => isReaderGone;

/** Whether something could not be written. That outranks every verdict in the exit status. */
export const hasLostOutput = (): boolean => isOutputLost;

export const printText = (text: string): void => write(Stream.Out, text);
export const print = (lines: Line[]): void => printText(render(lines, hasColour(Stream.Out)));
/** For what goes with a result that a program will read. */
export const printAside = (lines: Line[]): void => write(Stream.Error, render(lines, hasColour(Stream.Error)));
export const printJson = (value: unknown): void => printText(renderJson(value));

export function printDiagnostics(diagnostics: Diagnostic[], severity: 'error' | 'warning'): void {
  if (diagnostics.length === 0) return;
  write(
    Stream.Error,
    render(
      diagnostics.flatMap((one) => diagnosticLines(one, severity)),
      hasColour(Stream.Error),
    ),
  );
}

export function reportLostOutput(diagnostics: Diagnostic[]): void {
  isOutputLost = true;
  printDiagnostics(diagnostics, 'error');
}

/** A line that the next one replaces, on a terminal alone. */
export function showStatus(text: string): void {
  if (!isTerminal(Stream.Error)) return;
  process.stderr.write(CLEAR_LINE + firstCharacters(printable(text), (process.stderr.columns || 80) - 1));
  showsProgress = true;
}

export function showProgress({ states, depth, seconds, bytes }: Progress, what = ''): void {
  if (seconds < QUIET_SECONDS || !isTerminal(Stream.Error)) return;
  showStatus(
    `${what}${count(states)} states, depth ${depth}, ${count(Math.round(states / seconds))} a second, ${Math.round(bytes / 2 ** 20)} MB, ${seconds.toFixed(1)} s`,
  );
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
    if (error instanceof InputError) return reportLostOutput(error.diagnostics);
    if (!(error instanceof Halted || error instanceof CompilationCutShort)) throw error;
    const message = 'a page or graph is not written, because its replay was cut short';
    printDiagnostics([{ code: 'limit', message }], 'error');
    if (process.exitCode === Exit.Ok) process.exitCode = Exit.CutShort;
  } finally {
    clearProgress();
  }
}
