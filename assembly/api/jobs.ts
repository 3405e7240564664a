// The work that the host hands out, and what it reads of the results.

import { Finding, Job, ListName } from '../../isa/protocol';
import { growRegion } from '../analysis/bottom';
import { collectDomain, finishInducting, induct } from '../analysis/induction';
import { probe } from '../analysis/probe';
import { connectStates, numberStates } from '../analysis/state-graph';
import { Loops } from '../machine/loop-detector';
import { KeyList } from '../memory/key-list';
import { AtomicLong, AtomicWord, Shared } from '../memory/layout';
import { seedCone, widenCone } from '../search/cone';
import { exploreState, finishExploring } from '../search/explore';
import { FarTable } from '../search/far-table';
import { NO_LEVEL, setFindingLevel } from '../search/findings';
import { NearTable } from '../search/near-table';
import { State } from '../search/state';
import { admitBacklog, locateTable, readmit, rehash, rehashBacklog, stateLog } from '../search/state-store';
import { weigh } from '../symmetry/orbits';

/** A call returns after this many jumps of the interpreter, so that the host stays responsive. */
const EFFORT_PER_CALL: u32 = 1 << 17;
const NODES_PER_CALL = 1 << 12;

function workOn(job: Job, index: u64, level: i32, finding: Finding): void {
  switch (job) {
    case Job.Expand:
      exploreState(index);
      break;
    case Job.ProbeStates:
    case Job.ProbeSoloRuns:
      probe(index, job === Job.ProbeSoloRuns);
      break;
    case Job.SeedCone:
      seedCone(index, finding);
      break;
    case Job.WidenCone:
      widenCone(index, level);
      break;
    case Job.CollectDomain:
      collectDomain(index);
      break;
    case Job.WeighStates:
      weigh(stateLog()[index], 0);
      break;
    case Job.Induct:
      induct(<u32>index);
  }
}

/** Works on the indexes from `first` up to `end`, and returns how far it got. */
export function work(job: Job, first: f64, end: f64, level: i32, finding: Finding): f64 {
  const from = <u64>first;
  const to = <u64>end;
  locateTable();
  if (job === Job.RegrowShards) {
    FarTable.regrow(from);
    return first + 1;
  }
  if (job === Job.ClearTable) NearTable.clear(<u32>from, <u32>to);
  else if (job === Job.Rehash) rehash(from, to);
  else if (job === Job.Readmit) readmit(from, to);
  else if (job === Job.NumberStates) numberStates(<u32>from, <u32>to);
  else if (job === Job.ConnectStates) connectStates(<u32>from, <u32>to);
  else {
    const effort = Loops.effort;
    let index = from;
    setFindingLevel(job === Job.Expand ? level : NO_LEVEL);
    while (index < to && Loops.effort - effort < EFFORT_PER_CALL) workOn(job, index++, level, finding);
    setFindingLevel(NO_LEVEL);
    if (job === Job.Expand) finishExploring();
    if (job === Job.Induct) finishInducting();
    return <f64>index;
  }
  return end;
}

/** Each worker must call this once it finds no more of a job to take. */
export function leaveJob(job: Job): void {
  if (job === Job.Rehash) rehashBacklog();
  else admitBacklog();
}

/** Builds a little more of the region's graph, and says whether there is more to come. */
export function extendRegion(isSolo: bool): bool {
  for (let i = 0; i < NODES_PER_CALL; i++) {
    if (!growRegion(isSolo)) return false;
  }
  return true;
}

/** The table takes it in when it is first filled from the log. */
export function addInitialState(key: u64, index: f64, maxStates: f64): void {
  AtomicLong.of(Shared.MaxStates).value = <u64>index + <u64>maxStates;
  stateLog().clear(<u64>index);
  stateLog().push(key);
}

export function listLength(name: ListName): f64 {
  return <f64>KeyList.named(name).length;
}

export function listItem(name: ListName, index: f64): u64 {
  return KeyList.named(name)[<u64>index];
}

export function clearList(name: ListName): void {
  KeyList.named(name).clear();
}

export function worldOfState(key: u64): u32 {
  return State.world(key);
}

export function firstBrokenIndex(): u32 {
  return AtomicWord.of(Shared.FirstBrokenIndex).value;
}

export function resetBrokenIndex(count: u32): void {
  AtomicWord.of(Shared.FirstBrokenIndex).value = count;
}
