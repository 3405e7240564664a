// Expands a stretch of one level of the breadth-first search, and makes the checks that need one state only.

import { Finding, ListName, Setting, Tally } from '../../isa/protocol';
import { Badge, Context } from '../machine/context';
import { onAttach } from '../memory/attach';
import { KeyList } from '../memory/key-list';
import { addToTally, Settings, TableName } from '../memory/layout';
import { RecordTable } from '../memory/record-table';
import { Vector } from '../memory/vector';
import { BATCH } from '../memory/warming';
import { weigh } from '../symmetry/orbits';
import { Activity, demand, judgeEnding } from './endings';
import { record } from './findings';
import { hasRace } from './races';
import { soloState } from './solo';
import { State, unpackBag } from './state';
import { admit, publishStates, stateLog } from './state-store';
import { flushSoloCandidates, StepFlag } from './step-cache';
import { Successors, stepOf } from './successors';

let successors = changetype<Successors>(0);
/** States that may lie in a bottom component: see `analysis/rank.ts`. */
let candidates = changetype<Vector<u64>>(0);
let bag = changetype<Vector<u32>>(0);

onAttach((): void => {
  successors = Successors.create(false);
  candidates = Vector.create<u64>();
  bag = Vector.create<u32>();
});

function listSoloCandidates(key: u64): void {
  unpackBag(key, bag);
  for (let i = 0; i < bag.length; i++) {
    if (successors.isExclusive && !(Context.of(bag[i]).badges & Badge.Exclusive)) continue;
    if (!(stepOf(key, bag[i]).flags & StepFlag.MayBeBusy)) continue;
    const solo = soloState(State.world(key), bag, i);
    if (RecordTable.named(TableName.SoloStates).addKey(solo, 0)) KeyList.named(ListName.SoloCandidates).push(solo);
  }
}

export function exploreState(index: u64): void {
  const key = stateLog()[index];
  const transitions = successors.transitions;
  successors.expand(key);
  if (Settings.on(Setting.WeighsOrbits)) weigh(key, successors.transitions - transitions);
  const flags = successors.stepFlags;
  for (let findings = successors.findings; findings; findings &= findings - 1) record(ctz(findings), key);
  if (flags & StepFlag.Diverges) record(Finding.Divergence, key);
  if (flags & StepFlag.PlainAccess && hasRace(key, successors.accessors, successors.footprints))
    record(Finding.Race, key);
  if (flags & StepFlag.MayBeBusy) listSoloCandidates(key);
  if (Settings.on(Setting.Invariant) && !successors.isExclusive)
    demand(Setting.Invariant, key, Finding.BrokenInvariant);
  if (!(flags & StepFlag.Descends) && !successors.findings) {
    if (successors.leaves) candidates.push(key);
    else judgeEnding(key, Activity.None);
  }
  if (successors.keys.length >= BATCH) {
    admit(successors.keys);
    successors.clear();
  }
}

/** Hands what this worker has gathered to the others. */
export function finishExploring(): void {
  admit(successors.keys);
  successors.clear();
  publishStates();
  KeyList.named(ListName.Candidates).absorb(candidates);
  flushSoloCandidates();
  addToTally(Tally.Transitions, successors.transitions);
  successors.transitions = 0;
}
