// Setting up the shared memory, and each worker's share of it.

import { attachModules } from '../memory/attach';
import { forgetBlock } from '../memory/heap';
import { AtomicWord, CONTROL_START, HEAP_START, Shared } from '../memory/layout';
import { clearSlots, locateTable } from '../search/state-store';

/** Held back from the search, so that a failure can still be explained when memory runs out. */
const RESERVE_SHARE: u32 = 32;

/** Gives this instance its working storage. Call again after the core has been unwound. */
export function attach(): void {
  forgetBlock();
  attachModules();
  // Records that others read must not share a cache line with what this worker keeps changing.
  forgetBlock();
}

export function heapBytes(): f64 {
  return AtomicWord.of(Shared.HeapTop).value;
}

export function tableSlots(): f64 {
  return AtomicWord.of(Shared.TableSlots).value;
}

/** The bytes that the heap and the table share. */
export function usableBytes(): f64 {
  const end = AtomicWord.of(Shared.MemoryEnd).value;
  return end - end / RESERVE_SHARE;
}

/** The new table must be cleared and refilled before it is used. */
export function resizeTable(slots: u32, capacity: u32): void {
  AtomicWord.of(Shared.TableSlots).value = slots;
  AtomicWord.of(Shared.TableCapacity).value = capacity;
  AtomicWord.of(Shared.HeapLimit).value = <u32>usableBytes() - slots * sizeof<u64>();
}

function clearTable(): void {
  locateTable();
  clearSlots(0, <u32>tableSlots());
}

/** Gives the heap the reserve and the table's room, once the search is over. */
export function releaseReserve(): void {
  clearTable();
  AtomicWord.of(Shared.TableSlots).value = 0;
  AtomicWord.of(Shared.HeapLimit).value = AtomicWord.of(Shared.MemoryEnd).value;
}

/** Forgets the last program, and makes the first `end` bytes of memory ready for the next. */
export function initialise(end: u32): void {
  clearTable();
  memory.fill(CONTROL_START, 0, max(<usize>heapBytes(), CONTROL_START) - CONTROL_START);
  AtomicWord.of(Shared.HeapTop).value = <u32>HEAP_START;
  AtomicWord.of(Shared.MemoryEnd).value = end;
  resizeTable(0, 0);
  attach();
}

export function resumeAfterHalt(): void {
  AtomicWord.of(Shared.Halt).value = 0;
  attach();
}
