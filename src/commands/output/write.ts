import {
  chmodSync,
  lstatSync,
  mkdirSync,
  type PathLike,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { dirname, extname, join } from 'node:path';
import { InputError } from '../../frontend/common/diagnostic.js';
import { files, reasonOf, vetInputs } from '../../platform/node/files.js';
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
    if (error instanceof InputError) throw error;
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
export function reserveOutputs(named: Record<string, string | undefined>): void {
  const outputs: { flag: string; file: string; destination: Destination }[] = [];
  for (const [flag, file] of Object.entries(named)) {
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
 * Writes files whole or not at all: each content goes to a neighbour, and once all are there, they take the files' places
 * in order. A stream that is open already is written where it stands, so that it keeps what it has.
 */
export function writeTogether(outputs: [file: string, content: Content][]): void {
  const last = outputs.at(-1);
  if (!last) return;
  const [file, content] = last;
  const writeEarlier = (): void => writeTogether(outputs.slice(0, -1));
  attempt(file, () => {
    const destination = destinationOf(file);
    if (destination.kind !== 'file') writeEarlier();
    if (destination.kind === 'descriptor') return writeToDescriptor(destination.descriptor, content);
    const { kind, path, existing } = destination;
    if (kind === 'device') return writeFileSync(native(path), content);
    withDraft(path, content, (draft) => {
      if (existing) chmodSync(draft, Number(existing.mode) & 0o777);
      writeEarlier();
      renameSync(draft, native(path));
    });
  });
}

export const writeWhole = (file: string, content: Content): void => writeTogether([[file, content]]);

/** Makes a folder and those above it, where they are missing. */
export function makeFolder(folder: string): void {
  try {
    mkdirSync(native(folder), { recursive: true });
  } catch (error) {
    refuse(folder, (error as NodeJS.ErrnoException).code === 'EEXIST' ? 'it is not a folder' : reasonOf(error));
  }
}

/** A link that leads nowhere takes up its name too. */
export const isTaken = (file: string): boolean =>
  attempt(file, () => lstatSync(native(file), { throwIfNoEntry: false })) !== undefined;

/** The text of an ordinary file that is about to be written, if there is one. */
export const presentText = (file: string): string | undefined =>
  attempt(file, () => (files.isFile(file) ? readFileSync(native(file), 'utf8') : undefined));
