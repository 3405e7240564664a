// A step is a function of a world and a context, so each is computed once and shared by all workers.
//
// The search is bound by cache misses, so the layout keeps them few. Each world has a small row, in which
// all threads of a state find their steps. An entry is 8 bytes: the step, and the world that it leads to.
// Steps name that world only as "the other one", which leaves few enough to stay in the processor's cache.
// A step that looks at other threads is entered a second time, in the row of the view that it saw.
//
// Rows have no locks. Two workers may overwrite each other's entry, and the step is then computed again.

import { ListName, OutcomeFlag, Setting, Status, Tally } from '../../isa/protocol';
import { Kind } from '../../isa/values';
import { Badge, Context } from '../machine/context';
import { Effect, effectOf } from '../machine/effects';
import { stepRowOf } from '../machine/world';
import { onAttach } from '../memory/attach';
import { Hash } from '../memory/hash';
import { allocateAligned } from '../memory/heap';
import { KeyList } from '../memory/key-list';
import { AtomicWord, raiseTally, Settings, Shared } from '../memory/layout';
import { Record } from '../memory/record';
import { Slots } from '../memory/slots';
import { Vector } from '../memory/vector';
import { Identities } from '../symmetry/identities';
import { internRecord } from '../values/intern';
import { Value } from '../values/value';
import { mayBeRefused } from '../window/bound';
import { hasPlainAccess, sealFootprint } from './footprint';
import { computeOutcomes, Outcome, outcomeCount, outcomes } from './outcomes';
import { loneState } from './solo';

/** The cache stops growing at this share of the memory, so that the states come first. */
const MEMORY_SHARE: u32 = 6;
const ACCOUNTING_BATCH: u32 = 1 << 16;
const FIRST_ROW_BITS: u32 = 3;
/** A row grows when an entry finds no room this close to its place. */
const MAX_PROBES: u32 = 6;

/** No world has either number. */
const SAME_WORLD: u32 = 0;
const OTHER_WORLD: u32 = u32.MAX_VALUE;

export enum StepFlag {
  NeedsView = 1,
  /** Some outcome leads to a state of lower rank: see `analysis/rank.ts`. */
  Descends = 2,
  /** Every outcome is invisible, and leaves the thread ended or at an ordinary break. */
  Settles = 4,
  PlainAccess = 8,
  Diverges = 16,
  Idles = 32,
  /** Alone, the thread may be at the lowest state of a bottom component: see `analysis/bottom.ts`. */
  MayBeBusy = 64,
  ChangesMemory = 128,
}

/** A record whose words are these fields and then the outcomes. */
@unmanaged
export class Step extends Record {
  context: Value;
  flags: u32;
  footprint: Value;
  count: i32;

  @inline outcome(index: i32): Outcome {
    return Outcome.at(changetype<usize>(this) + offsetof<Step>(), index);
  }
}

const HEADER_WORDS: i32 = offsetof<Record>() / sizeof<u32>();
const STEP_WORDS: i32 = offsetof<Step>() / sizeof<u32>();

let unaccountedBytes: u32 = 0;
/** The latest step computed, laid out as a record. It serves as one when the cache has no room. */
let draft = changetype<Vector<u32>>(0);
let soloCandidates = changetype<Vector<u64>>(0);

onAttach((): void => {
  unaccountedBytes = 0;
  draft = Vector.create<u32>();
  soloCandidates = Vector.create<u64>();
});

export function flushSoloCandidates(): void {
  KeyList.named(ListName.SoloCandidates).absorb(soloCandidates);
}

function descends(world: u32, context: Context, outcome: Outcome): bool {
  if (outcome.flags & OutcomeFlag.Failed) return false;
  // These outcomes change other contexts, whose ages are not known here.
  if (effectOf(outcome.effects, Effect.Started) || effectOf(outcome.effects, Effect.Written)) return false;
  if (!outcome.context) return true;
  if (mayBeRefused(context.handle, outcome.context)) return false;
  const age = Context.of(outcome.context).age;
  // A renaming keeps the ages, but not the world.
  return age > context.age || (age === context.age && outcome.world > world && !Identities.exist);
}

function summarise(world: u32, context: Context): u32 {
  let flags: u32 = StepFlag.Settles;
  for (let i = 0; i < outcomeCount(); i++) {
    const outcome = Outcome.at(outcomes.data, i);
    const unsettled =
      outcome.context !== 0 && (Context.of(outcome.context).badges & (Badge.Exclusive | Badge.Fresh)) !== 0;
    const notable = outcome.flags & (OutcomeFlag.Failed | OutcomeFlag.Diverged | OutcomeFlag.Local);
    if (unsettled || notable !== OutcomeFlag.Local) flags &= ~StepFlag.Settles;
    if (descends(world, context, outcome)) flags |= StepFlag.Descends;
    if (outcome.flags & OutcomeFlag.Diverged) flags |= StepFlag.Diverges;
    if (outcome.flags & OutcomeFlag.ChangesMemory) flags |= StepFlag.ChangesMemory;
    if (outcome.flags & OutcomeFlag.Idle) flags |= StepFlag.Idles;
    if (effectOf(outcome.effects, Effect.Printed)) raiseTally(Tally.Printed);
  }
  return flags;
}

