import { chmodSync, type PathLike, renameSync, rmSync, writeFileSync, writeSync } from 'node:fs';
import { dirname, extname, join } from 'node:path';
import { InputError } from '../../frontend/common/diagnostic.js';
import { reasonOf, vetInputs } from '../../platform/node/files.js';
import { native } from '../../platform/node/paths.js';
import { type Destination, destinationOf, isSameFile } from './destination.js';

const RETRY_MS = 1;
const READER_GONE = ['EPIPE', 'EOF', 'ECONNRESET'];

type Content = string | Uint8Array;

function refuse(file: string, reason: string): never {
  throw new InputError('file', `cannot write ${file || "''"}: ${reason}`);
}

function attempt<T>(file: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    refuse(file, reasonOf(error));
  }
}

/** Lends a new file beside `path`. Its name is short, because that of `path` may be as long as a name can be. */
function withDraft(path: string, content: Content, use?: (draft: PathLike) => void): void {
  const draft = native(join(dirname(path), `.interlock-${process.pid}-${Math.random().toString(36).slice(2)}`));
  try {
    writeFileSync(draft, content, { flag: 'wx' });
    use?.(draft);
  } finally {
    rmSync(draft, { force: true });
  }
}

const replaceEachOther = (a: Destination, b: Destination): boolean =>
  (a.kind === 'file' && b.kind === 'file' && a.path === b.path) ||
  ((a.kind === 'file' || b.kind === 'file') && isSameFile(a.existing, b.existing));

/**
 * Takes the files that flags name, and fails before a long search does. From here on, to read one of them as an
 * input is an error too: only the compiler finds out which modules a program has.
 */
export function reserveOutputs(files: Record<string, string | undefined>): void {
  const outputs: { flag: string; file: string; destination: Destination }[] = [];
  for (const [flag, file] of Object.entries(files)) {
    if (file === undefined) continue;
    const destination = attempt(file, () => destinationOf(file));
    if (destination.kind === 'file') attempt(file, () => withDraft(destination.path, ''));
    const rival = outputs.find((output) => replaceEachOther(output.destination, destination));
    if (rival) refuse(file, `${rival.flag} and ${flag} name the same file`);
    outputs.push({ flag, file, destination });
  }
  if (outputs.length === 0) return;
  vetInputs((input, name) => {
    const output = outputs.find(({ destination }) => input.isFile() && isSameFile(destination.existing, input));
    if (output) refuse(output.file, `it is ${output.file === name ? '' : `${name}, `}an input of this run`);
  });
}

/** Whether a name stands for a stream, a pipe or a device. */
export const isStream = (file: string): boolean => attempt(file, () => destinationOf(file)).kind !== 'file';

export function requireExtension(flag: string, file: string | undefined, extensions: string[], hint?: string): void {
  if (file === undefined || extensions.includes(extname(file).toLowerCase())) return;
  if (extname(file) === '' && isStream(file)) return;
  throw new InputError('usage', `${flag} writes ${extensions.join(' or ')} files, not ${file}`, undefined, hint);
}

/** Waits for a slow reader. One that has seen enough, such as `head`, is no error, but makes the answer false. */
export function writeToDescriptor(descriptor: number, content: Content): boolean {
  for (let rest = Buffer.from(content); rest.length > 0; ) {
    try {
      rest = rest.subarray(writeSync(descriptor, rest));
    } catch (error) {
      const { code = '' } = error as NodeJS.ErrnoException;
      if (READER_GONE.includes(code)) return false;
      if (code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MS);
    }
  }
  return true;
}

/**
 * Writes a file whole or not at all: the content goes to a neighbour, which then takes the file's place. A stream that
 * is open already is written where it stands, so that it keeps what it has.
 */
export function writeWhole(file: string, content: Content): void {
  attempt(file, () => {
    const destination = destinationOf(file);
    if (destination.kind === 'descriptor') return writeToDescriptor(destination.descriptor, content);
    const { kind, path, existing } = destination;
    if (kind === 'device') return writeFileSync(native(path), content);
    withDraft(path, content, (draft) => {
      if (existing) chmodSync(draft, Number(existing.mode) & 0o777);
      renameSync(draft, native(path));
    });
  });
}
