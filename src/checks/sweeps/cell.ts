// A cell is one file of `check` or one row of `compare`. It and its result are plain data, to be stored or sent.

import { type Diagnostic, InputError } from '../../frontend/common/diagnostic.js';
import { type CompareRow, countingOptions, measure, type RowTask, unmeasured } from '../locks/row.js';
import {
  checkFile,
  type FileResult,
  type FileTask,
  fileOptions,
  INTERRUPTED,
  refused,
  unchecked,
} from '../many/check-file.js';
import type { RunOptions, SearchOptions } from '../options.js';
import type { CutReason, CutShort } from '../result.js';
import { diskOf, type Snapshot, takeSnapshot } from './snapshot.js';

export type Cell = ({ kind: 'file'; task: FileTask } | { kind: 'row'; task: RowTask }) & { snapshot?: Snapshot };
export type RowResult = CompareRow | { verdict: 'error'; diagnostics: Diagnostic[] };
export type CellResult = FileResult | RowResult;
export type Cause = Omit<CutShort, 'advice'>;

/** These decide whether a cell finishes, and never what it then says. */
export type Resources = Pick<SearchOptions, 'workers' | 'maxMemory' | 'timeout'>;

export { INTERRUPTED };

export const withResources = (cell: Cell, resources: Resources): Cell =>
  ({ ...cell, task: { ...cell.task, ...resources } }) as Cell;

/** A text that two cells share only if they have the same result, once they have their snapshots. */
export const identityOf = (cell: Cell): string =>
  JSON.stringify(withResources(cell, { workers: undefined, maxMemory: undefined, timeout: undefined }));

export const refusalOf = ({ kind, task }: Cell, diagnostics: Diagnostic[]): CellResult =>
  kind === 'file' ? refused(task.file, diagnostics) : { verdict: 'error', diagnostics };

/** The result of a cell that was not run, or whose run was lost. */
export const withoutSearch = ({ kind, task }: Cell, cause: Cause): CellResult =>
  kind === 'file' ? unchecked(task.file, cause) : unmeasured(task, cause);

/** Those of the cell's first search. */
export const optionsOf = ({ kind, task }: Cell): RunOptions =>
  kind === 'file' ? fileOptions(task) : countingOptions(task);

/** Bad input throws an `InputError`. */
export async function withSnapshot(cell: Cell, signal?: AbortSignal): Promise<Cell> {
  return { ...cell, snapshot: await takeSnapshot({ ...optionsOf(cell), signal }) };
}

/** Bad input is the verdict `error`. */
export async function runCell(
  cell: Cell,
  { signal, onProgress }: Pick<SearchOptions, 'signal' | 'onProgress'> = {},
): Promise<CellResult> {
  if (signal?.aborted) return withoutSearch(cell, INTERRUPTED);
  const hooks = { signal, onProgress, disk: cell.snapshot && diskOf(cell.snapshot) };
  try {
    return await (cell.kind === 'file' ? checkFile(cell.task, hooks) : measure(cell.task, hooks));
  } catch (error) {
    if (error instanceof InputError) return refusalOf(cell, error.diagnostics);
    throw error;
  }
}

export const cutReasonOf = (result: CellResult): CutReason | undefined =>
  'lock' in result ? result.limit : 'cutShort' in result ? result.cutShort?.reason : undefined;

/** Gives another cause to a result that was cut short. */
export function blaming(result: CellResult, { reason, message }: Cause): CellResult {
  if ('lock' in result) return { ...result, limit: reason, issue: result.issue ?? message };
  if (!('cutShort' in result && result.cutShort)) return result;
  return { ...result, cutShort: { ...result.cutShort, reason, message } };
}

/** Whether more time, more memory or better luck would change nothing in a result. */
export function isFinished({ task }: Cell, result: CellResult): boolean {
  if (result.verdict === 'error')
    return result.diagnostics.every(({ code }) => code !== 'internal' && code !== 'limit');
  const reason = cutReasonOf(result);
  if (reason !== undefined && reason !== 'states' && reason !== 'limit') return false;
  // What follows the search of a file, such as its advice, is dropped without a word when the time is up.
  if ('file' in result && result.seconds >= (task.timeout ?? Number.POSITIVE_INFINITY)) return false;
  const starves = 'lock' in result && result.starvationFree === false;
  const hasFailed = starves || (result.verdict !== 'ok' && result.verdict !== 'incomplete');
  return !hasFailed || ('trace' in result && result.trace !== undefined);
}
