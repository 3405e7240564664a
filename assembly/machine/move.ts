// One move of one thread: the primitive on which the search, the replay and the simulator are all built.

import { Fault } from '../../isa/faults';
import { Op, Trait } from '../../isa/opcodes';
import { DRAIN_MOVE, INTERRUPT_MOVE, Manner, OutcomeFlag, Register, Setting, Status, Tally } from '../../isa/protocol';
import { Kind } from '../../isa/values';
import { raiseTally, Settings } from '../memory/layout';
import { Vector } from '../memory/vector';
import { Model } from '../models/model';
import { forgetLoops } from '../symmetry/order-guards';
import { Failure, fail } from '../values/fault';
import { Val, Value } from '../values/value';
import { countEarlyMoves, makeEarlyMove } from '../window/early-moves';
import { Look, Progress } from '../window/look';
import { lookAhead } from '../window/lookahead';
import { retireInterrupt, skipAssertion } from '../window/retire';
import { Breaks, resetBreaks } from './breaks';
import { forgetCallDepth } from './calls';
import { Instruction } from './code';
import { Context } from './context';
import { clearEffects, Effects, summariseEffects } from './effects';
import { BLOCK_STATUS, interpret, MoveEnd, stoppedContext } from './interpreter';
import { takeInterrupt } from './lifecycle';
import { Loops, resetLoopDetector } from './loop-detector';
import { Request } from './request';
import { mustWaitForRoom } from './shared-access';
import { drainOne } from './store-buffer';
import { abandonStack, capture, forgetIrrelevant, resume, Thread } from './thread';
import { World } from './world';

/** Where the last move led. After a failure, `Failure` says why and `Effects.pc` where. */
export class Moved {
  static world: u32 = 0;
  /** 0 if the thread has ended. */
  static context: Value = 0;
  static effects: Value = 0;
  static flags: u32 = 0;
}

function looksAhead(context: Context): bool {
  if (!Model.hasWindow || context.hasStatus(Status.Exclusive | Status.Diverged)) return false;
  return !context.isAtomic && (Instruction.at(context.pc).traits & Trait.Break) !== 0;
}

/** Appends the moves that a context may try. */
export function listMoves(world: u32, handle: Value, manner: u32, moves: Vector<i32>): void {
  const context = Context.of(handle);
  if (context.hasStatus(Status.Stopped | Status.Monitor)) return;
  if (!context.hasStatus(Status.Finished)) {
    const isChoosing =
      !context.hasStatus(Status.Diverged) &&
      Instruction.at(context.pc).op === Op.Choose &&
      Val.is(context.top, Kind.Set);
    const options = isChoosing ? max(Val.length(context.top), 1) : 1;
    for (let choice = 0; choice < options; choice++) moves.push(choice);
  }
  if (context.hasStatus(Status.Exclusive)) return;
  const isInOrder = !context.isAtomic && !context.words[Register.Window];
  if (context.words[Register.Trap] && !context.hasStatus(Status.InterruptsOff) && isInOrder) moves.push(INTERRUPT_MOVE);
  for (let i = 0; looksAhead(context) && i < countEarlyMoves(world, handle, manner); i++) moves.push(DRAIN_MOVE - i);
  const buffer = context.words[Register.Buffer];
  for (let i = 0; i < Val.optionalLength(buffer); i++) {
    if (Model.mayComplete(buffer, i)) moves.push(DRAIN_MOVE - i);
  }
}

function drain(position: i32): MoveEnd {
  Moved.flags |= position === 0 ? OutcomeFlag.Drain | OutcomeFlag.OldestDrain : OutcomeFlag.Drain;
  Breaks.visible = true;
  drainOne(position);
  // A store that extends a list cannot overtake the one that extends it first.
  if (Failure.raised) return position === 0 ? MoveEnd.Failed : MoveEnd.Disabled;
  return Thread.status & Status.Finished ? MoveEnd.Returned : MoveEnd.Rested;
}

function completeEarly(number: i32): MoveEnd {
  Moved.flags |= OutcomeFlag.Drain;
  Breaks.visible = true;
  return looksAhead(Thread.origin) && makeEarlyMove(number) ? MoveEnd.Rested : MoveEnd.Disabled;
}

