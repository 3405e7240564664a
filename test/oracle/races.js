// Data races, straight from their definition.

import { Machine, memoryOf } from './machine.js';
import { DRAIN } from './step.js';
import { contains } from './values.js';

/** Those of the thread's next step, and the stores that wait in its buffer. */
function accessesOf(machine, state, position) {
  const thread = state.threads[position];
  const next = machine.canRun(thread) ? machine.move(state, position, 0).accesses : [];
  return [...next, ...thread.buffer.map((store) => ({ ...store, isBuffered: true }))]
    .filter(({ target }) => !machine.program.sequential.includes(target[0]))
    .map((access) => ({ ...access, position }));
}

/** The step of an access, unless it is a buffered store. After a store, those to its variable reach memory. */
function perform(machine, state, { position, target, writes, isBuffered }) {
  let last = isBuffered ? { state } : machine.move(state, position, 0, { runsOn: true });
  const waiting = () => last.state.threads[position]?.buffer.findIndex(({ address }) => address[0] === target[0]) ?? -1;
  while (writes && !last.failed && waiting() >= 0) last = machine.move(last.state, position, DRAIN - waiting());
  return last;
}

function commute(machine, start, one, other) {
  function outcome(first, second) {
    const halfway = perform(machine, start, first);
    const { state, failed } = halfway.failed ? halfway : perform(machine, halfway.state, second);
    const threads = [one, other].map(({ position }) => state.threads[position]);
    return !failed && `${memoryOf(state)} ${threads.map((thread) => thread && machine.describe(thread, true))}`;
  }
  // Harmony does not compare steps of which one ends at a choice.
  const chooses = (access) => {
    const { state, failed } = perform(machine, start, access);
    return !failed && !Machine.isSettled(state);
  };
  if (chooses(one) || chooses(other)) return true;
  const oneWay = outcome(one, other);
  return oneWay && oneWay === outcome(other, one);
}

/** A store to a part of what the other loads, or a deletion that moves what the other accesses. */
const disturbs = (store, other) =>
  (!other.writes && contains(other.target, store.target)) || contains(store.extent, other.target);

/** The stores that conflict with another thread's access in this state, and whether each conflict is a race. */
export function conflictsIn(machine, state) {
  if (!Machine.isSettled(state)) return [];
  const accesses = machine.movers(state).flatMap((position) => accessesOf(machine, state, position));
  const pairs = accesses.flatMap((store) => (store.writes ? accesses.map((other) => [store, other]) : []));
  return pairs.flatMap(([store, other]) => {
    if (store.position === other.position || (store.isAtomic && other.isAtomic)) return [];
    if (contains(store.target, other.target)) return { store, isDirect: true, isRace: true };
    return disturbs(store, other) ? { store, isDirect: false, isRace: !commute(machine, state, store, other) } : [];
  });
}

export const hasRace = (machine, state) => conflictsIn(machine, state).some(({ isRace }) => isRace);
