// Leads-to properties under weak fairness. A property here is { premise, goal, conditions }: two tests of a state, and
// other such pairs that an execution must meet to count.

import { components, reach } from './graph.js';
import { DRAIN, INTERRUPT } from './step.js';

/** Under PSO a thread has a buffer for each cell. */
const bufferOf = ({ memory }, { number }, { address }) => `buffer ${number} ${memory === 'pso' ? address : ''}`;

/** Whose turn a step is: a thread's or a buffer's. An interrupt is nobody's. */
function moverOf({ program }, { thread, move, drained }) {
  if (move === INTERRUPT) return undefined;
  return move > DRAIN ? `${thread.number}` : bufferOf(program, thread, drained);
}

/** Those who are owed a turn. Waiting for another thread to choose is no excuse. */
function readyIn(machine, { threads }) {
  return threads
    .filter(Boolean)
    .flatMap((thread) => [
      ...(machine.canRun(thread) ? [`${thread.number}`] : []),
      ...machine.drainable(thread).map((i) => bufferOf(machine.program, thread, thread.buffer[i])),
    ]);
}

/** Whether it is fair to go round these states for ever by the steps `taken`. Without steps, the program has ended. */
export function isFair(machine, states, taken) {
  const movers = new Set(taken.map((step) => moverOf(machine, step)));
  const isExcused = (one) => states.some((state) => !readyIn(machine, state).includes(one));
  return readyIn(machine, states[0]).every((one) => movers.has(one) || isExcused(one));
}

/** Nothing is seen from within an atomic block. */
const isVisible = ({ threads }) => !threads.some((thread) => thread?.depth > 0);

/** Whether the goal is still owed after this state. */
export function owes(owed, { premise, goal }, state) {
  return isVisible(state) ? (owed || premise(state)) && !goal(state) : owed;
}

/** The graph again, where each node has `debts`: for each of the `pairs`, whether its goal is owed. */
function withDebts([start], pairs) {
  const copies = new Map();
  const product = [];
  function copyOf(node, debtsBefore) {
    const debts = pairs.map((pair, i) => owes(debtsBefore[i] ?? false, pair, node.state));
    if (!copies.has(node)) copies.set(node, {});
    copies.get(node)[debts] ??= product[product.push({ node, state: node.state, debts }) - 1];
    return copies.get(node)[debts];
  }
  copyOf(start, []);
  for (const copy of product) copy.next = copy.node.next.map((target) => copyOf(target, copy.debts));
  return product;
}

/** Whether a fair execution stays among `nodes` for ever, and keeps paying each debt but the first. */
function canStayIn(machine, nodes) {
  return components(nodes).some((component) => {
    const members = new Set(component);
    const taken = component.flatMap(({ node, next }) => node.steps.filter((_, i) => members.has(next[i])));
    const isPaid = (_, i) => i === 0 || component.some(({ debts }) => !debts[i]);
    return (
      component[0].debts.every(isPaid) &&
      isFair(
        machine,
        component.map(({ state }) => state),
        taken,
      )
    );
  });
}

/** `nodes` is a whole graph, in which no step fails. */
export function statusOf(machine, nodes, property) {
  const product = withDebts(nodes, [property, ...property.conditions]);
  if (
    canStayIn(
      machine,
      product.filter(({ debts }) => debts[0]),
    )
  )
    return 'fails';
  const premises = product.filter(({ state }) => isVisible(state) && property.premise(state));
  if (premises.length === 0) return 'vacuous';
  return canStayIn(machine, [...reach(premises)]) ? 'holds' : 'conditions-unmet';
}

/** Whether `stem` and then `cycle` for ever, both lists of states, meets the conditions and breaks the property. */
export function lassoBreaks(stem, cycle, property) {
  const isOwedForEver = (pair) =>
    [...stem, ...cycle].reduce((owed, state) => owes(owed, pair, state), false) &&
    cycle.every((state) => owes(true, pair, state));
  return isOwedForEver(property) && !property.conditions.some(isOwedForEver);
}
