// Threads that a symmetry of a state exchanges have successors in the same orbits, so one of them is enough.

import { onAttach } from '../memory/attach';
import { Vector } from '../memory/vector';
import { State, unpackBag } from '../search/state';
import { Value } from '../values/value';
import { arrange, Colouring, colour, endOfCell, NO_MEMBER } from './colouring';
import { Profile } from './facts';
import { Identities } from './identities';
import { renameState } from './renaming';

/** With fewer members, finding such threads costs more than it saves. */
const MIN_MEMBERS = 8;

let bag = changetype<Vector<u32>>(0);
let rotation = changetype<Vector<u32>>(0);
let leadsCell = changetype<Vector<u8>>(0);

onAttach((): void => {
  bag = Vector.create<u32>();
  rotation = Vector.create<u32>();
  leadsCell = Vector.create<u8>();
});

/** Whether `isRedundant` may be asked about a state. That takes proof: turning each cell round must keep the state. */
export function findEquivalentMovers(key: u64): bool {
  if (Identities.count < MIN_MEMBERS) return false;
  unpackBag(key, bag);
  colour(State.world(key), bag, NO_MEMBER);
  arrange();
  if (!Colouring.hasTies) return false;
  const order = Colouring.order;
  rotation.resize(order.length);
  leadsCell.resize(order.length);
  for (let start = 0, end = 0; start < order.length; start = end) {
    end = endOfCell(start);
    for (let i = start; i < end; i++) {
      rotation[order[i]] = order[i + 1 < end ? i + 1 : start];
      leadsCell[order[i]] = <u8>(i === start);
    }
  }
  return renameState(State.world(key), bag, rotation.words) === key;
}

/** Whether some turn of the cells takes a context to one that is not redundant. */
export function isRedundant(context: Value): bool {
  const profile = Profile.of(context);
  return profile.count > 0 && !leadsCell[profile.member(0)];
}
