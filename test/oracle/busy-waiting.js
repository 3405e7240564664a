// Busy waiting: a thread runs alone, while the others stay where they are.

import { bottomComponents, components, graphFrom } from './graph.js';
import { Machine, memoryOf } from './machine.js';

/** Whether every cycle of a bottom component changes memory, and there is one. */
function isBusy(component) {
  const isQuiet = (part) => part.length > 1 || part[0].next.includes(part[0]);
  const memories = [...new Set(component.map(({ state }) => memoryOf(state)))];
  const withMemory = (memory) => component.filter(({ state }) => memoryOf(state) === memory);
  return memories.length > 1 && !memories.some((memory) => components(withMemory(memory)).some(isQuiet));
}

const aloneAt = (machine, position) => ({
  key: (state) => `${state.threads[position] && machine.textOf(state.threads[position])} in ${machine.key(state)}`,
  steps: (state) => (state.threads[position] ? machine.stepsOf(state, position) : []),
});

/** Whether some thread, alone, can get into such a component. Only states on a cycle of the whole graph can be in one. */
export function hasBusyWaiting(machine, nodes) {
  const cleared = new Set();
  function getsBusy(start, position) {
    const { key, steps } = aloneAt(machine, position);
    const future = graphFrom(start, { key, steps: (state) => (cleared.has(key(state)) ? [] : steps(state)) });
    for (const { state } of future) cleared.add(key(state));
    return bottomComponents(future).some((component) => isBusy(component));
  }
  return components(nodes)
    .flatMap((component) => (component.length > 1 ? component : []))
    .filter(({ state }) => Machine.isSettled(state))
    .some(({ state }) => machine.movers(state).some((position) => getsBusy(state, position)));
}

/** A reduced search ignores dead variables, so its trace may end a round before their values settle. */
export function isBoundToBeBusy(machine, state, position) {
  const future = graphFrom(state, aloneAt(machine, position));
  return bottomComponents(future).every((component) => isBusy(component));
}
