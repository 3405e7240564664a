// A naive explorer: it stores the whole graph, and answers each question by plain reachability.

import { Machine } from './machine.js';

/** Every state that `steps` reaches, as nodes with `state`, `key` and `next`. Undefined if there are too many. */
function graphFrom(start, steps, limit) {
  const nodes = new Map([[Machine.key(start), { state: start }]]);
  for (const node of nodes.values()) {
    if (nodes.size > limit) return undefined;
    node.steps = steps(node.state);
    node.next = node.steps
      .filter(({ failed }) => !failed)
      .map(({ state }) => {
        const key = Machine.key(state);
        if (!nodes.has(key)) nodes.set(key, { state });
        return nodes.get(key);
      });
  }
  return [...nodes.values()];
}

function reach(starts, next = (node) => node.next) {
  const seen = new Set(starts);
  for (const node of seen) for (const target of next(node)) seen.add(target);
  return seen;
}

/** The sets of nodes that reach each other and nothing else. */
function bottomComponents(nodes) {
  const before = new Map(nodes.map((node) => [node, []]));
  for (const node of nodes) for (const target of node.next) before.get(target).push(node);
  const settled = new Set();
  const components = [];
  for (let node of nodes.toReversed()) {
    while (!settled.has(node)) {
      const ahead = reach([node]);
      const behind = reach([node], (one) => before.get(one).filter((other) => !settled.has(other)));
      const further = [...ahead].findLast((one) => !behind.has(one));
      if (!further) components.push([...ahead]);
      for (const one of behind) settled.add(one);
      node = further ?? node;
    }
  }
  return components;
}

const memoryOf = ({ state }) => `${Object.values(state.memory)}`;
const isSettled = ({ threads }) => !threads.some(Machine.isExclusive);
export const breaks = (claim, { memory }) => claim !== undefined && memory[claim.cell] === claim.digit;

export class Explorer {
  constructor(program) {
    this.program = program;
    this.machine = new Machine(program);
    this.isHarmony = program.dialect === 'harmony';
  }

  stepsOf(state, position) {
    return this.machine
      .moves(state.threads[position])
      .flatMap((move) => this.machine.move(state, position, move) ?? []);
  }

  /** Threads in the same context count once. */
  steps(state) {
    const movers = new Map(
      this.machine.movers(state).map((position) => [Machine.context(state.threads[position]), position]),
    );
    return [...movers.values()].flatMap((position) => this.stepsOf(state, position));
  }

  hasRace(state) {
    const accesses = this.machine
      .movers(state)
      .map((position) => this.stepsOf(state, position).flatMap((step) => step.accesses));
    const conflict = (a, b) => a.cell === b.cell && a.writes && !(a.isAtomic && b.isAtomic);
    return accesses.some((mine, i) =>
      accesses.some((theirs, j) => i !== j && mine.some((a) => theirs.some((b) => conflict(a, b)))),
    );
  }

  /** Whether the thread, alone, is in a bottom component in which every cycle changes memory. */
  isBusy({ memory }, thread) {
    const nodes = graphFrom({ memory, threads: [thread] }, (state) => this.steps(state), Number.POSITIVE_INFINITY);
    if (nodes.some((node) => !reach(node.next).has(nodes[0]))) return false;
    const quietly = (node) => node.next.filter((target) => memoryOf(target) === memoryOf(node));
    return !nodes.some((node) => reach(quietly(node), quietly).has(node));
  }

  /** A reduced search ignores dead variables, so its trace may end a round before their values settle. */
  isBoundToBeBusy({ memory }, thread) {
    const nodes = graphFrom({ memory, threads: [thread] }, (state) => this.steps(state), Number.POSITIVE_INFINITY);
    return bottomComponents(nodes).every(([{ state }]) => state.threads[0] && this.isBusy(state, state.threads[0]));
  }

