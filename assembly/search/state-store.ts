// The states seen so far, twice: in a log, in the order of the search, and in a table, near or far. Each holds the 64-bit
// key itself. The table grows between jobs. States that arrive while it is crowded wait in a list, unless the search is
// over its limit on states.

import { ListName } from '../../isa/protocol';
import { onAttach } from '../memory/attach';
import { Hash } from '../memory/hash';
import { allocateLines } from '../memory/heap';
import { KeyList } from '../memory/key-list';
import { AtomicLong, AtomicWord, Shared } from '../memory/layout';
import { Vector } from '../memory/vector';
import { BATCH } from '../memory/warming';
import { Words } from '../memory/words';
import { Backlog } from './backlog';
import { FarTable } from './far-table';
import { NearTable } from './near-table';

/** A worker adds at most this many states beyond one batch before the others know. */
const UNPUBLISHED = 512;
/** Most repeated states were seen a moment ago, and this cache of the worker's own answers for them. */
const RECENT_BITS: u32 = 14;

let recent: usize = 0;
/** Where the probe for each pending key starts. */
let homes = Words.at(0);
let fresh = changetype<Vector<u64>>(0);
let pending = changetype<Vector<u64>>(0);

onAttach((): void => {
  recent = allocateLines(sizeof<u64>() << RECENT_BITS);
  homes = Words.at(allocateLines(BATCH * sizeof<u32>()));
  fresh = Vector.create<u64>();
  pending = Vector.create<u64>();
  pending.reserve(BATCH);
});

/** Call at the start of a job, since the table moves between them. */
export function locateTable(): void {
  NearTable.locate();
  FarTable.locate();
}

export function slotCount(): u64 {
  return FarTable.exists ? FarTable.slots : AtomicWord.of(Shared.TableSlots).value;
}

export function stateLog(): KeyList {
  return KeyList.named(ListName.States);
}

export function isCrowded(): bool {
  return stateLog().length > AtomicLong.of(Shared.TableCapacity).value;
}

function isOverLimit(): bool {
  return stateLog().length > AtomicLong.of(Shared.MaxStates).settled;
}

/** Moves the pending keys to the near table, and those that are new to `fresh` too. */
function insertPending(): void {
  const keys = pending;
  NearTable.warmUp(keys, homes);
  for (let i = 0; i < keys.length; i++) if (NearTable.insert(keys[i], homes[i])) fresh.push(keys[i]);
  keys.clear();
}

/** A shard that is full makes the whole table crowded. The keys that it has refused are then pending. */
function insertBacklog(): void {
  Backlog.insert(pending);
  if (pending.length > 0) AtomicLong.of(Shared.TableCapacity).value = 0;
}

/** Call when this worker leaves a job in which it may have admitted keys. */
export function admitBacklog(): void {
  const overflow = KeyList.named(ListName.Overflow);
  if (Backlog.keys.length === 0 || isOverLimit()) Backlog.keys.clear();
  else if (isCrowded()) overflow.absorb(Backlog.keys);
  else {
    insertBacklog();
    stateLog().absorb(Backlog.keys);
    overflow.absorb(pending);
  }
}

function admitPending(): void {
  if (FarTable.exists) {
    if (Backlog.absorb(pending)) admitBacklog();
    return;
  }
  if (isOverLimit()) pending.clear();
  else if (!isCrowded()) insertPending();
  KeyList.named(ListName.Overflow).absorb(pending);
  if (fresh.length >= UNPUBLISHED) stateLog().absorb(fresh);
}

/** Adds the keys that are new. Some may wait for `publishStates`, and then for `admitBacklog`. */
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

export function readmit(from: u64, to: u64): void {
  for (let i = from; i < to; i++) {
    pending.push(KeyList.named(ListName.Overflow)[i]);
    if (pending.length === BATCH) admitPending();
  }
  publishStates();
}

/** Replaces the contents of `slots` by the slot of each key, all of which must be in the table. */
export function findSlots(keys: Vector<u64>, slots: Vector<u32>): void {
  slots.resize(keys.length);
  if (FarTable.exists) FarTable.findSlots(keys, slots);
  else {
    NearTable.warmUp(keys, slots.words);
    for (let i = 0; i < keys.length; i++) slots[i] = NearTable.slotOf(keys[i], slots[i]);
  }
}

/** Call when this worker leaves a job in which it may have rehashed keys. */
export function rehashBacklog(): void {
  if (Backlog.keys.length > 0) insertBacklog();
  Backlog.keys.clear();
  pending.clear();
}

/** Puts a stretch of the log in the table. If that is crowded afterwards, some keys may be missing. */
export function rehash(from: u64, to: u64): void {
  for (let start = from; start < to; start += BATCH) {
    for (let i = start; i < min(start + BATCH, to); i++) pending.push(stateLog()[i]);
    if (!FarTable.exists) insertPending();
    else if (Backlog.absorb(pending)) rehashBacklog();
    fresh.clear();
  }
}
