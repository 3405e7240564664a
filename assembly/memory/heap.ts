// A bump allocator. Nothing is freed before the next program, so fresh memory is always zero and a
// stale pointer always reads what it read before.

import { Halt } from '../../isa/protocol';
import { unwind } from './host';
import { AtomicWord, CACHE_LINE, halt, Shared } from './layout';

const BLOCK_BYTES: usize = 1 << 16;
/** A larger request gets lines of its own, so that little of a block goes unused. */
const MAX_SMALL_BYTES: usize = BLOCK_BYTES / 8;

let next: usize = 0;
let blockEnd: usize = 0;

export function forgetBlock(): void {
  next = blockEnd = 0;
}

export function runOutOfMemory(): void {
  halt(Halt.Memory);
  unwind();
}

/** Whole cache lines from the shared heap, or 0 if there is no room. */
export function tryAllocateLines(bytes: u64): usize {
  const top = AtomicWord.of(Shared.HeapTop);
  const rounded = (bytes + CACHE_LINE - 1) & ~(<u64>CACHE_LINE - 1);
  let start: u32;
  do {
    start = top.value;
    if (<u64>start + rounded > <u64>AtomicWord.of(Shared.HeapLimit).value) return 0;
  } while (!top.replace(start, start + <u32>rounded));
  return start;
}

export function allocateLines(bytes: u64): usize {
  const start = tryAllocateLines(bytes);
  if (!start) runOutOfMemory();
  return start;
}

function takeBlock(): void {
  next = allocateLines(BLOCK_BYTES);
  blockEnd = next + BLOCK_BYTES;
}

/** `bytes` is a multiple of 4. Small requests come from a block of this worker's own. */
export function allocate(bytes: usize): usize {
  if (bytes > blockEnd - next) {
    if (bytes > MAX_SMALL_BYTES) return allocateLines(bytes);
    takeBlock();
  }
  next += bytes;
  return next - bytes;
}

/** As `allocate`, for whole cache lines. They come from the far end of the block, so none is wasted on alignment. */
export function allocateAligned(bytes: usize): usize {
  if (bytes > MAX_SMALL_BYTES) return allocateLines(bytes);
  if (bytes > blockEnd - next) takeBlock();
  blockEnd -= bytes;
  return blockEnd;
}