  isStuck(component) {
    const remains = component[0].state.threads.some((thread) => thread && !thread.eternal);
    const shutsOut = !component.some(({ state }) => isSettled(state));
    return remains || shutsOut || component.some((node) => memoryOf(node) !== memoryOf(component[0]));
  }

  /** The words that the program can print, if no word is longer than `longest`. */
  outputs(nodes, ends, longest = 6) {
    const words = new Set();
    const seen = new Map(nodes.map((node) => [node, new Set()]));
    const queue = [[nodes[0], '']];
    for (const [node, word] of queue) {
      if (word.length > longest) return undefined;
      if (seen.get(node).has(word)) continue;
      seen.get(node).add(word);
      if (ends.has(node)) words.add(word);
      for (const [i, target] of node.next.entries()) queue.push([target, word + node.steps[i].printed.join('')]);
    }
    return words;
  }

  /** The verdict; and the counts and outputs, where they are defined. Undefined for more than `limit` states. */
  explore(limit) {
    const { program, isHarmony } = this;
    const nodes = graphFrom(this.machine.start, (state) => this.steps(state), limit);
    if (!nodes) return undefined;
    const steps = nodes.flatMap((node) => node.steps);
    if (steps.some(({ failed }) => failed)) return { verdict: 'safety' };
    const components = bottomComponents(nodes);
    const ends = new Set(components.filter((component) => !this.isStuck(component)).flat());
    const breaksInvariant = nodes.some(({ state }) => isSettled(state) && breaks(program.invariant, state));
    if (isHarmony && (breaksInvariant || [...ends].some(({ state }) => breaks(program.finally, state))))
      return { verdict: 'safety' };
    if (steps.some(({ diverged }) => diverged)) return { verdict: isHarmony ? 'non-terminating' : 'infinite-loop' };

    // The state before initialisation counts too.
    const counts = { states: nodes.length + 1, transitions: steps.length + 1 };
    if (components.some((component) => this.isStuck(component))) return { verdict: 'non-terminating', ...counts };
    if (!isHarmony) return { verdict: 'ok', ...counts };
    if (nodes.some(({ state }) => this.hasRace(state))) return { verdict: 'data-race', ...counts };
    const alone = new Map(
      nodes.flatMap(({ state }) =>
        isSettled(state)
          ? state.threads
              .filter(Boolean)
              .map((thread) => [Machine.key({ ...state, threads: [thread] }), [state, thread]])
          : [],
      ),
    );
    if ([...alone.values()].some(([state, thread]) => this.isBusy(state, thread)))
      return { verdict: 'busy-waiting', ...counts };
    const prints = steps.some(({ printed }) => printed.length > 0);
    return { verdict: 'ok', ...counts, outputs: prints ? this.outputs(nodes, ends) : undefined };
  }

  /** Replays one of Interlock's traces, and says whether it shows what the verdict claims. */
  confirms({ verdict, trace, issue }) {
    let step = { state: this.machine.start };
    for (const { thread, moves } of trace.turns.slice(1)) {
      for (const move of moves) {
        const { state } = step;
        const isLegal =
          !step.failed &&
          this.machine.movers(state).includes(thread - 1) &&
          this.machine.moves(state.threads[thread - 1]).includes(move);
        step = isLegal && this.machine.move(state, thread - 1, move);
        if (!step) return false;
      }
    }
    const { state } = step;
    const future = () => graphFrom(state, (one) => this.steps(one), Number.POSITIVE_INFINITY);
    if (verdict === 'data-race') return this.hasRace(state);
    if (verdict === 'busy-waiting')
      return state.threads.some((thread) => thread && this.isBoundToBeBusy(state, thread));
    if (issue.message.includes('loops for ever')) return step.diverged === true;
    if (verdict === 'non-terminating') return bottomComponents(future()).every((component) => this.isStuck(component));
    if (issue.message.startsWith('invariant')) return breaks(this.program.invariant, state);
    if (issue.message.startsWith('final')) return breaks(this.program.finally, state) && !this.isStuck(future());
    return step.failed === true;
  }
}
