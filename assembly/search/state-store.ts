// The states seen so far, twice: in a log, in the order of the search, and in a lock-free table with
// linear probing. Each holds the 64-bit key itself.
//
// The table lies at the end of memory. It grows in place between jobs, by being cleared and refilled
// from the log, so two tables never exist at once. States that arrive while it is crowded wait in a list,
// unless the search is over its limit on states.

import { ListName, Setting } from '../../isa/protocol';
import { onAttach } from '../memory/attach';
import { Hash } from '../memory/hash';
import { allocateLines } from '../memory/heap';
import { AtomicWord, Settings, Shared } from '../memory/layout';
import { SharedList } from '../memory/shared-list';
import { Vector } from '../memory/vector';
import { Words } from '../memory/words';

/** Keys are probed this many at a time, so that their cache misses overlap. */
export const BATCH = 256;
/** A worker adds at most this many states beyond one batch before the others know. */
const UNPUBLISHED = 512;
/** Most repeated states were seen a moment ago, and this cache of the worker's own answers for them. */
const RECENT_BITS: u32 = 14;

let table: usize = 0;
let tableEnd: usize = 0;
let tableSlots: u32 = 0;
let recent: usize = 0;
/** Where the probe for each pending key starts. */
let homes = Words.at(0);
let fresh = changetype<Vector<u64>>(0);
let pending = changetype<Vector<u64>>(0);
/** Keeps compilers from removing loads that serve only to warm the cache. */
export let warmth: u64 = 0;

onAttach((): void => {
  recent = allocateLines(sizeof<u64>() << RECENT_BITS);
  homes = Words.at(allocateLines(BATCH * sizeof<u32>()));
  fresh = Vector.create<u64>();
  pending = Vector.create<u64>();
  pending.reserve(BATCH);
});

/** Call at the start of a job, since the table moves between them. */
export function locateTable(): void {
  tableSlots = AtomicWord.of(Shared.TableSlots).value;
  tableEnd = AtomicWord.of(Shared.MemoryEnd).value;
  table = tableEnd - tableSlots * sizeof<u64>();
}

export function stateLog(): SharedList<u64> {
  return SharedList.named<u64>(ListName.States);
}

export function isCrowded(): bool {
  return stateLog().length > AtomicWord.of(Shared.TableCapacity).value;
}

class StateTable {
  @inline static home(key: u64): usize {
    return table + <usize>((<u64>Hash.ofKey(key) * tableSlots) >> 32) * sizeof<u64>();
  }

  @inline static after(slot: usize): usize {
    return slot + sizeof<u64>() === tableEnd ? table : slot + sizeof<u64>();
  }

  /** Whether the key was new. A slot changes once, from 0, so an ordinary load that finds a key can be trusted. */
  @inline static insert(key: u64, home: usize): bool {
    let slot = home;
    let held = load<u64>(slot);
    while (held !== key) {
      if (!held) {
        held = atomic.cmpxchg<u64>(slot, 0, key);
        if (!held || held === key) break;
      }
      slot = StateTable.after(slot);
      held = load<u64>(slot);
    }
    return held !== key;
  }
}

/** Finds where each key's probe starts, and loads that. WebAssembly has no prefetch, but independent loads in a tight loop do the same. */
function warmUp(keys: Vector<u64>, slots: Words): void {
  const count = keys.length;
  for (let i = 0; i < count; i++) slots[i] = <u32>StateTable.home(keys[i]);
  let sum: u64 = 0;
  for (let i = 0; i < count; i++) sum += load<u64>(slots[i]);
  warmth += sum;
}

function admitPending(): void {
  if (stateLog().length > Settings.get(Setting.MaxStates)) pending.clear();
  else if (isCrowded()) SharedList.named<u64>(ListName.Overflow).absorb(pending);
  warmUp(pending, homes);
  for (let i = 0; i < pending.length; i++) {
    if (StateTable.insert(pending[i], homes[i])) fresh.push(pending[i]);
  }
  pending.clear();
  if (fresh.length >= UNPUBLISHED) stateLog().absorb(fresh);
}

/** Adds the keys that are new. Some may wait for `publishStates`. */
export function admit(keys: Vector<u64>): void {
  const seen = recent;
  const batch = pending;
  let count = batch.length;
  for (let i = 0; i < keys.length; i++) {
    const key = keys[i];
    const slot = seen + Hash.slot(key, RECENT_BITS) * sizeof<u64>();
    // Whether a key is recent cannot be predicted, so this does not branch on it.
    batch[count] = key;
    count += <i32>(load<u64>(slot) !== key);
    store<u64>(slot, key);
    if (count < BATCH) continue;
    batch.length = count;
    admitPending();
    count = 0;
  }
  batch.length = count;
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

/** Replaces the contents of `slots` by the slot of each key, all of which must be in the table. */
export function findSlots(keys: Vector<u64>, slots: Vector<u32>): void {
  slots.reserve(keys.length);
  slots.length = keys.length;
  warmUp(keys, slots.words);
  for (let i = 0; i < keys.length; i++) {
    let slot = <usize>slots[i];
    while (load<u64>(slot) !== keys[i]) slot = StateTable.after(slot);
    slots[i] = <u32>((slot - table) / sizeof<u64>());
  }
}

export function clearSlots(from: u32, to: u32): void {
  memory.fill(table + from * sizeof<u64>(), 0, (to - from) * sizeof<u64>());
}

export function rehash(from: u32, to: u32): void {
  for (let start = from; start < to; start += BATCH) {
    for (let i = start; i < min(start + BATCH, to); i++) pending.push(stateLog()[i]);
    warmUp(pending, homes);
    for (let i = 0; i < pending.length; i++) StateTable.insert(pending[i], homes[i]);
    pending.clear();
  }
}
