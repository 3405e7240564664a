// A state is viable if some fair execution through it meets the conditions and assumptions. A property
// says nothing about the others, so it holds in vain if its premise is true in those alone.

import { BulkVector } from '../memory/bulk-vector';
import { Value } from '../values/value';
import { Claim, claimNothing } from './claim';
import { Components } from './components';
import { findFairComponents, isInFairComponent } from './fair-cycles';
import { Mark, Obligations } from './obligations';
import { StateGraph } from './state-graph';

let components = changetype<Components>(0);
let viableComponents = changetype<BulkVector<u8>>(0);
let viableStates = changetype<BulkVector<u8>>(0);

export function beginViability(): void {
  components = Components.create();
  viableComponents = BulkVector.create<u8>();
  viableStates = BulkVector.create<u8>();
}

/** Starts afresh, for the obligations that are tracked now. This replaces the claim. */
export function clearViable(): void {
  claimNothing();
  components.find(Obligations.graph);
  viableComponents.zero(components.count);
  viableStates.zero(StateGraph.current.graph.size);
}

/** Adds one way to meet the conditions: see `findFairComponents`. */
export function addViable(forEver: Value, recurring: Value): void {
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

/** Whether a viable state raises the claim. */
export function isRaisedViably(): bool {
  for (let state = 0; state < viableStates.length; state++) {
    for (let lane = 0; viableStates[state] && lane < Claim.lanes; lane++) {
      if (Claim.mark(state, lane) & Mark.Raises) return true;
    }
  }
  return false;
}
