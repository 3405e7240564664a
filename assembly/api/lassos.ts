// The search for lassos, and what the host reads of one.

import { beginClaims } from '../analysis/claim';
import { beginFairCycles } from '../analysis/fair-cycles';
import { Lasso } from '../analysis/lasso';
import { beginObligations } from '../analysis/obligations';
import { beginViability } from '../analysis/viability';

/** Call once the state graph is built. */
export function beginLiveness(): void {
  beginObligations();
  beginClaims();
  beginFairCycles();
  beginViability();
}

export function lassoLength(): i32 {
  return Lasso.states.length;
}

export function lassoPrefix(): i32 {
  return Lasso.prefix;
}

export function lassoState(edge: i32): u64 {
  return Lasso.states[edge];
}

export function lassoActor(edge: i32): i32 {
  return Lasso.actors[edge];
}
