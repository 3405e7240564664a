// A naive oracle: it guesses what every load reads, and keeps the executions that a model's axioms allow.

import { isOrdered } from './axioms.js';
import { CELLS, shownOf } from './generator.js';
import { pathsOf } from './paths.js';

const MAX_CANDIDATES = 20_000;

export function* product([choices, ...rest]) {
  if (!choices) yield [];
  else for (const others of product(rest)) for (const choice of choices) yield [choice, ...others];
}

/** Every order of the writes that keeps each thread's in order. */
function* coherenceOrders(writes) {
  if (writes.length === 0) yield [];
  for (const [i, write] of writes.entries()) {
    if (writes.slice(0, i).some(({ thread }) => thread === write.thread)) continue;
    for (const rest of coherenceOrders(writes.toSpliced(i, 1))) yield [write, ...rest];
  }
}

/** Each way to put one cell's accesses in a line: `rank` is even for a write, and odd for what reads from it. */
function histories(events) {
  const found = [];
  const reads = events.filter(({ kind }) => kind === 'R');
  for (const order of coherenceOrders(events.filter(({ kind }) => kind === 'W'))) {
    const values = [0, ...order.map(({ value }) => value)];
    for (const sources of product(reads.map(({ value }) => [...values.keys()].filter((i) => values[i] === value)))) {
      const rank = new Map([
        ...order.map((one, i) => [one, 2 * i + 2]),
        ...reads.map((one, i) => [one, 2 * sources[i] + 1]),
      ]);
      const isCoherent = events.every(
        (one, i) => events[i - 1]?.thread !== one.thread || rank.get(events[i - 1]) <= rank.get(one),
      );
      const isAtomic = order.every(
        ({ pair, thread }, i) =>
          !pair || order.slice((rank.get(pair) - 1) / 2, i).every((one) => one.thread === thread),
      );
      if (isCoherent && isAtomic) found.push({ rank, order, final: values.at(-1) });
    }
  }
  return found;
}

/** Each way to give every cell a history, when each thread takes one path. */
export function historiesOf(paths) {
  const events = paths.flatMap((path) => path.events);
  const isWritten = ({ kind, cell, value }) =>
    kind !== 'R' || value === 0 || events.some((one) => one.kind === 'W' && one.cell === cell && one.value === value);
  if (!events.every(isWritten)) return [];
  return product(CELLS.map((_, cell) => histories(events.filter((one) => one.cell === cell && one.kind !== 'N'))));
}

export function isAcyclic(edges) {
  for (let left = edges; left.length > 0; ) {
    const entered = new Set(left.map(([, to]) => to));
    const kept = left.filter(([from]) => entered.has(from));
    if (kept.length === left.length) return false;
    left = kept;
  }
  return true;
}

/** The step in which an access completes. Only Arm lets anything come between the halves of an exchange. */
export const stepOf = (event, memory) => (memory !== 'arm' && event.isExchange && event.pair) || event;

/** Pairs of steps: what each thread orders, and what each sees of the others. They have no cycle if it can happen. */
export function orderOf(paths, cells, memory) {
  const rankOf = (event) => cells[event.cell].rank.get(event);
  const sourceOf = (read) => cells[read.cell].order[(rankOf(read) - 3) / 2];
  const edges = [];
  for (const { events } of paths) {
    const accesses = events.filter(({ kind }) => kind !== 'F');
    for (const [i, early] of accesses.entries()) {
      for (const late of accesses.slice(i + 1)) {
        const between = events.slice(events.indexOf(early) + 1, events.indexOf(late));
        if (isOrdered[memory](early, late, between, sourceOf)) edges.push([early, late]);
      }
    }
  }
  for (const { rank } of cells) {
    for (const [early, low] of rank) {
      for (const [late, high] of rank) {
        if (low >= high) continue;
        const isSeen = early.kind === 'W' && high === low + 1 && early.thread !== late.thread;
        if (late.kind === 'W' || isSeen) edges.push([early, late]);
      }
    }
  }
  return edges.map((edge) => edge.map((event) => stepOf(event, memory))).filter(([from, to]) => from !== to);
}

/** Each thread's paths, when a load may read whatever some path of another thread stores. */
export function allPaths({ threads }, memory) {
  let paths = threads.map(() => []);
  // A value passes through each thread's stores once, so there are no more rounds than stores that compute.
  const rounds = (ofThread) =>
    Math.max(0, ...ofThread.map(({ events }) => events.filter((one) => one.isComputed).length));
  for (let round = 0; round < 2 + paths.reduce((sum, one) => sum + rounds(one), 0); round++) {
    const writes = paths.flat().flatMap(({ events }) => events.filter(({ kind }) => kind === 'W'));
    paths = threads.map((body, thread) => {
      const foreign = CELLS.map((_, cell) => [
        ...new Set(writes.filter((one) => one.cell === cell && one.thread !== thread).map(({ value }) => value)),
      ]);
      return pathsOf(body, thread, foreign, memory);
    });
    if (paths.reduce((count, { length }) => count * length, 1) > MAX_CANDIDATES) return undefined;
  }
  return paths;
}

/** A final state as text. Threads with the same code are in no particular order. */
export function outcomeText({ threads }, { registers, cells }) {
  const parts = threads.map((thread, i) => {
    const values = shownOf(thread).map((name, k) => `${name}=${registers[i][k]}`);
    return `t${threads.indexOf(thread)}(${values.join(' ')})`;
  });
  return [...parts.sort(), ...CELLS.map((name, cell) => `${name}=${cells[cell]}`)].join(' ');
}

/** The final states, and whether an assertion can fail or a thread spin for ever; undefined if there is too much to try. */
export function decide(program, memory) {
  const candidates = allPaths(program, memory);
  if (!candidates) return undefined;
  const answer = { outcomes: new Set(), fails: false, hanging: new Set() };
  for (const paths of product(candidates)) {
    const registers = paths.map(({ values }, i) => shownOf(program.threads[i]).map((name) => values[name] ?? 0));
    const spinning = [...paths.keys()].filter((i) => paths[i].spinsOn);
    const fails = paths.some((path) => path.fails);
    for (const cells of historiesOf(paths)) {
      // A thread spins for ever only on a cell's last value.
      if (paths.some(({ spinsOn }) => spinsOn && spinsOn.value !== cells[spinsOn.cell].final)) continue;
      const outcome = outcomeText(program, { registers, cells: cells.map(({ final }) => final) });
      const isNews = spinning.length > 0 ? spinning.some((i) => !answer.hanging.has(i)) : !answer.outcomes.has(outcome);
      if (!(isNews || (fails && !answer.fails)) || !isAcyclic(orderOf(paths, cells, memory))) continue;
      answer.fails ||= fails;
      for (const thread of spinning) answer.hanging.add(thread);
      if (spinning.length === 0) answer.outcomes.add(outcome);
    }
  }
  return answer;
}
