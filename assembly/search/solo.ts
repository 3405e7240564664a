// The states in which one thread runs alone, for the check of busy waiting. If the program can see where
// other threads are, they stay in the state, frozen and reduced to their places.

import { Setting, Status } from '../../isa/protocol';
import { Badge, beginContext, Context, sealContext } from '../machine/context';
import { onAttach } from '../memory/attach';
import { Settings } from '../memory/layout';
import { Vector } from '../memory/vector';
import { scratch } from '../values/intern';
import { Value } from '../values/value';
import { unpackBag } from './state';
import { keyOf } from './successor-key';

let contexts = changetype<Vector<u32>>(0);

onAttach((): void => {
  contexts = Vector.create<u32>();
});

function frozenAt(place: Value): Value {
  const start = beginContext(0, Status.Frozen | Status.Stopped, 0);
  scratch.push(place);
  return sealContext(start, 0, false);
}

/** The state in which `runner` is alone, for a program without observers. */
export function loneState(world: u32, runner: Value): u64 {
  contexts.clear();
  contexts.push(runner);
  return keyOf(world, contexts);
}

/** The state in which the thread at `position` runs alone. */
export function soloState(world: u32, bag: Vector<u32>, position: i32): u64 {
  if (!Settings.on(Setting.HasObservers)) return loneState(world, bag[position]);
  contexts.clear();
  contexts.push(bag[position]);
  for (let i = 0; i < bag.length; i++) {
    if (i !== position && bag[i] && Context.of(bag[i]).place) contexts.push(frozenAt(Context.of(bag[i]).place));
  }
  return keyOf(world, contexts);
}

/** False once the thread has ended or started another, either of which is progress. */
export function isStillSolo(key: u64): bool {
  unpackBag(key, contexts);
  let runners = 0;
  for (let i = 0; i < contexts.length; i++) {
    if (!(Context.of(contexts[i]).badges & Badge.Frozen)) runners++;
  }
  return runners === 1;
}
