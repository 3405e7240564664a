// Exact counts, from the sizes of the orbits that a search has stored.

import { OrbitField } from '../../../isa/identities.js';
import { ListName } from '../../../isa/protocol.js';
import type { Core } from '../core/core.js';
import type { Value } from '../core/exports.js';
import { smallOf, type Values } from '../core/values.js';

export interface Counts {
  states: bigint;
  transitions: bigint;
}

/** The product of an optional list of small integers. */
export function product(values: Values, factors: Value): bigint {
  return values.words(factors).reduce((total, factor) => total * BigInt(smallOf(factor)), 1n);
}

/** `order` is the number of renamings. Every stored state must have been weighed. */
export function countOrbits({ wasm, values }: Core, order: bigint): Counts {
  const counts = { states: 0n, transitions: 0n };
  for (let i = 0; i < wasm.listLength(ListName.Orbits); i++) {
    const size = order / product(values, wasm.orbitField(i, OrbitField.Factors));
    counts.states += size * BigInt(wasm.orbitField(i, OrbitField.States));
    counts.transitions += size * BigInt(wasm.orbitField(i, OrbitField.Transitions));
  }
  return counts;
}