function account(bytes: u32): void {
  unaccountedBytes += bytes;
  if (unaccountedBytes < ACCOUNTING_BATCH) return;
  AtomicWord.of(Shared.StepCacheBytes).add(unaccountedBytes);
  unaccountedBytes = 0;
}

function draftStep(world: u32, handle: Value, view: Value): Step {
  const context = Context.of(handle);
  const isKnown = computeOutcomes(world, handle, view, Settings.get(Setting.SearchManner));
  if (!isKnown) outcomes.clear();
  draft.reserve(STEP_WORDS);
  draft.length = STEP_WORDS;
  draft.append(outcomes.words, outcomes.length);
  const step = changetype<Step>(draft.data);
  step.context = handle;
  step.count = outcomeCount();
  step.footprint = isKnown ? sealFootprint() : 0;
  step.flags = isKnown ? summarise(world, context) : StepFlag.NeedsView;
  if (hasPlainAccess(step.footprint)) step.flags |= StepFlag.PlainAccess;

  const mayBeBusy = step.count > 0 && !(step.flags & (StepFlag.Descends | StepFlag.Idles));
  if (
    mayBeBusy &&
    Settings.on(Setting.CheckBusyWaiting) &&
    !context.hasStatus(Status.Initialising | Status.Predicate)
  ) {
    // With observers the run depends on the other threads too, so the search lists it for each state.
    if (Settings.on(Setting.HasObservers)) step.flags |= StepFlag.MayBeBusy;
    else soloCandidates.push(loneState(world, handle));
  }

  Steps.otherWorld = 0;
  for (let i = 0; i < step.count; i++) {
    const outcome = step.outcome(i);
    if (outcome.world !== world && !Steps.otherWorld) Steps.otherWorld = outcome.world;
    if (outcome.world === world) outcome.world = SAME_WORLD;
    else if (outcome.world === Steps.otherWorld) outcome.world = OTHER_WORLD;
  }
  return step;
}

function tryToEnter(row: Slots, entry: u64): bool {
  const home = Hash.ofHandle(changetype<Step>(<u32>entry).context);
  for (let probe: u32 = 0; probe < MAX_PROBES; probe++) {
    if (row.entry(home + probe)) continue;
    atomic.store<u64>(row.address(home + probe), entry);
    return true;
  }
  return false;
}

function enter(holder: AtomicWord, entry: u64): void {
  for (let row = changetype<Slots>(holder.settled); !row.exists || !tryToEnter(row, entry); ) {
    const sizeBits = row.exists ? row.sizeBits + 1 : FIRST_ROW_BITS;
    const grown = Slots.at(allocateAligned(sizeof<u64>() << sizeBits), sizeBits);
    account(sizeof<u64>() << sizeBits);
    for (let i: u32 = 0; row.exists && i <= row.mask; i++) {
      if (row.entry(i)) tryToEnter(grown, row.entry(i));
    }
    holder.value = changetype<u32>(grown);
    row = grown;
  }
}

function accountForStep(record: Record): bool {
  account((HEADER_WORDS + record.length) * sizeof<u32>());
  return true;
}

function compute(holder: AtomicWord, world: u32, context: Value, view: Value): Step {
  const drafted = draftStep(world, context, view);
  if (AtomicWord.of(Shared.StepCacheBytes).settled > AtomicWord.of(Shared.MemoryEnd).settled / MEMORY_SHARE)
    return drafted;
  const step = internRecord(Kind.Internal, drafted.words, draft.length - HEADER_WORDS, accountForStep);
  enter(holder, Hash.pair(step, Steps.otherWorld));
  return changetype<Step>(step);
}

/** A step is valid until the next is asked for. */
export class Steps {
  static otherWorld: u32 = 0;

  /** Where an outcome of the latest step leads from `world`. */
  @inline static worldAfter(world: u32, outcome: Outcome): u32 {
    return select<u32>(
      world,
      select<u32>(Steps.otherWorld, outcome.world, outcome.world === OTHER_WORLD),
      outcome.world === SAME_WORLD,
    );
  }

  /** `holder` is the word that points to the row of the world, or of the view if there is one. */
  @inline static inRow(holder: AtomicWord, world: u32, context: Value, view: Value): Step {
    const row = changetype<Slots>(holder.settled);
    const home = Hash.ofHandle(context);
    let found: u32 = 0;
    for (let probe: u32 = 0; row.exists && probe < MAX_PROBES; probe++) {
      const entry = row.entry(home + probe);
      if (!entry) break;
      if (changetype<Step>(<u32>entry).context !== context) continue;
      Steps.otherWorld = <u32>(entry >> 32);
      found = <u32>entry;
      break;
    }
    return found ? changetype<Step>(found) : compute(holder, world, context, view);
  }

  static of(world: u32, context: Value): Step {
    return Steps.inRow(stepRowOf(world), world, context, 0);
  }

  static viewing(world: u32, context: Value, view: Value): Step {
    return Steps.inRow(changetype<AtomicWord>(view + offsetof<Record>('firstNote')), world, context, view);
  }
}
