// What the host needs to give a program its identities.

import { ListName } from '../../isa/protocol';
import { Instruction } from '../machine/code';
import { Badge } from '../machine/context';
import { onAttach } from '../memory/attach';
import { KeyIndex } from '../memory/key-index';
import { KeyList } from '../memory/key-list';
import { TableName } from '../memory/layout';
import { RecordTable } from '../memory/record-table';
import { Vector } from '../memory/vector';
import { State, unpackBag } from '../search/state';
import { Successors } from '../search/successors';
import { Canonical, representative } from '../symmetry/canonical';
import { Identities } from '../symmetry/identities';
import { checkContextSites, checkWorldSites, forgetSites } from '../symmetry/sites';
import { Value } from '../values/value';

/** Initialisation that makes more states than this is not looked into. */
const MAX_INITIAL_STATES = 256;

let bag = changetype<Vector<u32>>(0);

onAttach((): void => {
  bag = Vector.create<u32>();
});

/** Lists under `Results` the states in which initialisation ends, unless there are more than `most`. */
export function listStarts(initial: u64, most: u32): bool {
  const successors = Successors.create(false);
  const reached = KeyIndex.create();
  const starts = KeyList.named(ListName.Results);
  starts.clear();
  reached.add(initial);
  for (let node = 0; node < reached.size; node++) {
    if (!(State.badges(reached.keys[node]) & Badge.Initialising)) continue;
    const known = reached.size;
    successors.clear();
    successors.expand(reached.keys[node]);
    for (let i = 0; i < successors.keys.length; i++) reached.add(successors.keys[i]);
    for (let i = known; i < reached.size; i++) {
      if (!(State.badges(reached.keys[i]) & Badge.Initialising)) starts.push(reached.keys[i]);
    }
    if (starts.length > most || reached.size > MAX_INITIAL_STATES) return false;
  }
  return true;
}

/** Call once the identities are configured. */
export function forgetStarts(): void {
  RecordTable.named(TableName.Conflicts).clear();
  KeyList.named(ListName.Conflicts).clear();
  KeyList.named(ListName.Starts).clear();
  forgetSites();
}

/** Makes the search go on from `tagged` wherever initialisation ends in `plain`. */
export function addStart(plain: u64, tagged: u64): void {
  KeyList.named(ListName.Starts).push(plain);
  KeyList.named(ListName.Starts).push(tagged);
  checkWorldSites(State.world(tagged));
  unpackBag(tagged, bag);
  for (let i = 0; i < bag.length; i++) checkContextSites(bag[i]);
}

/** Whether symmetries of a state take the first member of a class to each of the others. */
export function isEven(key: u64, first: i32): bool {
  unpackBag(key, bag);
  const form = representative(State.world(key), bag, first);
  const image = Canonical.images[first];
  for (let member = first + 1, end = Identities.endOfClass(first); member < end; member++) {
    if (representative(State.world(key), bag, member) !== form || Canonical.images[member] !== image) return false;
  }
  return true;
}

/** Gives a `Push` its operand for `Manner.PushesIdentities`, or none for 0. */
export function setVariant(pc: i32, value: Value): void {
  Instruction.at(pc).b = value;
}
