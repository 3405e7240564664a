// Finds the bottom components that are more than one state, for two checks.
//
// Termination asks for those of the state graph. Busy waiting asks for those of the graph in which one
// thread runs alone; that is the state graph again, from the states of `search/solo.ts`. Only what is reachable
// from the states that survive `probe.ts`, usually nothing, is ever stored as a graph. That is the region.

import { ListName, OutcomeFlag } from '../../isa/protocol';
import { Badge } from '../machine/context';
import { onAttach } from '../memory/attach';
import { BulkVector } from '../memory/bulk-vector';
import { KeyIndex } from '../memory/key-index';
import { KeyList } from '../memory/key-list';
import { Activity } from '../search/endings';
import { isStillSolo } from '../search/solo';
import { State } from '../search/state';
import { StepFlag } from '../search/step-cache';
import { Successors } from '../search/successors';
import { Components } from './components';
import { Graph } from './graph';

let successors = changetype<Successors>(0);

export class Region {
  static states: KeyIndex = changetype<KeyIndex>(0);
  static graph: Graph = changetype<Graph>(0);
  static components: Components = changetype<Components>(0);
  /** For each node, the `Activity` of its edges. Nodes cannot tell it, since a renaming follows each edge. */
  static activities: BulkVector<u8> = changetype<BulkVector<u8>>(0);
  /** The same nodes, with the edges that leave memory as it is. */
  static quietGraph: Graph = changetype<Graph>(0);

  @inline static isExclusive(node: i32): bool {
    return (State.badges(Region.states.keys[node]) & Badge.Exclusive) !== 0;
  }
}

onAttach((): void => {
  successors = Successors.create(true);
  Region.states = KeyIndex.create();
  Region.graph = Graph.create();
  Region.components = Components.create();
  Region.activities = BulkVector.create<u8>();
  Region.quietGraph = Graph.create();
});

export function beginRegion(): void {
  const survivors = KeyList.named(ListName.Results);
  Region.states.clear();
  Region.graph.clear();
  Region.activities.clear();
  Region.quietGraph.clear();
  for (let i: u64 = 0; i < survivors.length; i++) Region.states.add(survivors[i]);
}

/** Stores the edges of one more state that the survivors reach. False once there is none. */
export function growRegion(isSolo: bool): bool {
  const graph = Region.graph;
  if (graph.size === Region.states.size) return false;
  const key = Region.states.keys[graph.size];
  successors.clear();
  let activity = Activity.None;
  if (!isSolo || isStillSolo(key)) {
    successors.expand(key);
    if (successors.leaves)
      activity = successors.stepFlags & StepFlag.ChangesMemory ? Activity.Memory : Activity.Threads;
  }
  for (let i = 0; i < successors.keys.length; i++) {
    graph.targets.push(Region.states.add(successors.keys[i]));
    if (isSolo && !(successors.outcomeFlags[i] & OutcomeFlag.ChangesMemory))
      Region.quietGraph.targets.push(graph.targets.last);
  }
  graph.finishNode();
  if (isSolo) Region.quietGraph.finishNode();
  Region.activities.push(<u8>activity);
  return true;
}

/** For a bottom component, within which all edges stay. */
function activityIn(component: i32): Activity {
  const components = Region.components;
  let activity = Activity.None;
  for (let i = components.firstMember(component); i < components.endMember(component); i++)
    activity = max<i32>(activity, Region.activities[components.members[i]]);
  return activity;
}

/** Shows `judge` each bottom component in which something goes on. The search has judged the others. */
export function judgeBottomComponents(judge: (component: i32, activity: Activity) => void): void {
  Region.components.find(Region.graph);
  for (let component = 0; component < Region.components.count; component++) {
    const activity = activityIn(component);
    if (activity !== Activity.None && Region.components.isBottom(Region.graph, component)) judge(component, activity);
  }
}
