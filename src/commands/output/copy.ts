import { dirname, join } from 'node:path';
import type { Diagnostic } from '../../frontend/common/diagnostic.js';
import { Exit, print, printDiagnostics } from './console.js';
import { isTaken, makeFolder, presentText, writeWhole } from './write.js';

type Outcome = 'copied' | 'same' | 'differs';

/** Half a file would be taken for someone's work by the next try. */
function place(path: string, text: string): Outcome {
  makeFolder(dirname(path));
  if (isTaken(path)) return presentText(path)?.replaceAll('\r\n', '\n') === text ? 'same' : 'differs';
  writeWhole(path, text);
  return 'copied';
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
