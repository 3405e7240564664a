// Picks out the reorderings of an execution that another thread could tell.

import type { Value } from '../engine/core/exports.js';
import { type Access, isStore, NEVER } from './accesses.js';

export type Reordering = [earlier: Access, later: Access];

export const overlap = (a: Value[], b: Value[]): boolean => a.every((word, i) => i >= b.length || word === b[i]);

/** Whether memory puts `a` before `b`, an access of another thread. */
const conflicts = (a: Access, b: Access): boolean =>
  a.position !== b.position &&
  a.time < b.time &&
  (isStore(a) || isStore(b)) &&
  a.cells.some((cell) => b.cells.some((other) => overlap(cell, other)));

export const precedesInProgram = (a: Access, b: Access): boolean =>
  a.position === b.position && (b.passed.includes(a) || (a.time <= b.time && !a.passed.includes(b)));

/**
 * What an access passed that other threads then put after it. Such a pair lies on a cycle of conflicts and program order,
 * which no interleaving has (Shasha and Snir, 1988).
 */
function observedPassings(later: Access, accesses: Access[]): Access[] {
  const others = accesses.filter(({ position }) => position !== later.position);
  const reached = new Set(others.filter((other) => conflicts(later, other)));
  for (const from of reached) {
    for (const to of others) if (conflicts(from, to) || precedesInProgram(from, to)) reached.add(to);
  }
  return later.passed.filter(
    (earlier) => accesses.includes(earlier) && [...reached].some((other) => conflicts(other, earlier)),
  );
}

export function tellingReorderings(accesses: Access[], endsInFailure: boolean): Reordering[] {
  const pairs = (passings: (later: Access) => Access[]): Reordering[] =>
    accesses.flatMap((later) =>
      (later.passed.length > 0 ? passings(later) : []).map((one): Reordering => [one, later]),
    );
  const observed = pairs((later) => observedPassings(later, accesses));
  if (observed.length > 0 || endsInFailure) return observed;
  // An invariant sees a store that stands without an earlier one, and a race is with an access that is yet to come.
  const isSeen = (later: Access): boolean => accesses.some((other) => conflicts(later, other));
  return pairs((later) =>
    later.passed.filter((one) => one.time === NEVER && isStore(later) && (isStore(one) || isSeen(later))),
  );
}
