// The files in a folder of results. Each is JSON that is written whole or not at all, and believed only if it is intact.

import { createHash, randomBytes } from 'node:crypto';
import { readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '../../frontend/common/diagnostic.js';
import { isObject } from '../../frontend/common/read.js';

const FORMAT = 'interlock-results';
const VERSION = 1;

export const digestOf = (data: string | Uint8Array): string => createHash('sha256').update(data).digest('hex');
/** Unlike a process's number, this differs between the machines that share a folder. */
export const uniqueWord = (): string => randomBytes(8).toString('hex');

function parsed(path: string): unknown {
  try {
    // To read a pipe would never end.
    return statSync(path).isFile() ? JSON.parse(readFileSync(path, 'utf8')) : undefined;
  } catch {
    return undefined;
  }
}

/** The key is part of the digest, so a record under another's name is not taken for that. */
const sealOf = (key: string, content: unknown): string => digestOf(JSON.stringify([key, content]));

/** Undefined if the file is missing, damaged or foreign. A later version is an `InputError`. */
export function readRecord<T>(path: string, key: string): T | undefined {
  const record = parsed(path);
  if (!isObject(record) || record.format !== FORMAT) return undefined;
  if (typeof record.version === 'number' && record.version > VERSION) {
    const message = `${path} is of version ${record.version}, and this Interlock reads results up to version ${VERSION}`;
    throw new InputError('format', message, undefined, 'Update Interlock, or give --results another folder.');
  }
  return record.version === VERSION && record.digest === sealOf(key, record.content)
    ? (record.content as T)
    : undefined;
}

export function writeRecord(path: string, key: string, content: unknown): void {
  const draft = join(dirname(path), `.draft-${uniqueWord()}`);
  const record = { format: FORMAT, version: VERSION, digest: sealOf(key, content), content };
  try {
    writeFileSync(draft, `${JSON.stringify(record)}\n`, { flag: 'wx' });
    renameSync(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
}
