// Addresses of shared memory, as the host reads them: the number of a variable, and then keys.

import { Kind, NONE, Tag } from '../../../isa/values.js';
import type { Value } from './exports.js';
import { hasTag, payloadOf, type Values } from './values.js';

const HOLDERS = [Kind.List, Kind.Roster, Kind.Dict, Kind.Set, Kind.Address];

/** The number of the variable that a value points into, if it is an address of shared memory. */
export function variableAt(values: Values, value: Value): number | undefined {
  if (!value || value === NONE || values.kind(value) !== Kind.Address) return undefined;
  const root = values.word(value, 0);
  return hasTag(root, Tag.Global) ? payloadOf(root) : undefined;
}

/** The variables that a value, or any part of it, points into. */
export function variablesBehind(values: Values, value: Value): number[] {
  const parts = new Set([value]);
  for (const part of parts) {
    if (!part || part === NONE || !HOLDERS.includes(values.kind(part))) continue;
    for (const word of values.words(part)) parts.add(word);
  }
  return [...new Set([...parts].flatMap((part) => variableAt(values, part) ?? []))];
}
