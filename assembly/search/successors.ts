// The one expansion loop: the search, the analyses and the traces all get a state's successors here.

import { Fault, FIRST_LIMIT } from '../../isa/faults';
import { FAULT_SHIFT, Finding, Manner, OutcomeFlag, Setting } from '../../isa/protocol';
import { Badge, Context } from '../machine/context';
import { stepRowOf } from '../machine/world';
import { onAttach } from '../memory/attach';
import { allocate } from '../memory/heap';
import { Settings } from '../memory/layout';
import { Vector } from '../memory/vector';
import { Canonical } from '../symmetry/canonical';
import { findEquivalentMovers, isRedundant } from '../symmetry/equivalent-movers';
import { Permutation } from '../symmetry/permutation';
import { Failure } from '../values/fault';
import { compare } from '../values/order';
import { Value } from '../values/value';
import { isHeld } from '../window/holds';
import { Outcome } from './outcomes';
import { Half, State, unpackBag, viewOf } from './state';
import { Step, StepFlag, Steps } from './step-cache';
import { SuccessorKey } from './successor-key';

let bag = changetype<Vector<u32>>(0);

onAttach((): void => {
  bag = Vector.create<u32>();
});

export function findingFor(fault: Fault, otherwise: Finding): Finding {
  if (fault >= FIRST_LIMIT) return Finding.Limit;
  return fault === Fault.UnexpectedOutput ? Finding.UnexpectedOutput : otherwise;
}

function stepViewing(key: u64, context: Value): Step {
  unpackBag(key, bag);
  return Steps.viewing(State.world(key), context, viewOf(State.world(key), bag));
}

export function stepOf(key: u64, context: Value): Step {
  const step = Steps.of(State.world(key), context);
  return step.flags & StepFlag.NeedsView ? stepViewing(key, context) : step;
}

/** `Fault.None` if a predicate holds in a state, and otherwise the fault with which it ends. */
export function evaluate(key: u64, predicate: Value): Fault {
  return stepOf(key, predicate).outcome(0).flags >> FAULT_SHIFT;
}

function exclusiveIn(half: Half): Value {
  let i = 0;
  while (!(Context.of(half.words[i]).badges & Badge.Exclusive)) i++;
  return half.words[i];
}

/**
 * The one context that moves from a state, or 0 if all do. A thread that is choosing has the machine
 * to itself. A new thread whose first step nobody can observe takes it first, in the reduced search.
 */
function soleMover(key: u64, badges: u32): Value {
  if (badges & Badge.Exclusive)
    return exclusiveIn(State.left(key).badges & Badge.Exclusive ? State.left(key) : State.right(key));
  if (!(Settings.get(Setting.SearchManner) & Manner.FoldsSteps)) return 0;
  unpackBag(key, bag);
  let sole: Value = 0;
  for (let i = 0; i < bag.length; i++) {
    const context = bag[i];
    // Going by content makes the pick, and so the counts, the same on every run.
    const isEarlier = Context.of(context).badges & Badge.Fresh && (!sole || compare(context, sole) < 0);
    if (isEarlier && Steps.of(State.world(key), context).flags & StepFlag.Settles) sole = context;
  }
  return sole;
}

export function soleMoverOf(key: u64): Value {
  return soleMover(key, State.badges(key));
}

@unmanaged
export class Successors {
  /** `expand` appends to this; the caller clears it. */
  keys: Vector<u64>;
  /**
   * If labels are wanted, a mover, its effects, its `OutcomeFlag`s and the `Permutation` that followed, for each key.
   * Idle steps and equivalent movers then count too.
   */
  movers: Vector<u32>;
  effects: Vector<u32>;
  outcomeFlags: Vector<u32>;
  permutations: Vector<u32>;
  isLabelled: bool;
  transitions: u32;

  // The rest describe the latest state only.
  /** The `StepFlag`s of all threads together. */
  stepFlags: u32;
  /** A bit for each `Finding` that a step ran into. */
  findings: u32;
  /** Whether any step leads elsewhere. */
  leaves: bool;
  isExclusive: bool;
  hasSoleMover: bool;
  private skipsMovers: bool;
  /** The contexts that are about to access memory, and the footprint of each. */
  accessors: Vector<u32>;
  footprints: Vector<u32>;

  static create(isLabelled: bool): Successors {
    // `allocate` takes whole words.
    const successors = changetype<Successors>(allocate((offsetof<Successors>() + 3) & ~3));
    successors.keys = Vector.create<u64>();
    successors.movers = Vector.create<u32>();
    successors.effects = Vector.create<u32>();
    successors.outcomeFlags = Vector.create<u32>();
    successors.permutations = Vector.create<u32>();
    successors.accessors = Vector.create<u32>();
    successors.footprints = Vector.create<u32>();
    successors.isLabelled = isLabelled;
    return successors;
  }

