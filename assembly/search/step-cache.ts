// A step is a function of a world and a context, so each is computed once and shared by all workers.
// A step that looks at other threads is cached a second time, under the view that it saw.

import { ListName, OutcomeFlag, Setting, Status, Tally } from '../../isa/protocol';
import { Context, Mark } from '../machine/context';
import { Effect, effectOf } from '../machine/effects';
import { Hash } from '../memory/hash';
import { AtomicWord, raiseTally, Settings, Shared } from '../memory/layout';
import { Record } from '../memory/record';
import { createKeyed, RecordTable, TableName } from '../memory/record-table';
import { SharedList } from '../memory/shared-list';
import { Vector } from '../memory/vector';
import { Words } from '../memory/words';
import { Value } from '../values/value';
import { computeOutcomes, Outcome, outcomeCount, outcomes } from './outcomes';
import { hasPlainAccess, sealFootprint } from './races';

/** The cache stops growing at this share of the memory, so that the states come first. */
const MEMORY_SHARE: u32 = 6;
const ACCOUNTING_BATCH: u32 = 1 << 16;
/** Handles are aligned, so this bit tells a view's key from a world's. */
const VIEWED: u32 = 1;

export enum StepFlag {
  NeedsView = 1,
  /** Some outcome leads to a state of lower rank: see `analysis/rank.ts`. */
  Descends = 2,
  /** Every outcome is invisible, and leaves the thread ended or at an ordinary break. */
  Settles = 4,
  PlainAccess = 8,
  Diverges = 16,
  Idles = 32,
}

/** A record whose two words are the key, and whose outcomes follow. */
@unmanaged
export class Step extends Record {
  key: u64;

  @inline get flags(): u32 {
    return this.firstNote;
  }

  @inline get count(): i32 {
    return this.secondNote;
  }

  /** Steps do not nest, so the depth is free to hold this. */
  @inline get footprint(): Value {
    return this.depth;
  }

  @inline outcome(index: i32): Outcome {
    return Outcome.at(changetype<usize>(this) + offsetof<Step>(), index);
  }
}

let unaccountedBytes: u32 = 0;
/** Holds the latest step that the cache had no room for. */
let uncached = changetype<Vector<u32>>(0);
let soloCandidates = changetype<Vector<u64>>(0);

export function attachStepCache(): void {
  unaccountedBytes = 0;
  uncached = Vector.create<u32>();
  soloCandidates = Vector.create<u64>();
}

export function flushSoloCandidates(): void {
  SharedList.named<u64>(ListName.SoloCandidates).absorb(soloCandidates);
}

function descends(world: u32, context: Context, outcome: Outcome): bool {
  if (outcome.flags & OutcomeFlag.Failed) return false;
  // These outcomes change other contexts, whose ages are not known here.
  if (effectOf(outcome.effects, Effect.Started) || effectOf(outcome.effects, Effect.Written)) return false;
  if (!outcome.context) return true;
  const age = Context.of(outcome.context).age;
  return age > context.age || (age === context.age && outcome.world > world);
}

function summarise(world: u32, context: Context): u32 {
  let flags: u32 = StepFlag.Settles;
  for (let i = 0; i < outcomeCount(); i++) {
    const outcome = Outcome.at(outcomes.data, i);
    const unsettled =
      outcome.context !== 0 && (Context.of(outcome.context).marks & (Mark.Exclusive | Mark.Fresh)) !== 0;
    const notable = outcome.flags & (OutcomeFlag.Failed | OutcomeFlag.Diverged | OutcomeFlag.Local);
    if (unsettled || notable !== OutcomeFlag.Local) flags &= ~StepFlag.Settles;
    if (descends(world, context, outcome)) flags |= StepFlag.Descends;
    if (outcome.flags & OutcomeFlag.Diverged) flags |= StepFlag.Diverges;
    if (outcome.flags & OutcomeFlag.Idle) flags |= StepFlag.Idles;
    if (effectOf(outcome.effects, Effect.Printed)) raiseTally(Tally.Printed);
  }
  return flags;
}

function hasRoom(bytes: u32): bool {
  const used = AtomicWord.of(Shared.StepCacheBytes);
  if (used.value > AtomicWord.of(Shared.MemoryEnd).value / MEMORY_SHARE) return false;
  unaccountedBytes += bytes;
  if (unaccountedBytes >= ACCOUNTING_BATCH) {
    used.add(unaccountedBytes);
    unaccountedBytes = 0;
  }
  return true;
}

function compute(key: u64, world: u32, handle: Value, view: Value): Step {
  const context = Context.of(handle);
  let flags: u32 = StepFlag.NeedsView;
  let footprint: Value = 0;
  if (computeOutcomes(world, handle, view)) {
    footprint = sealFootprint();
    flags = summarise(world, context) | (hasPlainAccess(footprint) ? StepFlag.PlainAccess : 0);
    const mayBeBusy = outcomes.length > 0 && !(flags & (StepFlag.Descends | StepFlag.Idles));
    if (
      mayBeBusy &&
      Settings.on(Setting.CheckBusyWaiting) &&
      !context.hasStatus(Status.Initialising | Status.Predicate)
    ) {
      soloCandidates.push(Hash.pair(world, handle));
    }
  } else outcomes.clear();

  const outcomeBytes = outcomes.length * sizeof<u32>();
  const isCached = hasRoom(offsetof<Step>() + outcomeBytes);
  if (!isCached) uncached.reserve(offsetof<Step>() / sizeof<u32>() + outcomes.length);
  const step = changetype<Step>(isCached ? createKeyed(key, outcomeBytes).handle : <u32>uncached.data);
  step.firstNote = flags;
  step.secondNote = outcomeCount();
  step.depth = footprint;
  changetype<Words>(step.outcome(0)).copyFrom(outcomes.words, outcomes.length);
  return isCached ? changetype<Step>(RecordTable.named(TableName.Steps).publish(Hash.ofKey(key), step)) : step;
}

/** A step is valid until the next is asked for. */
export class Steps {
  @inline static of(world: u32, context: Value): Step {
    const key = Hash.pair(world, context);
    const cached = RecordTable.named(TableName.Steps).findKey(key);
    return cached ? changetype<Step>(cached) : compute(key, world, context, 0);
  }

  static viewing(world: u32, context: Value, view: Value): Step {
    const key = Hash.pair(view, context | VIEWED);
    const cached = RecordTable.named(TableName.Steps).findKey(key);
    return cached ? changetype<Step>(cached) : compute(key, world, context, view);
  }
}