/** Completes the oldest access, if the thread is at it, and undoes what that shows to be wrong. */
function advanceWindow(): MoveEnd {
  if (lookAhead(true) === Progress.Broken) {
    if (Settings.on(Setting.AllowsDeadEnds)) return MoveEnd.Disabled;
    fail(Fault.Unforeseen);
  }
  if (Failure.raised) return MoveEnd.Failed;
  // The store that was in the assertion's way may have gone with an idle round, and the window with it.
  if (!Look.skipsAssertion || !Thread.words[Register.Window]) return MoveEnd.Continue;
  skipAssertion();
  return MoveEnd.Rested;
}

function execute(move: i32): MoveEnd {
  if (move <= DRAIN_MOVE) return Model.hasWindow ? completeEarly(DRAIN_MOVE - move) : drain(DRAIN_MOVE - move);
  const windowEnd = Thread.words[Register.Window] && Thread.atomicDepth === 0 ? advanceWindow() : MoveEnd.Continue;
  if (windowEnd !== MoveEnd.Continue) return windowEnd;
  if (Thread.status & Status.Diverged) return MoveEnd.Rested;
  if (!(Thread.status & Status.Initialising)) Thread.status &= ~Status.Exclusive;
  if (move === INTERRUPT_MOVE || retireInterrupt()) {
    Moved.flags |= move === INTERRUPT_MOVE ? OutcomeFlag.Interrupt : OutcomeFlag.ForeseenInterrupt;
    takeInterrupt();
  } else if (mustWaitForRoom()) {
    raiseTally(Tally.BufferBoundReached);
    return MoveEnd.Disabled;
  }
  const end = interpret();
  if (!(Thread.status & Status.Predicate) || (end !== MoveEnd.Choosing && end !== MoveEnd.Diverged)) return end;
  fail(end === MoveEnd.Choosing ? Fault.ChoiceInPredicate : Fault.EndlessPredicate);
  return MoveEnd.Failed;
}

/** The context in which a move leaves its thread. */
function settle(end: MoveEnd): Value {
  if (end === MoveEnd.Stopped) return stoppedContext;
  if (end === MoveEnd.Choosing) Thread.status |= Status.Exclusive;
  else Thread.status &= ~Status.LeftWatched;
  if (end === MoveEnd.Returned) {
    if (!Thread.words[Register.Buffer]) return 0;
    Thread.pc = Effects.pc;
    Thread.atomicDepth = 0;
    Thread.status &= ~BLOCK_STATUS;
    abandonStack(Status.Finished);
  } else if (end === MoveEnd.Diverged) {
    Moved.flags |= OutcomeFlag.Diverged;
    Thread.pc = Loops.head;
    abandonStack(Thread.atomicDepth > 0 ? Status.Diverged | Status.Exclusive : Status.Diverged);
  }
  forgetIrrelevant(Request.manner);
  return capture();
}

export function beginMove(world: u32, context: Value, move: i32, view: Value, manner: u32): void {
  Request.choice = move;
  Request.view = view;
  Request.manner = manner;
  resume(context);
  World.enter(world);
  Failure.clear();
  clearEffects();
  resetBreaks();
  resetLoopDetector();
  forgetCallDepth();
  forgetLoops();
  Loops.effort++;
  Effects.recordsAccesses = Request.asks(Manner.NotesAccesses) && !(Thread.status & Status.Exclusive);
  Moved.flags = 0;
}

/** Makes a move, and fills in `Moved` unless the end is `NeedsView` or `Disabled`. */
export function makeMove(world: u32, context: Value, move: i32, view: Value, manner: u32): MoveEnd {
  if (move <= DRAIN_MOVE && looksAhead(Context.of(context))) countEarlyMoves(world, context, manner);
  beginMove(world, context, move, view, manner);
  const end = execute(move);
  if (end === MoveEnd.NeedsView || end === MoveEnd.Disabled) return end;
  Moved.world = World.capture();
  Moved.effects = summariseEffects();
  if (end === MoveEnd.Failed) {
    Moved.flags |= OutcomeFlag.Failed;
    Moved.context = context;
  } else Moved.context = settle(end);
  if (!Breaks.visible) Moved.flags |= OutcomeFlag.Local;
  return end;
}
