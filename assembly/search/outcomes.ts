// All that one thread can do next in one world. The reduced search folds choices into the step here.

import { FAULT_SHIFT, Manner, OutcomeFlag, Register, Setting, Status } from '../../isa/protocol';
import { Badge, Context } from '../machine/context';
import { Effect, Effects, effectOf, joinEffects } from '../machine/effects';
import { MoveEnd } from '../machine/interpreter';
import { listMoves, Moved, makeMove } from '../machine/move';
import { noteBufferedStores } from '../machine/store-buffer';
import { onAttach } from '../memory/attach';
import { Settings } from '../memory/layout';
import { Vector } from '../memory/vector';
import { Identities } from '../symmetry/identities';
import { checkOutcomeSites } from '../symmetry/sites';
import { Failure } from '../values/fault';
import { internalList } from '../values/intern';
import { Val, Value } from '../values/value';
import { mayBeRefused } from '../window/bound';

/** A step folds in this many choices of this many options at most, which also breaks loops of choices. */
const MAX_FOLDED_CHOICES = 2;
const MAX_FOLDED_OPTIONS = 64;

@unmanaged
export class Outcome {
  world: u32;
  /** 0 if the thread ends. */
  context: Value;
  effects: Value;
  flags: u32;

  @inline static at(outcomes: usize, index: i32): Outcome {
    return changetype<Outcome>(outcomes + <usize>index * offsetof<Outcome>());
  }
}

const OUTCOME_WORDS: i32 = offsetof<Outcome>() / sizeof<u32>();

/** The outcomes just computed, end to end. */
export let outcomes = changetype<Vector<u32>>(0);
/** With `Manner.ListsMoves`, the moves that make up each outcome. */
export let outcomeMoves = changetype<Vector<u32>>(0);
let firstMoves = changetype<Vector<i32>>(0);
let movesSoFar = changetype<Vector<u32>>(0);

let startWorld: u32 = 0;
let startContext: Value = 0;
let stepManner: u32 = 0;

onAttach((): void => {
  outcomes = Vector.create<u32>();
  outcomeMoves = Vector.create<u32>();
  firstMoves = Vector.create<i32>();
  movesSoFar = Vector.create<u32>();
});

export function outcomeCount(): i32 {
  return outcomes.length / OUTCOME_WORDS;
}

function isIrregular(context: Value, effects: Value): bool {
  if (effectOf(effects, Effect.Started) || effectOf(effects, Effect.Written)) return true;
  if (effects && Settings.on(Setting.Specification)) return true;
  if (mayBeRefused(startContext, context)) return true;
  return context !== 0 && ((Context.of(context).badges ^ Context.of(startContext).badges) & Badge.Right) !== 0;
}

function emit(world: u32, context: Value, effects: Value, flags: u32): void {
  const isIdle = world === startWorld && context === startContext && !effects && !(flags & OutcomeFlag.Failed);
  const index = outcomeCount();
  outcomes.reserve(outcomes.length + OUTCOME_WORDS);
  outcomes.length += OUTCOME_WORDS;
  const outcome = Outcome.at(outcomes.data, index);
  outcome.world = world;
  outcome.context = context;
  outcome.effects = effects;
  outcome.flags = flags | (isIdle ? OutcomeFlag.Idle : 0) | (isIrregular(context, effects) ? OutcomeFlag.Irregular : 0);
  if (stepManner & Manner.ListsMoves) outcomeMoves.push(internalList(movesSoFar));
  if (flags & OutcomeFlag.Failed) return;
  if (world !== startWorld) outcome.flags |= OutcomeFlag.ChangesMemory;
  if (Identities.exist && !Context.of(startContext).hasStatus(Status.Initialising | Status.Predicate))
    checkOutcomeSites(world, context, effects);
}

function mayFold(world: u32, handle: Value, effects: Value): bool {
  if (!Settings.on(Setting.FoldChoices) || movesSoFar.length > MAX_FOLDED_CHOICES) return false;
  const context = Context.of(handle);
  if (context.hasStatus(Status.Initialising) || effectOf(effects, Effect.Started)) return false;
  // Memory that an atomic block has changed half way stays a state, so that both searches see the same worlds.
  if (world !== startWorld && context.isAtomic) return false;
  return Val.length(context.top) <= MAX_FOLDED_OPTIONS;
}

/** Emits the outcomes of each option, or none and returns false if one of them looks at other threads. */
function foldChoice(world: u32, context: Value, effects: Value, flags: u32): bool {
  const emitted = outcomeCount();
  let folded = true;
  for (let choice = 0; folded && choice < Val.length(Context.of(context).top); choice++) {
    folded = follow(world, context, choice, 0, effects, flags);
  }
  if (!folded) {
    outcomes.length = emitted * OUTCOME_WORDS;
    if (stepManner & Manner.ListsMoves) outcomeMoves.length = emitted;
  }
  return folded;
}

/** Emits where a move leads after earlier ones of the same step. False if it needs a view. */
function follow(from: u32, mover: Value, move: i32, view: Value, earlierEffects: Value, earlierFlags: u32): bool {
  const end = makeMove(from, mover, move, view, stepManner);
  if (end === MoveEnd.NeedsView) return false;
  if (end === MoveEnd.Disabled) return true;
  const world = Moved.world;
  const context = Moved.context;
  const effects = joinEffects(earlierEffects, Moved.effects);
  const local = earlierFlags & Moved.flags & OutcomeFlag.Local;
  const flags = ((earlierFlags | Moved.flags) & ~OutcomeFlag.Local) | local | (Failure.fault << FAULT_SHIFT);
  movesSoFar.push(Val.small(move));
  const folded =
    end === MoveEnd.Choosing && mayFold(world, context, effects) && foldChoice(world, context, effects, flags);
  if (!folded) emit(world, context, effects, flags);
  movesSoFar.pop();
  return true;
}

/** Fills `outcomes` and `Effects.accesses`. Returns false if the thread looks at others and `view` is 0. */
export function computeOutcomes(world: u32, context: Value, view: Value, manner: u32): bool {
  startWorld = world;
  startContext = context;
  stepManner = manner;
  outcomes.clear();
  outcomeMoves.clear();
  movesSoFar.clear();
  firstMoves.clear();
  if (Effects.accesses.size > 0) Effects.accesses.clear();
  if (manner & Manner.NotesAccesses && !Context.of(context).hasStatus(Status.Exclusive))
    noteBufferedStores(Val.word(context, Register.Buffer));
  listMoves(world, context, manner, firstMoves);
  for (let i = 0; i < firstMoves.length; i++) {
    if (!follow(world, context, firstMoves[i], view, 0, OutcomeFlag.Local)) return false;
  }
  return true;
}
