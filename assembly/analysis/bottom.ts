// Finds the bottom components that are more than one state, for two checks.
//
// Termination asks for those of the state graph. Busy waiting asks for those of the graph in which one
// thread runs alone; that is the state graph again, from the states of `search/solo.ts`. In both, the search
// has listed the states with no edge to a lower rank. All workers probe these for a short path downwards,
// and only what is reachable from the survivors, usually nothing, is ever stored as a graph.

import { Finding, ListName } from '../../isa/protocol';
import { Badge } from '../machine/context';
import { KeyIndex } from '../memory/key-index';
import { SharedList } from '../memory/shared-list';
import { Activity, judgeEnding } from '../search/endings';
import { record } from '../search/findings';
import { isStillSolo } from '../search/solo';
import { State } from '../search/state';
import { Successors } from '../search/successors';
import { Components, everyEdge } from './components';
import { Graph } from './graph';
import { isBelowReference, setReference } from './rank';

/** Each candidate earns a worker this many expansions to spend on probes, so that they stay linear in all. */
const CREDIT_PER_PROBE = 64;
const INITIAL_CREDIT = 1 << 16;

let successors = changetype<Successors>(0);
let region = changetype<KeyIndex>(0);
let graph = changetype<Graph>(0);
let components = changetype<Components>(0);
let quietComponents = changetype<Components>(0);
let credit: i64 = 0;

export function attachBottom(): void {
  successors = Successors.create(true);
  region = KeyIndex.create();
  graph = Graph.create();
  components = Components.create();
  quietComponents = Components.create();
  credit = INITIAL_CREDIT;
}

function expand(key: u64, isSolo: bool): void {
  successors.clear();
  if (!isSolo || isStillSolo(key)) successors.expand(key);
}

function worldOf(node: i32): u32 {
  return State.world(region.keys[node]);
}

function changesMemory(): bool {
  for (let node = 1; node < region.size; node++) {
    if (worldOf(node) !== worldOf(0)) return true;
  }
  return false;
}

/** Whether a state may be the lowest of a bottom component that matters. */
function survives(key: u64, isSolo: bool): bool {
  setReference(key);
  region.clear();
  region.add(key);
  credit += CREDIT_PER_PROBE;
  for (let node = 0; node < region.size; node++) {
    if (--credit < 0) return true;
    if (isSolo && !isStillSolo(region.keys[node])) return false;
    expand(region.keys[node], isSolo);
    for (let i = 0; i < successors.keys.length; i++) {
      const size = region.size;
      if (region.add(successors.keys[i]) === size && isBelowReference(successors.keys[i])) return false;
    }
  }
  return !isSolo || changesMemory();
}

export function probe(index: u32, isSolo: bool): void {
  const key = SharedList.named<u64>(isSolo ? ListName.SoloCandidates : ListName.Candidates)[index];
  if (survives(key, isSolo)) SharedList.named<u64>(ListName.Results).push(key);
}

export function beginRegion(): void {
  const survivors = SharedList.named<u64>(ListName.Results);
  region.clear();
  graph.clear();
  for (let i: u32 = 0; i < survivors.length; i++) region.add(survivors[i]);
}

/** Stores the edges of one more state that the survivors reach. False once there is none. */
export function growRegion(isSolo: bool): bool {
  if (graph.size === region.size) return false;
  expand(region.keys[graph.size], isSolo);
  for (let i = 0; i < successors.keys.length; i++) graph.targets.push(region.add(successors.keys[i]));
  graph.finishNode();
  return true;
}

function activityIn(component: i32): Activity {
  const first = components.firstMember(component);
  for (let i = first + 1; i < components.endMember(component); i++) {
    if (worldOf(components.members[i]) !== worldOf(components.members[first])) return Activity.Memory;
  }
  return components.endMember(component) - first > 1 ? Activity.Threads : Activity.None;
}

function isExclusive(node: i32): bool {
  return (State.badges(region.keys[node]) & Badge.Exclusive) !== 0;
}

function judgeComponent(component: i32, activity: Activity): void {
  let hasSettledState = false;
  for (let i = components.firstMember(component); i < components.endMember(component); i++) {
    if (!isExclusive(components.members[i])) hasSettledState = true;
  }
  for (let i = components.firstMember(component); i < components.endMember(component); i++) {
    const node = components.members[i];
    if (!hasSettledState || !isExclusive(node)) judgeEnding(region.keys[node], activity);
  }
}

function isQuiet(from: i32, to: i32): bool {
  return worldOf(from) === worldOf(to);
}

/** A thread waits busily if it cannot get out by itself, and cannot go round without changing memory. */
function judgeSoloComponent(component: i32): void {
  for (let i = components.firstMember(component); i < components.endMember(component); i++) {
    const node = components.members[i];
    for (let edge = graph.firstEdge(node); edge < graph.endEdge(node); edge++) {
      if (quietComponents.of(graph.targets[edge]) === quietComponents.of(node)) return;
    }
  }
  for (let i = components.firstMember(component); i < components.endMember(component); i++) {
    const node = components.members[i];
    if (!isExclusive(node)) record(Finding.BusyWait, region.keys[node]);
  }
}

export function judgeRegion(isSolo: bool): void {
  components.find(graph, everyEdge);
  if (isSolo) quietComponents.find(graph, isQuiet);
  for (let component = 0; component < components.count; component++) {
    const activity = activityIn(component);
    // The search has judged the single states.
    if (activity === Activity.None || !components.isBottom(graph, component)) continue;
    if (isSolo) judgeSoloComponent(component);
    else judgeComponent(component, activity);
  }
}
