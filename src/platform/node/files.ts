import { type BigIntStats, closeSync, fstatSync, openSync, readSync, statSync } from 'node:fs';
import { delimiter, dirname, relative } from 'node:path';
import { InputError } from '../../frontend/common/diagnostic.js';
import { STANDARD_INPUT } from '../../frontend/common/file-names.js';
import { type Files, Unreadable } from '../platform.js';
import { absolutePath, hasLostBytes, namesIn, native, realPath, workingFolder } from './paths.js';

const CHUNK_BYTES = 1 << 16;
const RETRY_MS = 5;

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'part of the path is not a folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file would be larger than the system allows',
  EIO: 'the device has failed',
  EBADF: 'it is not open for that',
  EPIPE: 'nothing reads it any more',
  ENAMETOOLONG: 'the name is too long',
  ELOOP: 'its links go round in a circle',
  EROFS: 'the file system is read-only',
};

const NO_FOLDER = ['ENOENT', 'ENOTDIR', 'ELOOP'];
const UNTOLD_NAME = 'no one file has that name; if its name is not UTF-8, give the folder that holds it';

export function reasonOf(error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException;
  return REASONS[code ?? ''] ?? message;
}

type Vet = (file: BigIntStats, name: string) => void;

let vet: Vet | undefined;

/** From now on, shows every file to `check` before it is read. That refuses one by throwing an `InputError`. */
export function vetInputs(check: Vet): void {
  vet = check;
}

/** Standard input may have been left so that it does not wait, and on Windows a pipe ends with an error. */
function readChunk(descriptor: number, chunk: Buffer): number {
  for (;;) {
    try {
      return readSync(descriptor, chunk);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'EOF') return 0;
      if (code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MS);
    }
  }
}

/** Reads in chunks, so that a device or a pipe without end stops at the limit too. */
function readBytes(file: string, name: string, limit: number): Buffer {
  const descriptor = file === STANDARD_INPUT ? 0 : openSync(native(file), 'r');
  try {
    vet?.(fstatSync(descriptor, { bigint: true }), name);
    const chunks: Buffer[] = [];
    const chunkBytes = Math.min(limit + 1, Math.max(fstatSync(descriptor).size, CHUNK_BYTES));
    for (let total = 0; total <= limit; ) {
      const chunk = Buffer.allocUnsafe(chunkBytes);
      const count = readChunk(descriptor, chunk);
      if (count === 0) return Buffer.concat(chunks);
      chunks.push(chunk.subarray(0, count));
      total += count;
    }
    throw new Error(`it is larger than the limit of ${limit / 2 ** 20} MiB`);
  } finally {
    if (file !== STANDARD_INPUT) closeSync(descriptor);
  }
}

export const files: Files = {
  read(file, name, limit) {
    try {
      return readBytes(file, name, limit);
    } catch (error) {
      if (error instanceof InputError) throw error;
      const isMissing = (error as NodeJS.ErrnoException).code === 'ENOENT';
      if (isMissing && hasLostBytes(file)) throw new Unreadable(UNTOLD_NAME, false);
      throw new Unreadable(reasonOf(error), isMissing);
    }
  },
  isFile(path) {
    try {
      return statSync(native(path)).isFile();
    } catch {
      return false;
    }
  },
  realFolder(path) {
    try {
      return statSync(native(path)).isDirectory() ? realPath(path) : undefined;
    } catch {
      return undefined;
    }
  },
  whyUnlisted(folder) {
    try {
      namesIn(folder);
      return undefined;
    } catch (error) {
      return NO_FOLDER.includes((error as NodeJS.ErrnoException).code ?? '') ? undefined : reasonOf(error);
    }
  },
  list(folder) {
    try {
      return namesIn(folder);
    } catch {
      return [];
    }
  },
  locate: absolutePath,
  folderOf: dirname,
  shorten(path) {
    const nearby = relative(workingFolder(), path);
    return nearby.startsWith('..') ? path : nearby;
  },
  moduleFolders: () => (process.env.CXLPATH ?? '').split(delimiter).filter(Boolean),
};
