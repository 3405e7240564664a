// The further memories in which a large search goes on: see `isa/banks.ts`.

import { platform } from '#platform';
import { readAsset } from '../../platform/assets.js';
import type { Banks } from '../../platform/platform.js';
import { MAX_NEAR_BYTES, PAGE_BYTES } from './memory.js';

/** V8 reserves this much address space for a memory of any size. */
const GUARDED_BYTES = 10 * 2 ** 30;

/** How a search divides what it stores between the core's own memory and the banks. */
export interface MemoryPlan {
  bankBits: number;
  /** The far table's slots come in pieces of 2^pieceBits. */
  pieceBits: number;
  /** With all the memory full, a shard of the far table is about this large. A worker holds one as the table grows. */
  shardBytes: number;
  /** The backlogs together hold keys for this share of the far table's slots, and can take it that far beyond its load. */
  backlogShare: number;
  /** Less than this stays near. */
  leastFarBytes: number;
  /** The table goes far at this share of the core's memory, and the rest when that much of it is taken. */
  tableShare: number;
  bulkShare: number;
  /** Bounds on the core's own memory, on the near table and on the banks, besides the machine's. */
  nearBytes: number;
  nearStates: number;
  farBytes: number;
  /** The initial state's index in the log. A state graph needs it to be 0. */
  firstIndex: number;
}

export const USUAL_PLAN: MemoryPlan = {
  bankBits: 31,
  pieceBits: 10,
  shardBytes: 2 ** 22,
  backlogShare: 1 / 64,
  leastFarBytes: 2 ** 16,
  tableShare: 1 / 6,
  bulkShare: 5 / 8,
  nearBytes: MAX_NEAR_BYTES,
  nearStates: Number.POSITIVE_INFINITY,
  farBytes: Number.POSITIVE_INFINITY,
  firstIndex: 0,
};

let compiled: WebAssembly.Module | undefined;

/** As many as hold `bytes`, or as the system allows. Only pages that are touched cost anything. */
export function reserveBanks(bytes: number, bankBytes: number): Banks | undefined {
  const count = Math.min(Math.ceil(bytes / bankBytes), Math.floor(platform.addressable() / GUARDED_BYTES));
  // `assembly/bank.ts` says what the spare page is for.
  const pages = Math.ceil(bankBytes / PAGE_BYTES) + 1;
  const memories: WebAssembly.Memory[] = [];
  try {
    while (memories.length < count)
      memories.push(new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true }));
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  if (memories.length === 0) return undefined;
  compiled ??= new WebAssembly.Module(readAsset('bank.wasm'));
  return { module: compiled, memories };
}
