// Setting up the shared memory, and each worker's share of it.

import { Setting } from '../../isa/protocol';
import { attachModules } from '../memory/attach';
import { farBytes, farRoom, lessReserve, limitHeap } from '../memory/bulk';
import { forgetBlock } from '../memory/heap';
import { AtomicLong, AtomicWord, CONTROL_START, HEAP_START, Settings, Shared } from '../memory/layout';
import { NearTable } from '../search/near-table';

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

/** The heap, less what could have lain in banks. */
export function valueBytes(): f64 {
  return heapBytes() - AtomicWord.of(Shared.BulkInHeap).value;
}

export function tableSlots(): f64 {
  return AtomicWord.of(Shared.TableSlots).value;
}

/** The bytes that the heap and the near table share. */
export function usableBytes(): f64 {
  return <f64>lessReserve(AtomicWord.of(Shared.MemoryEnd).value);
}

export function bytesInBanks(): f64 {
  return <f64>farBytes();
}

export function roomInBanks(): f64 {
  return <f64>farRoom();
}

/** `size` is that of all banks, and `budget` is for them and the core's own memory together. */
export function openBanks(size: f64, budget: f64): void {
  AtomicLong.of(Shared.FarSize).value = <u64>size;
  AtomicLong.of(Shared.Budget).value = <u64>budget;
  limitHeap();
}

export function setTableCapacity(logLength: f64): void {
  AtomicLong.of(Shared.TableCapacity).value = <u64>logLength;
}

/** The new table must be cleared and refilled before it is used. */
export function resizeNearTable(slots: u32): void {
  AtomicWord.of(Shared.TableSlots).value = slots;
  limitHeap();
}

/** The shards must then be regrown, and the first far table filled from the log. */
export function resizeFarTable(shards: u32, rows: u32): void {
  AtomicWord.of(Shared.Shards).value = shards;
  AtomicWord.of(Shared.FormerRows).value = AtomicWord.of(Shared.Rows).value;
  AtomicWord.of(Shared.Rows).value = rows;
  AtomicLong.of(Shared.FarTableBytes).value = (<u64>shards * rows * sizeof<u64>()) << Settings.get(Setting.PieceBits);
  limitHeap();
}

function clearTable(): void {
  NearTable.locate();
  NearTable.clear(0, <u32>tableSlots());
}

/** Gives the heap the reserve and the near table's room, once the search is over. */
export function releaseReserve(): void {
  clearTable();
  AtomicWord.of(Shared.IsReserveFree).value = 1;
  resizeNearTable(0);
}

/** Forgets the last program, and makes the first `end` bytes of memory ready for the next. */
export function initialise(end: u32): void {
  clearTable();
  memory.fill(CONTROL_START, 0, max(<usize>heapBytes(), CONTROL_START) - CONTROL_START);
  AtomicWord.of(Shared.HeapTop).value = <u32>HEAP_START;
  AtomicWord.of(Shared.MemoryEnd).value = end;
  resizeNearTable(0);
  attach();
}

export function resumeAfterHalt(): void {
  AtomicWord.of(Shared.Halt).value = 0;
  attach();
}
