// Whether a store and a load come to the same in either order.

import { Manner } from '../../isa/protocol';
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

/** Takes the writer's step, unless its store is buffered already, and then lets that store reach memory. */
function store(writer: Value, variable: Value, isBuffered: bool, bag: Vector<u32>): Value {
  const result = isBuffered ? 0 : step(writer, bag);
  const context = isBuffered ? writer : Moved.context;
  if (!context || hasFailed) return result;
  resume(context);
  World.enter(world);
  Failure.clear();
  drainVariable(variable);
  if (Failure.raised) hasFailed = true;
  world = World.capture();
  return internalPair(result, capture());
}

function ending(stored: Value, loaded: Value): Value {
  const start = scratch.length;
  scratch.push(Val.small(world));
  scratch.push(stored);
  scratch.push(loaded);
  return sealInternal(start);
}

/** `bag` has all the contexts of the state, for a step that looks at other threads. */
export function commute(
  from: u32,
  bag: Vector<u32>,
  writer: Value,
  loader: Value,
  variable: Value,
  isBuffered: bool,
): bool {
  hasFailed = false;
  world = from;
  const storedFirst = store(writer, variable, isBuffered, bag);
  const oneWay = ending(storedFirst, step(loader, bag));
  world = from;
  const loadedFirst = step(loader, bag);
  return ending(store(writer, variable, isBuffered, bag), loadedFirst) === oneWay && !hasFailed;
}
