// The cone of a finding: the states that lie on a shortest path to one of its witnesses, each with its
// level. It is the same whatever the workers did, so a replay that stays within it is too. The search
// keeps no edges; they are recomputed here, level by level, backwards.

import { Finding, ListName } from '../../isa/protocol';
import { Badge } from '../machine/context';
import { onAttach } from '../memory/attach';
import { TableName } from '../memory/layout';
import { Record } from '../memory/record';
import { RecordTable } from '../memory/record-table';
import { SharedList } from '../memory/shared-list';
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

export function beginCone(finding: Finding): void {
  const witnesses = RecordTable.named(TableName.Witnesses);
  witnesses.clear();
  RecordTable.named(TableName.Cone).clear();
  SharedList.named<u64>(ListName.Results).clear();
  for (let i: u32 = 0; i < SharedList.witnesses(finding).length; i++)
    witnesses.addKey(SharedList.witnesses(finding)[i], 0);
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

export function seedCone(index: u32, level: i32, finding: Finding): void {
  const key = stateLog()[index];
  if (!isWitness(key, finding)) return;
  RecordTable.named(TableName.Cone).addKey(key, level);
  SharedList.named<u64>(ListName.Results).push(key);
}

/** The level of a state in the cone, or -1. */
export function coneLevel(key: u64): i32 {
  const mark = RecordTable.named(TableName.Cone).findKey(key);
  return mark ? Record.at(mark).firstNote : -1;
}

export function widenCone(index: u32, level: i32): void {
  const key = stateLog()[index];
  successors.clear();
  successors.expand(key);
  for (let i = 0; i < successors.keys.length; i++) {
    if (coneLevel(successors.keys[i]) !== level + 1) continue;
    RecordTable.named(TableName.Cone).addKey(key, level);
    return;
  }
}
