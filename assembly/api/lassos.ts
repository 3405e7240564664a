// What the host reads of the state graph and of a lasso in it.

import { Lasso } from '../analysis/fair-cycles';
import { StateGraph } from '../analysis/state-graph';

export function hasTooManyFairThreads(): bool {
  return StateGraph.hasTooManyThreads;
}

export function lassoLength(): i32 {
  return Lasso.nodes.length;
}

export function lassoPrefix(): i32 {
  return Lasso.prefix;
}

export function lassoState(edge: i32): u64 {
  return StateGraph.nodes.keys[Lasso.nodes[edge]];
}

export function lassoActor(edge: i32): u32 {
  return Lasso.actors[edge];
}