  clear(): void {
    this.keys.clear();
    this.movers.clear();
    this.effects.clear();
    this.outcomeFlags.clear();
    this.permutations.clear();
  }

  expand(key: u64): void {
    const world = State.world(key);
    const left = State.left(key);
    const right = State.right(key);
    const badges = left.badges | right.badges;
    const sole = badges & (Badge.Exclusive | Badge.Fresh) ? soleMover(key, badges) : 0;
    this.stepFlags = this.findings = 0;
    this.leaves = false;
    this.isExclusive = (badges & Badge.Exclusive) !== 0;
    this.hasSoleMover = sole !== 0;
    this.accessors.clear();
    this.footprints.clear();
    SuccessorKey.begin(world, badges);
    this.skipsMovers = SuccessorKey.renames && !sole && !this.isLabelled && findEquivalentMovers(key);
    if (SuccessorKey.renames || sole || this.isLabelled) this.expandUnusual(key, sole);
    else {
      this.expandHalf(key, left, right.number, false, 0, true);
      this.expandHalf(key, right, left.number, true, 0, true);
    }
  }

  private expandUnusual(key: u64, sole: Value): void {
    this.expandHalf(key, State.left(key), State.right(key).number, false, sole, false);
    this.expandHalf(key, State.right(key), State.left(key).number, true, sole, false);
    if (SuccessorKey.cameFullCircle) this.leaves = true;
  }

  /**
   * `isUsual` is a constant at each call, so the compiler makes a copy of this loop that asks about no labels or
   * renaming.
   */
  @inline private expandHalf(key: u64, half: Half, other: u32, isRight: bool, sole: Value, isUsual: bool): void {
    const world = State.world(key);
    const row = stepRowOf(world);
    let previous: Value = 0;
    let footprint: Value = 0;
    for (let i = 0; i < half.length; i++) {
      const context = half.words[i];
      if (sole && context !== sole) continue;
      // Threads in the same context have the same successors, but can still race with each other.
      if (context !== previous) {
        previous = context;
        let step = Steps.inRow(row, world, context, 0);
        if (step.flags & StepFlag.NeedsView) step = stepViewing(key, context);
        footprint = step.footprint;
        this.stepFlags |= step.flags;
        this.transitions += step.count;
        const count = !isUsual && this.skipsMovers && isRedundant(context) ? 0 : step.count;
        for (let j = 0; j < count; j++) {
          const outcome = step.outcome(j);
          if (outcome.flags & (OutcomeFlag.Failed | OutcomeFlag.Idle)) {
            if (outcome.flags & OutcomeFlag.Failed) this.noteFailure(key, context, outcome);
            else if (!isUsual && this.isLabelled) this.add(key, key, context, outcome, isUsual);
            continue;
          }
          const after = Steps.worldAfter(world, outcome);
          const successor =
            outcome.flags & OutcomeFlag.Irregular || (!isUsual && SuccessorKey.renames)
              ? SuccessorKey.throughBag(key, after, context, outcome)
              : SuccessorKey.withinHalf(after, half, other, isRight, context, outcome);
          if (successor) this.add(key, successor, context, outcome, isUsual);
          else if (Failure.fault !== Fault.CellHeld) this.noteFault(Failure.fault);
          else this.addHeld(key, context, outcome);
        }
      }
      if (!footprint) continue;
      this.accessors.push(context);
      this.footprints.push(footprint);
    }
  }

  @inline private add(key: u64, successor: u64, mover: Value, outcome: Outcome, isUsual: bool): void {
    this.keys.push(successor);
    if (successor !== key) this.leaves = true;
    if (!isUsual && this.isLabelled) this.label(mover, outcome);
  }

  private label(mover: Value, outcome: Outcome): void {
    this.movers.push(mover);
    this.effects.push(outcome.effects);
    this.outcomeFlags.push(outcome.flags);
    const isRenamed = SuccessorKey.renames && !(outcome.flags & OutcomeFlag.Idle);
    this.permutations.push(isRenamed ? Permutation.of(Canonical.images) : 0);
  }

  /** To fairness, a thread that waits for a held cell is able to move, since it soon will be, but has not moved. */
  private addHeld(key: u64, mover: Value, outcome: Outcome): void {
    if (!this.isLabelled) return;
    this.keys.push(key);
    this.movers.push(mover);
    this.effects.push(0);
    this.outcomeFlags.push(outcome.flags | OutcomeFlag.Held | OutcomeFlag.Idle);
    this.permutations.push(0);
  }

  private noteFailure(key: u64, mover: Value, outcome: Outcome): void {
    unpackBag(key, bag);
    if (isHeld(bag, bag.words.find(mover, bag.length), outcome.effects)) this.addHeld(key, mover, outcome);
    else this.noteFault(outcome.flags >> FAULT_SHIFT);
  }

  private noteFault(fault: Fault): void {
    this.findings |= 1 << findingFor(fault, Finding.FailingStep);
  }
}
