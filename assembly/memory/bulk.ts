// Room for what grows with the number of states. It is near while that leaves enough for values, and far from then on.
// Near and far draw on one budget. Like the heap's, this memory is never freed, and starts as zeros.

import { Setting, Tally } from '../../isa/protocol';
import { Address, FAR_START, Far } from './far';
import { allocateLines, runOutOfMemory } from './heap';
import { askForBanks } from './host';
import { AtomicLong, AtomicWord, CACHE_LINE, raiseTally, Settings, Shared } from './layout';

/** Held back from the search, so that a failure can still be explained when memory runs out. */
const RESERVE_SHARE: u32 = 32;

export function lessReserve(bytes: u64): u64 {
  return AtomicWord.of(Shared.IsReserveFree).value ? bytes : bytes - bytes / RESERVE_SHARE;
}

function nearTableBytes(): u64 {
  return <u64>AtomicWord.of(Shared.TableSlots).value * sizeof<u64>();
}

function nearBytes(): u64 {
  return AtomicWord.of(Shared.HeapTop).value + nearTableBytes();
}

export function farBytes(): u64 {
  return AtomicLong.of(Shared.FarHeapBytes).value + AtomicLong.of(Shared.FarTableBytes).value;
}

/** What the banks can still take. */
export function farRoom(): i64 {
  const affordable = <i64>(lessReserve(AtomicLong.of(Shared.Budget).value) - nearBytes());
  return min<i64>(affordable, AtomicLong.of(Shared.FarSize).value) - farBytes();
}

/** Call when the table or the far heap has grown. */
export function limitHeap(): void {
  let limit = <i64>lessReserve(AtomicWord.of(Shared.MemoryEnd).value);
  const budget = AtomicLong.of(Shared.Budget).value;
  if (budget) limit = min<i64>(limit, lessReserve(budget) - farBytes());
  AtomicWord.of(Shared.HeapLimit).value = <u32>max<i64>(limit - nearTableBytes(), 0);
}

function tryAllocateFar(bytes: u64): Address {
  const top = AtomicLong.of(Shared.FarHeapBytes);
  const rounded = (bytes + CACHE_LINE - 1) & ~(<u64>CACHE_LINE - 1);
  let start: u64;
  do {
    start = top.value;
    if (<i64>rounded > farRoom()) return 0;
  } while (!top.replace(start, start + rounded));
  limitHeap();
  return FAR_START + start;
}

function belongsFar(bytes: u64): bool {
  if (Settings.get(Setting.LeastFarBytes) > bytes) return false;
  return AtomicLong.of(Shared.FarTableBytes).value > 0 || nearBytes() + bytes > Settings.get(Setting.NearBulkBytes);
}

export function allocateBulk(bytes: u64): Address {
  if (belongsFar(bytes) && (Far.isOpen || askForBanks())) {
    const far = tryAllocateFar(bytes);
    if (far) return far;
  }
  const near = allocateLines(bytes);
  AtomicWord.of(Shared.BulkInHeap).add(<u32>bytes);
  return near;
}

/** For a graph whose nodes or edges no longer have 31-bit numbers. */
export function outgrowNumbers(): void {
  raiseTally(Tally.OutgrewNumbers);
  runOutOfMemory();
}
