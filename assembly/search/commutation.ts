// Whether two threads' accesses to a variable come to the same in either order.

import { AccessFlag, DRAIN_MOVE, EARLY_MOVE_SHIFT, Manner, Register, Status } from '../../isa/protocol';
import { UNDEFINED } from '../../isa/values';
import { overlaps } from '../machine/cells';
import { Context, withRegister } from '../machine/context';
import { Effect, Effects, effectOf } from '../machine/effects';
import { MoveEnd } from '../machine/interpreter';
import { Moved, makeMove } from '../machine/move';
import { drainVariable } from '../machine/store-buffer';
import { canonicalContext, capture, resume } from '../machine/thread';
import { World, worldRecord } from '../machine/world';
import { Vector } from '../memory/vector';
import { Failure } from '../values/fault';
import { internalPair } from '../values/intern';
import { Val, Value } from '../values/value';
import { isHeld } from '../window/holds';
import { viewOf } from './state';

/** These are Harmony's steps, and the same whether or not the search is reduced. */
const MANNER: u32 = Manner.FoldsAtomics | Manner.FoldsUpToChoice | Manner.DropsDeadVariables;

let manner: u32 = 0;
let world: u32 = 0;
let hasFailed = false;
/** Whether, in the latest comparison, the step that came first ended at a choice in either order. */
export let metChoice = false;
/** The threads that the latest access started. */
let started: Value = 0;

/** `flags` are those of an access that the step makes. */
function step(context: Value, flags: u32, bag: Vector<u32>): Value {
  const early = <i32>(flags >> EARLY_MOVE_SHIFT);
  const move = early ? DRAIN_MOVE - (early - 1) : 0;
  let end = makeMove(world, context, move, 0, manner);
  if (end === MoveEnd.NeedsView) end = makeMove(world, context, move, viewOf(world, bag), manner);
  if (end === MoveEnd.Failed || end === MoveEnd.Disabled) hasFailed = true;
  else world = Moved.world;
  started = effectOf(Moved.effects, Effect.Started);
  return Moved.context;
}

/**
 * Takes a thread's step, unless its access is a store that is buffered already. A store then reaches memory. Returns the
 * context that this leads to.
 */
function access(thread: Value, flags: u32, variable: Value, bag: Vector<u32>): Value {
  started = 0;
  Effects.written.clear();
  const context = flags & AccessFlag.Buffered ? thread : step(thread, flags, bag);
  if (!context || hasFailed || !(flags & AccessFlag.Write)) return context;
  resume(context);
  World.enter(world);
  Failure.clear();
  drainVariable(variable);
  if (Failure.raised) hasFailed = true;
  world = World.capture();
  return capture();
}

/** The other thread's context, without a link that the latest access has broken. */
function afterWrites(context: Value): Value {
  const link = context && !hasFailed ? Val.word(context, Register.Link) : UNDEFINED;
  for (let i = 0; link && i < Effects.written.length; i++) {
    if (overlaps(link, Effects.written[i])) return withRegister(context, Register.Link, UNDEFINED);
  }
  return context;
}

/** What became of each thread in the latest order: its context, and the threads that it started. */
let firstEnding: Value = 0;
let secondEnding: Value = 0;

function inOrder(variable: Value, a: Value, aFlags: u32, b: Value, bFlags: u32, bag: Vector<u32>): void {
  const first = access(a, aFlags, variable, bag);
  const firstStarted = started;
  if (first && !hasFailed && Context.of(first).hasStatus(Status.Exclusive)) metChoice = true;
  const second = access(afterWrites(b), bFlags, variable, bag);
  firstEnding = internalPair(afterWrites(first), firstStarted);
  secondEnding = internalPair(second, started);
}

function begin(from: u32, a: Value, b: Value): void {
  // The search's states may hold identities, and a trace's do not.
  const hasIdentities = Val.hasIdentities(worldRecord(from)) || Val.hasIdentities(a) || Val.hasIdentities(b);
  manner = hasIdentities ? MANNER | Manner.PushesIdentities : MANNER;
  hasFailed = metChoice = false;
  world = from;
}

/** Whether a thread's next step has to wait for a cell that another holds. */
export function isStepHeld(from: u32, bag: Vector<u32>, context: Value): bool {
  begin(from, context, context);
  const mover = bag.words.find(canonicalContext(context), bag.length);
  step(context, 0, bag);
  return isHeld(bag, mover, Moved.effects);
}

/** Whether a thread's next step comes to the same from two contexts. */
export function stepsAlike(from: u32, bag: Vector<u32>, a: Value, b: Value): bool {
  begin(from, a, b);
  const aEnding = step(a, 0, bag);
  const oneWorld = world;
  world = from;
  return step(b, 0, bag) === aEnding && world === oneWorld && !hasFailed;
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
  begin(from, a, b);
  inOrder(variable, a, aFlags, b, bFlags, bag);
  const oneWorld = world;
  const aEnding = firstEnding;
  const bEnding = secondEnding;
  world = from;
  inOrder(variable, b, bFlags, a, aFlags, bag);
  return !hasFailed && world === oneWorld && secondEnding === aEnding && firstEnding === bEnding;
}
