import { mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { type Diagnostic, InputError } from '../../frontend/common/diagnostic.js';
import { reasonOf } from '../../platform/node/files.js';
import { Exit, print, printDiagnostics } from './console.js';

type Outcome = 'copied' | 'same' | 'differs';

function holds(path: string, text: string): boolean {
  const isFile = statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
  return isFile && readFileSync(path, 'utf8').replaceAll('\r\n', '\n') === text;
}

function create(path: string, text: string): Outcome {
  try {
    writeFileSync(path, text, { flag: 'wx' });
    return 'copied';
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    return holds(path, text) ? 'same' : 'differs';
  }
}

function place(path: string, text: string): Outcome {
  try {
    mkdirSync(dirname(path), { recursive: true });
    return create(path, text);
  } catch (error) {
    const isBlocked = (error as NodeJS.ErrnoException).code === 'EEXIST';
    throw new InputError('file', `cannot write ${path}: ${reasonOf(isBlocked ? { code: 'ENOTDIR' } : error)}`);
  }
}

/** Writes the files that are missing. One that differs may be someone's work, so it stays, and is an error. */
export function copyInto(folder: string, files: [name: string, text: string][]): void {
  const paths: Record<Outcome, string[]> = { copied: [], same: [], differs: [] };
  for (const [name, text] of files) paths[place(join(folder, name), text)].push(join(folder, name));
  const { copied, same, differs } = paths;
  const what = copied.length === 1 ? copied[0] : `${copied.length} files into ${folder}`;
  const already = same.length > 0 ? `; ${same.length} ${same.length === 1 ? 'was' : 'were'} there already` : '';
  print([`Copied ${what}${already}.`]);
  const refusal = (path: string): Diagnostic => ({
    code: 'file',
    message: `${path} differs from the example, and is left as it is`,
  });
  printDiagnostics(differs.map(refusal), 'error');
  if (differs.length > 0) process.exitCode = Exit.BadInput;
}
