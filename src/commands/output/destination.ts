// What the name of an output stands for, and whether it may be written.

import {
  accessSync,
  type BigIntStats,
  constants,
  fstatSync,
  lstatSync,
  readdirSync,
  readlinkSync,
  statSync,
  writeSync,
} from 'node:fs';
import { basename, dirname, isAbsolute, join, sep } from 'node:path';
import { native, pathOf, realPath } from '../../platform/node/paths.js';

const STANDARD_STREAMS = [1, 2];
const DESCRIPTORS = '/dev/fd';
const OWN_DESCRIPTOR = new RegExp(`^(?:${DESCRIPTORS}|/proc/${process.pid}(?:/task/\\d+)?/fd)/(\\d+)$`);
const WRITE_BITS = 0o222n;
const STICKY_BIT = 0o1000n;

export type Destination = { existing?: BigIntStats } & (
  | { kind: 'descriptor'; descriptor: number }
  | { kind: 'device' | 'file'; path: string }
);

export const isSameFile = (a?: BigIntStats, b?: BigIntStats): boolean =>
  a !== undefined && b !== undefined && a.dev === b.dev && a.ino === b.ino;

/** Unlike `realpath`, this follows a link to a file that is yet to be made, and stops at a descriptor. */
function followLinks(name: string): string {
  const folder = realPath(dirname(name));
  const path = join(folder, basename(name));
  if (OWN_DESCRIPTOR.test(path) || !lstatSync(native(path), { throwIfNoEntry: false })?.isSymbolicLink()) return path;
  const target = pathOf(readlinkSync(native(path), 'buffer'));
  // Not `join`, which would cancel a '..' against a link.
  return followLinks(isAbsolute(target) ? target : folder + sep + target);
}

function statOf(descriptor: number): BigIntStats | undefined {
  try {
    return fstatSync(descriptor, { bigint: true });
  } catch {
    return undefined;
  }
}

function takesWrites(descriptor: number): boolean {
  try {
    return writeSync(descriptor, '') === 0;
  } catch {
    return false;
  }
}

/** Node has pipes of its own among the low numbers. They differ from the caller's in that both ends are here. */
function isOwnPipe(stats: BigIntStats): boolean {
  const isReadingEnd = (other: number): boolean => isSameFile(statOf(other), stats) && !takesWrites(other);
  return stats.isFIFO() && readdirSync(DESCRIPTORS).map(Number).some(isReadingEnd);
}

function toDescriptor(descriptor: number): Destination {
  const existing = statOf(descriptor);
  if (!existing || !takesWrites(descriptor) || (!STANDARD_STREAMS.includes(descriptor) && isOwnPipe(existing)))
    throw new Error('it is not open for writing');
  return { kind: 'descriptor', descriptor, existing };
}

/** A rename asks only for the folder's permission, so the file's own is checked here, for root too. */
function requireReplaceable(path: string, { mode, uid }: BigIntStats): void {
  if ((mode & WRITE_BITS) === 0n) throw new Error('it is read-only');
  accessSync(native(path), constants.W_OK);
  const folder = statSync(native(dirname(path)), { bigint: true });
  if (folder.mode & STICKY_BIT && ![0n, uid, folder.uid].includes(BigInt(process.geteuid?.() ?? 0)))
    throw new Error('it belongs to another user');
}

/** Throws the reason if there can be no writing to `name`. */
export function destinationOf(name: string): Destination {
  if (name === '') throw new Error('the name is empty');
  // This also refuses links that go round in a circle.
  const existing = statSync(native(name), { bigint: true, throwIfNoEntry: false });
  if (existing?.isDirectory()) throw new Error('it is a folder');
  if (name.endsWith('/') || name.endsWith(sep)) throw new Error('it is the name of a folder');
  const path = followLinks(name);
  const named = OWN_DESCRIPTOR.exec(path)?.[1];
  if (named !== undefined) return toDescriptor(Number(named));
  if (!existing) return { kind: 'file', path };
  const stream = STANDARD_STREAMS.find((descriptor) => isSameFile(statOf(descriptor), existing));
  if (stream !== undefined) return toDescriptor(stream);
  if (existing.isSocket()) throw new Error('it is a socket');
  if (!existing.isFile()) {
    accessSync(native(name), constants.W_OK);
    return { kind: 'device', path: name, existing };
  }
  requireReplaceable(path, existing);
  return { kind: 'file', path, existing };
}
