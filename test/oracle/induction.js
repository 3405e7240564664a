// The invariance rule, by trying every state of the domain until the domain is closed.

import { graphFrom } from './graph.js';
import { Machine } from './machine.js';
import { keysOf, valueAt, withPart } from './values.js';

/** The addresses of the numbers in a value whose shape never changes. */
const leavesOf = (value) =>
  typeof value === 'number'
    ? [[]]
    : Object.entries(value).flatMap(([key, part]) =>
        leavesOf(part).map((rest) => [Array.isArray(value) ? Number(key) : key, ...rest]),
      );

const combinations = (lists) =>
  lists.reduce((all, list) => all.flatMap((some) => list.map((one) => [...some, one])), [[]]);

/** The predicate is a list of clauses, and a clause a list of claims of which one must hold. */
export const meets = (machine, predicate, state) =>
  predicate.every((clause) => clause.some((claim) => machine.satisfies(state, claim)));

/** A step runs on through its choices. */
function successorsOf(machine, start) {
  return machine.steps(start).flatMap(({ state }) => (Machine.isSettled(state) ? state : successorsOf(machine, state)));
}

/** Returns { invariant, inductive, grew }, or undefined for a domain of more than `limit` states. */
export function decideInduction(machine, { predicate, domain }, limit) {
  const { program } = machine;
  const holds = (state) => meets(machine, predicate, state);
  const reachable = graphFrom(machine.start, machine, limit)
    ?.map(({ state }) => state)
    .filter(Machine.isSettled);
  if (!reachable) return undefined;
  if (!reachable.every(holds)) return { invariant: false, inductive: false };

  const cells = leavesOf(program.shared);
  const values = cells.map(() => new Set());
  const contexts = program.threads.map(() => new Map([[null, null]]));
  function include({ memory, threads }) {
    for (const [i, cell] of cells.entries()) values[i].add(valueAt(memory, cell));
    for (const [i, thread] of threads.entries()) contexts[i].set(thread && machine.textOf(thread), thread);
  }
  reachable.forEach(include);
  for (const [cell, given] of Object.entries(domain)) {
    const address = `${keysOf(cell).map(({ name, operand }) => name ?? operand)}`;
    for (const value of given) values[cells.findIndex((one) => `${one}` === address)].add(value);
  }

  const sizeNow = () => [...values, ...contexts].reduce((product, { size }) => product * size, 1);
  const firstSize = sizeNow();
  for (let size = 0; size < sizeNow(); ) {
    size = sizeNow();
    if (size > limit) return undefined;
    const memories = combinations(values.map((set) => [...set])).map((digits) =>
      cells.reduce((memory, cell, i) => withPart(memory, cell, digits[i]), program.shared),
    );
    const crews = combinations(contexts.map((map) => [...map.values()]));
    const states = memories.flatMap((memory) => crews.map((threads) => ({ memory, threads })));
    const after = states.filter(holds).flatMap((state) => successorsOf(machine, state));
    if (!after.every(holds)) return { invariant: true, inductive: false, grew: size > firstSize };
    after.forEach(include);
  }
  return { invariant: true, inductive: true, grew: sizeNow() > firstSize, size: sizeNow() };
}
