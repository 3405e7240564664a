// The cone of a finding: the states that lie on a shortest path to one of its witnesses, each with its
// level. It is the same whatever the workers did, so a replay that stays within it is too. The search
// keeps no edges; they are recomputed here, level by level, backwards.

import { Finding, ListName } from '../../isa/protocol';
import { Badge } from '../machine/context';
import { onAttach } from '../memory/attach';
import { outgrowNumbers } from '../memory/bulk';
import { BulkVector } from '../memory/bulk-vector';
import { Hash } from '../memory/hash';
import { pollSometimes } from '../memory/host';
import { KeyList } from '../memory/key-list';
import { AtomicWord, Shared, TableName } from '../memory/layout';
import { RecordTable } from '../memory/record-table';
import { Vector } from '../memory/vector';
import { soloState } from './solo';
import { State, unpackBag } from './state';
import { stateLog } from './state-store';
import { Successors } from './successors';

let successors = changetype<Successors>(0);
let bag = changetype<Vector<u32>>(0);

onAttach((): void => {
  successors = Successors.create(false);
  bag = Vector.create<u32>();
});

/** For each level, a set of keys with linear probing, which all workers read. */
function levels(): Vector<BulkVector<u64>> {
  return changetype<Vector<BulkVector<u64>>>(AtomicWord.of(Shared.Cone).settled);
}

function slotFor(set: BulkVector<u64>, key: u64): i32 {
  let slot = <i32>((<u64>Hash.ofKey(key) * set.length) >> 32);
  while (set[slot] && set[slot] !== key) slot = slot + 1 === set.length ? 0 : slot + 1;
  return slot;
}

export function beginCone(finding: Finding, depth: i32): void {
  const witnesses = RecordTable.named(TableName.Witnesses);
  witnesses.clear();
  AtomicWord.of(Shared.Cone).value = changetype<u32>(Vector.sized<BulkVector<u64>>(depth));
  KeyList.named(ListName.Results).clear();
  for (let i: u64 = 0; i < KeyList.witnesses(finding).length; i++) witnesses.addKey(KeyList.witnesses(finding)[i], 0);
}

/** The position of a thread that waits busily in a state, or -1. The witnesses are the solo states of such threads. */
export function findBusyWaiter(world: u32, contexts: Vector<u32>): i32 {
  for (let i = 0; i < contexts.length; i++) {
    if (contexts[i] && RecordTable.named(TableName.Witnesses).findKey(soloState(world, contexts, i))) return i;
  }
  return -1;
}

function isWitness(key: u64, finding: Finding): bool {
  if (finding !== Finding.BusyWait) return RecordTable.named(TableName.Witnesses).findKey(key) !== 0;
  unpackBag(key, bag);
  return !(State.badges(key) & Badge.Exclusive) && findBusyWaiter(State.world(key), bag) >= 0;
}

export function seedCone(index: u64, finding: Finding): void {
  const key = stateLog()[index];
  if (isWitness(key, finding)) KeyList.named(ListName.Results).push(key);
}

/** Makes a level of the states that the last job has listed under `Results`. */
export function closeConeLevel(level: i32): void {
  const members = KeyList.named(ListName.Results);
  const slots = 2 * members.length + 1;
  if (slots > <u64>i32.MAX_VALUE) outgrowNumbers();
  const set = BulkVector.sized<u64>(<i32>slots);
  for (let i: u64 = 0; i < members.length; i++) {
    pollSometimes();
    set[slotFor(set, members[i])] = members[i];
  }
  levels()[level] = set;
  members.clear();
}

export function isInCone(key: u64, level: i32): bool {
  const set = levels()[level];
  return set[slotFor(set, key)] === key;
}

export function widenCone(index: u64, level: i32): void {
  const key = stateLog()[index];
  successors.clear();
  successors.expand(key);
  for (let i = 0; i < successors.keys.length; i++) {
    if (!isInCone(successors.keys[i], level + 1)) continue;
    KeyList.named(ListName.Results).push(key);
    return;
  }
}
