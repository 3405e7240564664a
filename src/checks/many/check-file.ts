// The check of one file among many. What goes in and what comes out is plain data, so either can be stored or sent.

import type { DriverOptions } from '../../compiler/compile.js';
import { type Diagnostic, diagnosticsOf } from '../../frontend/common/diagnostic.js';
import { dialectIfAny } from '../../frontend/common/module-finder.js';
import { type Checked, type CheckOptions, check } from '../check.js';
import type { CutShort } from '../result.js';

/** What ties a check to the process that asked for it. */
export type Hooks = Pick<CheckOptions, 'signal' | 'onProgress'> & Pick<DriverOptions, 'disk'>;
export type FileTask = Omit<CheckOptions, keyof Hooks>;

interface Unsearched {
  states: 0;
  transitions: 0;
  seconds: 0;
  warnings: [];
}

export type FileResult = { file: string } & (
  | Checked
  | (Unsearched & { verdict: 'error'; diagnostics: Diagnostic[] })
  | (Unsearched & { verdict: 'incomplete'; cutShort: CutShort })
);

const unsearched = (): Unsearched => ({ states: 0, transitions: 0, seconds: 0, warnings: [] });

export const refused = (file: string, diagnostics: Diagnostic[]): FileResult => ({
  file,
  verdict: 'error',
  ...unsearched(),
  diagnostics,
});

export const unchecked = (file: string, cause: Omit<CutShort, 'advice'>): FileResult => ({
  file,
  verdict: 'incomplete',
  ...unsearched(),
  cutShort: { ...cause, advice: [] },
});

export const INTERRUPTED = { reason: 'interrupted', message: 'not checked, because the run was interrupted' } as const;

/** `blocking` is for the CXL programs among the files. */
export const fileOptions = (task: FileTask): CheckOptions => ({
  ...task,
  blocking: task.blocking && dialectIfAny(task.file) === 'cxl',
});

/** Never rejects: bad input, and a fault of ours too, is the verdict `error`. */
export async function checkFile(task: FileTask, hooks: Hooks = {}): Promise<FileResult> {
  const { file } = task;
  if (hooks.signal?.aborted) return unchecked(file, INTERRUPTED);
  try {
    return { file, ...(await check({ ...fileOptions(task), ...hooks })) };
  } catch (error) {
    return refused(file, diagnosticsOf(error));
  }
}
