// A state is viable if some fair execution through it meets the conditions and assumptions. A property
// says nothing about the others, so it holds in vain if its premise is true in those alone.

import { Vector } from '../memory/vector';
import { Components, everyEdge } from './components';
import { findFairComponents, isInFairComponent } from './fair-cycles';
import { isRaisedIn, Obligations } from './obligations';
import { StateGraph } from './state-graph';

let components = changetype<Components>(0);
let viableComponents = changetype<Vector<u8>>(0);
let viableStates = changetype<Vector<u8>>(0);

export function beginViability(): void {
  components = Components.create();
  viableComponents = Vector.create<u8>();
  viableStates = Vector.create<u8>();
}

/** Starts afresh, for the obligations that are tracked now. */
export function clearViable(): void {
  components.find(Obligations.graph, everyEdge);
  viableComponents.zero(components.count);
  viableStates.zero(StateGraph.current.graph.size);
}

/** Adds one way to meet the conditions: see `findFairComponents`. */
export function addViable(forEver: u32, recurring: u32): void {
  findFairComponents(forEver, recurring);
  for (let node = 0; node < Obligations.graph.size; node++) {
    if (isInFairComponent(node)) viableComponents[components.of(node)] = 1;
  }
}

/** Adds all that leads to what has been added. Returns whether every beginning of an execution does. */
export function spreadViable(): bool {
  const graph = Obligations.graph;
  let isAllViable = true;
  for (let component = 0; component < components.count; component++) {
    for (let i = components.firstMember(component); i < components.endMember(component); i++) {
      const node = components.members[i];
      for (let edge = graph.firstEdge(node); edge < graph.endEdge(node); edge++)
        viableComponents[component] |= viableComponents[components.of(graph.targets[edge])];
    }
    if (!viableComponents[component]) isAllViable = false;
  }
  for (let node = 0; node < graph.size; node++)
    viableStates[Obligations.stateOf(node)] |= viableComponents[components.of(node)];
  return isAllViable;
}

export function isRaisedViably(bit: u32): bool {
  for (let state = 0; state < viableStates.length; state++) {
    if (viableStates[state] && isRaisedIn(state, bit)) return true;
  }
  return false;
}
