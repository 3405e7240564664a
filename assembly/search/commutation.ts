// Whether two threads' accesses to a variable come to the same in either order.

import { AccessFlag, Manner } from '../../isa/protocol';
import { Effect, effectOf } from '../machine/effects';
import { End } from '../machine/interpreter';
import { Moved, makeMove } from '../machine/move';
import { drainVariable } from '../machine/store-buffer';
import { capture, resume } from '../machine/thread';
import { World } from '../machine/world';
import { Vector } from '../memory/vector';
import { Failure } from '../values/fault';
import { internalPair, scratch, sealInternal } from '../values/intern';
import { Val, Value } from '../values/value';
import { viewOf } from './state';

/** These are Harmony's steps, and the same whether or not the search is reduced. */
const MANNER: u32 = Manner.FoldsAtomics | Manner.DropsDeadVariables;

let world: u32 = 0;
let hasFailed = false;

/** Takes a thread's step, and returns the context that it leads to and the threads that it starts. */
function step(context: Value, bag: Vector<u32>): Value {
  let end = makeMove(world, context, 0, 0, MANNER);
  if (end === End.NeedsView) end = makeMove(world, context, 0, viewOf(world, bag), MANNER);
  if (end === End.Failed || end === End.Disabled) hasFailed = true;
  else world = Moved.world;
  return internalPair(Moved.context, effectOf(Moved.effects, Effect.Started));
}

/** Takes a thread's step, unless its access is a store that is buffered already. A store then reaches memory. */
function access(thread: Value, flags: u32, variable: Value, bag: Vector<u32>): Value {
  const result = flags & AccessFlag.Buffered ? 0 : step(thread, bag);
  const context = flags & AccessFlag.Buffered ? thread : Moved.context;
  if (!context || hasFailed || !(flags & AccessFlag.Write)) return result;
  resume(context);
  World.enter(world);
  Failure.clear();
  drainVariable(variable);
  if (Failure.raised) hasFailed = true;
  world = World.capture();
  return internalPair(result, capture());
}

function ending(first: Value, second: Value): Value {
  const start = scratch.length;
  scratch.push(Val.small(world));
  scratch.push(first);
  scratch.push(second);
  return sealInternal(start);
}

/** Each thread comes with the `AccessFlag`s of its access. `bag` has all contexts, for a step that looks at others. */
export function commute(
  from: u32,
  bag: Vector<u32>,
  variable: Value,
  a: Value,
  aFlags: u32,
  b: Value,
  bFlags: u32,
): bool {
  hasFailed = false;
  world = from;
  const aFirst = access(a, aFlags, variable, bag);
  const oneWay = ending(aFirst, access(b, bFlags, variable, bag));
  world = from;
  const bFirst = access(b, bFlags, variable, bag);
  return ending(access(a, aFlags, variable, bag), bFirst) === oneWay && !hasFailed;
}
