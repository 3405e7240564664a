// The one place where a state that a step leads to becomes a key.

import { OutcomeFlag } from '../../isa/protocol';
import { onAttach } from '../memory/attach';
import { Vector } from '../memory/vector';
import { Value } from '../values/value';
import { updateBag } from './bag';
import { Outcome } from './outcomes';
import { Half, packState, State, unpackBag } from './state';

let bag = changetype<Vector<u32>>(0);

onAttach((): void => {
  bag = Vector.create<u32>();
});

/** The key under which the search knows a state. A 0 among the contexts is a thread that has ended. */
export function keyOf(world: u32, contexts: Vector<u32>): u64 {
  return packState(world, contexts.words, contexts.length);
}

function throughBag(key: u64, world: u32, mover: Value, outcome: Outcome): u64 {
  unpackBag(key, bag);
  return updateBag(bag, bag.words.find(mover, bag.length), outcome.context, outcome.effects) ? keyOf(world, bag) : 0;
}

export class SuccessorKey {
  /**
   * Where an outcome of `mover` leads from the state `key`, or 0 after a fault. `world` is the new world, `half`
   * has the mover, and `other` numbers the other half. Most steps only replace one context in one half.
   */
  @inline static of(key: u64, world: u32, half: Half, other: u32, isRight: bool, mover: Value, outcome: Outcome): u64 {
    if (outcome.flags & OutcomeFlag.Irregular) return throughBag(key, world, mover, outcome);
    const moved = State.replaced(half, mover, outcome.context);
    return isRight ? State.key(world, other, moved) : State.key(world, moved, other);
  }
}
