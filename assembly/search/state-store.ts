// The states seen so far, twice: in a log, in the order of the search, and in a lock-free table with
// linear probing. Each holds the 64-bit key itself.
//
// The table lies at the end of memory. It grows in place between jobs, by being cleared and refilled
// from the log, so two tables never exist at once. States that arrive while it is crowded wait in a list.

import { ListName, Setting } from '../../isa/protocol';
import { Hash } from '../memory/hash';
import { allocateLines } from '../memory/heap';
import { AtomicWord, Settings, Shared } from '../memory/layout';
import { SharedList } from '../memory/shared-list';
import { Vector } from '../memory/vector';

/** Keys are probed this many at a time, so that their cache misses overlap. */
export const BATCH = 256;
/** A worker adds at most this many states beyond one batch before the others know. */
const UNPUBLISHED = 512;
/** Most repeated states were seen a moment ago, and this cache of the worker's own answers for them. */
const RECENT_KEYS: u32 = 1 << 15;

let table: usize = 0;
let tableSlots: u32 = 0;
let recent: usize = 0;
let fresh = changetype<Vector<u64>>(0);
let pending = changetype<Vector<u64>>(0);
/** Keeps the compiler from removing loads that serve only to warm the cache. */
export let warmth: u64 = 0;

export function attachStateStore(): void {
  recent = allocateLines(RECENT_KEYS * sizeof<u64>());
  fresh = Vector.create<u64>();
  pending = Vector.create<u64>();
}

/** Call at the start of a job, since the table moves between them. */
export function locateTable(): void {
  tableSlots = AtomicWord.of(Shared.TableSlots).value;
  table = AtomicWord.of(Shared.MemoryEnd).value - tableSlots * sizeof<u64>();
}

export function stateLog(): SharedList<u64> {
  return SharedList.named<u64>(ListName.States);
}

export function isCrowded(): bool {
  return stateLog().length > AtomicWord.of(Shared.TableCapacity).value;
}

class Table {
  @inline static home(key: u64): usize {
    return table + <usize>((<u64>Hash.ofKey(key) * tableSlots) >> 32) * sizeof<u64>();
  }

  /** Whether the key was new. */
  @inline static insert(key: u64): bool {
    let slot = Table.home(key);
    let held = atomic.load<u64>(slot);
    while (held !== key && (held || (held = atomic.cmpxchg<u64>(slot, 0, key)))) {
      if (held === key) break;
      slot += sizeof<u64>();
      if (slot === table + tableSlots * sizeof<u64>()) slot = table;
      held = atomic.load<u64>(slot);
    }
    return held !== key;
  }
}

/** WebAssembly has no prefetch, but independent loads in a tight loop do the same. */
function warmUp(): void {
  let sum: u64 = 0;
  for (let i = 0; i < pending.length; i++) sum += load<u64>(Table.home(pending[i]));
  warmth += sum;
}

function admitPending(): void {
  if (stateLog().length > Settings.get(Setting.MaxStates)) pending.clear();
  else if (isCrowded()) SharedList.named<u64>(ListName.Overflow).absorb(pending);
  warmUp();
  for (let i = 0; i < pending.length; i++) {
    if (Table.insert(pending[i])) fresh.push(pending[i]);
  }
  pending.clear();
  if (fresh.length >= UNPUBLISHED) stateLog().absorb(fresh);
}

/** Adds the keys that are new. Some may wait for `publishStates`. */
export function admit(keys: Vector<u64>): void {
  for (let i = 0; i < keys.length; i++) {
    const key = keys[i];
    const slot = recent + (Hash.ofKey(key) & (RECENT_KEYS - 1)) * sizeof<u64>();
    if (load<u64>(slot) === key) continue;
    store<u64>(slot, key);
    pending.push(key);
    if (pending.length === BATCH) admitPending();
  }
}

export function publishStates(): void {
  admitPending();
  stateLog().absorb(fresh);
}

export function readmit(from: u32, to: u32): void {
  for (let i = from; i < to; i++) {
    pending.push(SharedList.named<u64>(ListName.Overflow)[i]);
    if (pending.length === BATCH) admitPending();
  }
  publishStates();
}

export function clearSlots(from: u32, to: u32): void {
  memory.fill(table + from * sizeof<u64>(), 0, (to - from) * sizeof<u64>());
}

export function rehash(from: u32, to: u32): void {
  for (let start = from; start < to; start += BATCH) {
    for (let i = start; i < min(start + BATCH, to); i++) pending.push(stateLog()[i]);
    warmUp();
    for (let i = 0; i < pending.length; i++) Table.insert(pending[i]);
    pending.clear();
  }
}
