// Checks many files, as the cells of a sweep.

import { InputError } from '../../frontend/common/diagnostic.js';
import { MAX_DATA_BYTES, readSource } from '../../frontend/common/read.js';
import { SECONDS_FOR_EACH, validateOptions } from '../options.js';
import type { Progress } from '../result.js';
import type { Cell } from '../sweeps/cell.js';
import { inOrder, oneByOne, partOf, type SweepOptions } from '../sweeps/sweep.js';
import { type FileResult, type FileTask, refused } from './check-file.js';
import { isFolder } from './folders.js';
import { type Input, type Selection, select } from './selection.js';

export interface CheckFilesOptions extends Omit<FileTask, 'file' | 'source'>, SweepOptions {
  /** Files, folders, and programs as text. */
  files: Input[];
  signal?: AbortSignal;
  onProgress?: (progress: Progress & { file: string; index: number; total: number }) => void;
  /** Called once, with the files that will have results. */
  onStart?: (files: string[]) => void;
  /** Called for each file in order, as soon as its result is known. */
  onResult?: (result: FileResult) => void;
}

export interface CheckedFiles extends Omit<Selection, 'entries'> {
  results: FileResult[];
  /** The seconds that each file had. */
  timeout?: number;
}

const areSeveral = (inputs: Input[]): boolean =>
  inputs.length > 1 || (typeof inputs[0] === 'string' && isFolder(inputs[0]));

/** Rejects only for options that no file could be checked with. */
export async function checkFiles(options: CheckFilesOptions): Promise<CheckedFiles> {
  const { files, signal, onProgress, onStart, onResult, runner = oneByOne, ...shared } = options;
  if (files.length === 0) throw new InputError('usage', 'there is no file to check');
  validateOptions(shared);
  if (areSeveral(files)) shared.timeout ??= SECONDS_FOR_EACH;
  if (shared.specification !== undefined)
    shared.specificationSource ??= readSource(shared.specification, shared.specification, MAX_DATA_BYTES).text;

  const { entries, ...leftOut } = select(files, { ...shared, signal });
  onStart?.(entries.map(({ file }) => file));
  const results: FileResult[] = [];
  const deliver = inOrder<FileResult>((result) => {
    results.push(result);
    onResult?.(result);
  });
  const cells = new Map<number, Cell>();
  for (const [index, { file, source, problem }] of entries.entries()) {
    if (problem) deliver(index, refused(file, [problem]));
    else cells.set(index, { kind: 'file', task: { ...shared, file, source } });
  }
  const report = (index: number, progress: Progress): void =>
    onProgress?.({ ...progress, file: entries[index].file, index, total: entries.length });
  await runner(partOf({ signal, onProgress: report, onResult: deliver }, cells));
  return { results, ...leftOut, timeout: shared.timeout };
}
