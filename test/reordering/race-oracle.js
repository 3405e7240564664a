// Data races, from the axioms: in some execution, two conflicting accesses can complete one right after the other.

import { allPaths, historiesOf, isAcyclic, orderOf, product, stepOf } from './executions.js';

const isExempt = ({ order, isInterlock }) => isInterlock || Boolean(order);

function conflictsIn(paths, plain) {
  const accesses = paths.flatMap(({ events }) =>
    events.filter(({ kind, cell }) => kind !== 'N' && plain.includes(cell)),
  );
  const conflicts = (one, other) =>
    one.cell === other.cell && (one.kind === 'W' || other.kind === 'W') && !(isExempt(one) && isExempt(other));
  return accesses.flatMap((one) =>
    accesses.filter((other) => one.thread < other.thread && conflicts(one, other)).map((other) => [one, other]),
  );
}

/** Two steps can be neighbours just if making them one closes no cycle. */
function areNeighbours(order, [first, second]) {
  const joined = order.map((edge) => edge.map((step) => (step === second ? first : step)));
  return isAcyclic(joined.filter(([from, to]) => from !== to));
}

/** For each read-modify-write before a store, the two edges that keep the store from lying between its halves. */
function sidesOfExchanges(store, paths, memory) {
  if (store.kind !== 'W') return [];
  const { events } = paths[store.thread];
  const step = (event) => stepOf(event, memory);
  return events
    .slice(0, events.indexOf(store))
    .filter(({ pair }) => pair)
    .map((write) => [
      [step(write), step(store)],
      [step(store), step(write.pair)],
    ]);
}

const isLoadOfModification = (event, paths) =>
  event.kind === 'R' && (event.isExchange || paths[event.thread].events.some(({ pair }) => pair === event));

/** The edges that keep a load ahead of its thread's later loads of the same cell. */
function laterLoads(load, paths, memory) {
  const { events } = paths[load.thread];
  const later = events.slice(events.indexOf(load) + 1).filter(({ kind, cell }) => kind === 'R' && cell === load.cell);
  return load.kind === 'R' ? later.map((one) => [stepOf(load, memory), stepOf(one, memory)]) : [];
}

/**
 * `race`, `none`, or `departure` if every race needs what docs/hardware.md says is not checked: a store that overtakes
 * half of a read-modify-write, the load of one, or a load that a later one of its cell has overtaken.
 * Undefined if there is too much to try.
 */
export function decideRace(program, memory) {
  const candidates = allPaths(program, memory);
  if (!candidates) return undefined;
  let answer = 'none';
  for (const paths of product(candidates)) {
    const conflicts = conflictsIn(paths, program.plain);
    if (conflicts.length === 0) continue;
    for (const cells of historiesOf(paths)) {
      const order = orderOf(paths, cells, memory);
      if (!isAcyclic(order)) continue;
      for (const conflict of conflicts) {
        const steps = conflict.map((event) => stepOf(event, memory));
        if (!areNeighbours(order, steps)) continue;
        answer = 'departure';
        if (conflict.some((event) => isLoadOfModification(event, paths))) continue;
        const strict = [...order, ...conflict.flatMap((event) => laterLoads(event, paths, memory))];
        for (const sides of product(conflict.flatMap((event) => sidesOfExchanges(event, paths, memory))))
          if (areNeighbours([...strict, ...sides], steps)) return 'race';
      }
    }
  }
  return answer;
}
