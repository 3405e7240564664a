// What the host reads of a lasso.

import { Lasso } from '../analysis/fair-cycles';
import { stateLog } from '../search/state-store';

export function lassoLength(): i32 {
  return Lasso.nodes.length;
}

export function lassoPrefix(): i32 {
  return Lasso.prefix;
}

export function lassoState(edge: i32): u64 {
  return stateLog()[Lasso.nodes[edge]];
}

export function lassoActor(edge: i32): u32 {
  return Lasso.actors[edge];
}
