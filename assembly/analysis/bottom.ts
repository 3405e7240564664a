// Finds the bottom components that are more than one state, for two checks.
//
// Termination asks for those of the state graph. Busy waiting asks for those of the graph in which one
// thread runs alone; that is the state graph again, from the states of `search/solo.ts`. Only what is reachable
// from the states that survive `probe.ts`, usually nothing, is ever stored as a graph. That is the region.

import { ListName } from '../../isa/protocol';
import { Badge } from '../machine/context';
import { onAttach } from '../memory/attach';
import { KeyIndex } from '../memory/key-index';
import { SharedList } from '../memory/shared-list';
import { Activity } from '../search/endings';
import { isStillSolo } from '../search/solo';
import { State } from '../search/state';
import { Successors } from '../search/successors';
import { Components, everyEdge } from './components';
import { Graph } from './graph';

let successors = changetype<Successors>(0);

export class Region {
  static states: KeyIndex = changetype<KeyIndex>(0);
  static graph: Graph = changetype<Graph>(0);
  static components: Components = changetype<Components>(0);

  @inline static worldOf(node: i32): u32 {
    return State.world(Region.states.keys[node]);
  }

  @inline static isExclusive(node: i32): bool {
    return (State.badges(Region.states.keys[node]) & Badge.Exclusive) !== 0;
  }
}

onAttach((): void => {
  successors = Successors.create(true);
  Region.states = KeyIndex.create();
  Region.graph = Graph.create();
  Region.components = Components.create();
});

export function beginRegion(): void {
  const survivors = SharedList.named<u64>(ListName.Results);
  Region.states.clear();
  Region.graph.clear();
  for (let i: u32 = 0; i < survivors.length; i++) Region.states.add(survivors[i]);
}

/** Stores the edges of one more state that the survivors reach. False once there is none. */
export function growRegion(isSolo: bool): bool {
  const graph = Region.graph;
  if (graph.size === Region.states.size) return false;
  const key = Region.states.keys[graph.size];
  successors.clear();
  if (!isSolo || isStillSolo(key)) successors.expand(key);
  for (let i = 0; i < successors.keys.length; i++) graph.targets.push(Region.states.add(successors.keys[i]));
  graph.finishNode();
  return true;
}

function activityIn(component: i32): Activity {
  const components = Region.components;
  const first = components.firstMember(component);
  for (let i = first + 1; i < components.endMember(component); i++) {
    if (Region.worldOf(components.members[i]) !== Region.worldOf(components.members[first])) return Activity.Memory;
  }
  return components.endMember(component) - first > 1 ? Activity.Threads : Activity.None;
}

/** Shows `judge` each bottom component in which something goes on. The search has judged the others. */
export function judgeBottomComponents(judge: (component: i32, activity: Activity) => void): void {
  Region.components.find(Region.graph, everyEdge);
  for (let component = 0; component < Region.components.count; component++) {
    const activity = activityIn(component);
    if (activity !== Activity.None && Region.components.isBottom(Region.graph, component)) judge(component, activity);
  }
}
