// The one place where a state that a step leads to becomes a key.

import { ListName } from '../../isa/protocol';
import { Badge, Context } from '../machine/context';
import { worldRecord } from '../machine/world';
import { onAttach } from '../memory/attach';
import { KeyList } from '../memory/key-list';
import { Vector } from '../memory/vector';
import { representative } from '../symmetry/canonical';
import { Identities } from '../symmetry/identities';
import { Val, Value } from '../values/value';
import { updateBag } from './bag';
import { Outcome } from './outcomes';
import { Half, packState, State, unpackBag } from './state';

let bag = changetype<Vector<u32>>(0);

onAttach((): void => {
  bag = Vector.create<u32>();
});

/** The key under which the search knows a state. A 0 among the contexts is a thread that has ended. */
export function keyOf(world: u32, contexts: Vector<u32>): u64 {
  return Identities.exist ? representative(world, contexts) : packState(world, contexts.words, contexts.length);
}

/** If initialisation ends with `bag`, gives that its identities. Returns the world to go with it. */
function withIdentities(world: u32): u32 {
  const starts = KeyList.named(ListName.Starts);
  const plain = packState(world, bag.words, bag.length);
  for (let i: u64 = 0; i < starts.length; i += 2) {
    if (starts[i] !== plain) continue;
    unpackBag(starts[i + 1], bag);
    return State.world(starts[i + 1]);
  }
  return world;
}

export class SuccessorKey {
  /** Whether the successors of the current state can hold identities. */
  static renames: bool = false;
  /** Whether one of them is another state of the same orbit. */
  static cameFullCircle: bool = false;

  /** Call first, for each state. */
  @inline static begin(world: u32, badges: u32): void {
    SuccessorKey.cameFullCircle = false;
    SuccessorKey.renames =
      Identities.exist &&
      ((badges & (Badge.HasIdentities | Badge.Initialising)) !== 0 || Val.hasIdentities(worldRecord(world)));
  }

  /** Where an outcome of `mover` leads from the state `key`, or 0 after a fault. `after` is the new world. */
  static throughBag(key: u64, after: u32, mover: Value, outcome: Outcome): u64 {
    unpackBag(key, bag);
    if (!updateBag(bag, bag.words.find(mover, bag.length), outcome.context, outcome.effects)) return 0;
    if (!SuccessorKey.renames) return packState(after, bag.words, bag.length);
    const world = Context.of(mover).badges & Badge.Initialising ? withIdentities(after) : after;
    const successor = representative(world, bag);
    if (successor === key && packState(world, bag.words, bag.length) !== key) SuccessorKey.cameFullCircle = true;
    return successor;
  }

  /**
   * The same for most steps, which rename nothing and only replace `mover` in its `half`. `other` numbers the other
   * half.
   */
  @inline static withinHalf(world: u32, half: Half, other: u32, isRight: bool, mover: Value, outcome: Outcome): u64 {
    const moved = State.replaced(half, mover, outcome.context);
    return isRight ? State.key(world, other, moved) : State.key(world, moved, other);
  }
}
