// What `ulimit -v` leaves of the address space. V8 ends the process when it cannot reserve some for its heap
// or for a thread, so the core and the workers must leave enough.

import { readFileSync } from 'node:fs';

const MIB = 2 ** 20;
/** For the JavaScript heap, and for the threads that Node starts by itself. */
const HOST_BYTES = 512 * MIB;
/** A worker's room for compiled JavaScript, of which it has next to none. V8 would reserve hundreds. */
export const WORKER_CODE_MIB = 16;
/** That, its heap, its stack and an arena of the C library. */
const WORKER_BYTES = 192 * MIB;
const CORE_SHARE = 0.7;

let limit: number | undefined;

function numberIn(file: string, pattern: RegExp): number | undefined {
  try {
    const match = pattern.exec(readFileSync(file, 'utf8'));
    return match ? Number(match[1]) : undefined;
  } catch {
    return undefined;
  }
}

/** Bytes that may still be reserved. Infinite if there is no limit, or the system does not tell. */
export function spareAddressSpace(): number {
  limit ??= numberIn('/proc/self/limits', /^Max address space +(\d+)/m) ?? Number.POSITIVE_INFINITY;
  if (limit === Number.POSITIVE_INFINITY) return limit;
  return Math.max(0, limit - (numberIn('/proc/self/status', /^VmSize:\s+(\d+)/m) ?? 0) * 1024 - HOST_BYTES);
}

export const roomForCore = (): number => spareAddressSpace() * CORE_SHARE;
export const roomForWorkers = (): number => Math.floor(spareAddressSpace() / WORKER_BYTES);
