// The one place where users' files become text.

import { type BigIntStats, closeSync, fstatSync, openSync, readdirSync, readSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { didYouMean, InputError } from './diagnostic.js';
import { Source } from './source.js';

const MAX_SOURCE_BYTES = 4 * 2 ** 20;
/** For the files that Interlock and Harmony write. */
export const MAX_DATA_BYTES = 256 * 2 ** 20;
const CHUNK_BYTES = 1 << 16;

/** Windows-1252 from 0x80 to 0x9F, where it differs from Latin-1. Some versions of Node decode it as Latin-1. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'part of the path is not a folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  ENOSPC: 'the disk is full',
  ENAMETOOLONG: 'the name is too long',
  ELOOP: 'its links go round in a circle',
  EROFS: 'the file system is read-only',
};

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

function neighbours(file: string): string[] {
  try {
    return readdirSync(dirname(file));
  } catch {
    return [];
  }
}

/** Reads in chunks, so that a device or a pipe without end stops at the limit too. */
function readBytes(file: string, name: string, limit: number): Buffer {
  const descriptor = openSync(file, 'r');
  try {
    vet?.(fstatSync(descriptor, { bigint: true }), name);
    const chunks: Buffer[] = [];
    const chunkBytes = Math.min(limit + 1, Math.max(fstatSync(descriptor).size, CHUNK_BYTES));
    for (let total = 0; total <= limit; ) {
      const chunk = Buffer.allocUnsafe(chunkBytes);
      const count = readSync(descriptor, chunk);
      if (count === 0) return Buffer.concat(chunks);
      chunks.push(chunk.subarray(0, count));
      total += count;
    }
    throw new Error(`it is larger than the limit of ${limit / 2 ** 20} MiB`);
  } finally {
    closeSync(descriptor);
  }
}

/** A byte-order mark decides. Without one, the zeros in the first characters give UTF-16 away. */
function wideEncoding(bytes: Buffer): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const zerosAt = (parity: number): number =>
    bytes.subarray(0, 64).filter((b, i) => b === 0 && i % 2 === parity).length;
  const quarter = Math.min(bytes.length, 64) / 4;
  if (zerosAt(1) > quarter) return 'utf-16le';
  return zerosAt(0) > quarter ? 'utf-16be' : undefined;
}

function decode(bytes: Buffer, name: string): string {
  const wide = wideEncoding(bytes);
  let text: string | undefined;
  try {
    text = new TextDecoder(wide ?? 'utf-8', { fatal: true }).decode(bytes);
  } catch {
    if (!wide) text = bytes.toString('latin1').replace(/[\x80-\x9f]/g, (c) => WINDOWS_1252[c.charCodeAt(0) - 0x80]);
  }
  if (text === undefined || text.includes('\0')) {
    const message = `${name} is not text in UTF-8, UTF-16 or Windows-1252`;
    throw new InputError('encoding', message, undefined, 'Save it as plain text in UTF-8.');
  }
  return text;
}

export function readSource(file: string, name = file, limit = MAX_SOURCE_BYTES): Source {
  let bytes: Buffer;
  try {
    bytes = readBytes(file, name, limit);
  } catch (error) {
    if (error instanceof InputError) throw error;
    const hint =
      (error as NodeJS.ErrnoException).code === 'ENOENT' ? didYouMean(basename(file), neighbours(file)) : undefined;
    throw new InputError('file', `cannot read ${name}: ${reasonOf(error)}`, undefined, hint);
  }
  return new Source(name, decode(bytes, name), resolve(file));
}

/** Parses a JSON file. `what` completes "FILE is not ...". */
export function parseJson(source: Source, what: string): unknown {
  try {
    return JSON.parse(source.text);
  } catch (error) {
    throw new InputError('format', `${source.name} is not ${what}: ${(error as Error).message}`);
  }
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
