// A naive explorer: it stores the whole graph, and answers each question by plain reachability.

import { hasBusyWaiting } from './busy-waiting.js';
import { statusOf } from './fairness.js';
import { bottomComponents, graphFrom } from './graph.js';
import { Machine, memoryOf } from './machine.js';
import { conflictsIn } from './races.js';

/** The words that the program can print, if no word is longer than `longest`. */
function outputsOf(nodes, ends, longest = 6) {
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

export class Explorer {
  /** `options` are the machine's. */
  constructor(program, options) {
    this.program = program;
    this.machine = new Machine(program, options);
    this.isHarmony = program.dialect === 'harmony';
  }

  breaks(claim, state) {
    return claim !== undefined && !this.machine.satisfies(state, claim);
  }

  /** The program's leads-to properties, with tests in place of their claims. */
  properties() {
    const test = (claim) => (state) => this.machine.satisfies(state, claim);
    const pair = ({ premise, goal }) => ({ premise: test(premise), goal: test(goal) });
    return (this.program.properties ?? []).map((one) => ({ ...pair(one), conditions: one.conditions.map(pair) }));
  }

  /** That the thread with this number does not stay in the method. */
  leaving(thread, method) {
    const premise = (state) => this.machine.satisfies(state, { thread, place: method });
    return { premise, goal: (state) => !premise(state), conditions: [] };
  }

  starvationIn(nodes, method) {
    const numbers = new Set(nodes.flatMap(({ state }) => state.threads.flatMap((thread) => thread?.number ?? [])));
    if ([...numbers].some((number) => statusOf(this.machine, nodes, this.leaving(number, method)) === 'fails'))
      return 'fails';
    return nodes.some(({ steps }) => steps.some(({ called }) => called.includes(method))) ? 'holds' : 'vacuous';
  }

  changesMemory(component) {
    return new Set(component.map(({ state }) => memoryOf(state))).size > 1;
  }

  /** When progress is checked, eternal threads may go on changing memory. */
  isStuck(component) {
    const remains = component[0].state.threads.some((one) => one && !one.eternal && one.status !== 'stopped');
    const shutsOut = !component.some(({ state }) => Machine.isSettled(state));
    return remains || shutsOut || (!this.machine.isFair && this.changesMemory(component));
  }

  isFinal(component) {
    return !this.isStuck(component) && !this.changesMemory(component);
  }

  /** The verdict, and what else is defined for it. Undefined for more than `limit` states. */
  explore(limit) {
    const { program, machine, isHarmony } = this;
    const nodes = graphFrom(machine.start, machine, limit);
    if (!nodes) return undefined;
    const steps = nodes.flatMap((node) => node.steps);
    if (steps.some(({ failed }) => failed)) return { verdict: 'safety' };
    if (isHarmony && nodes.some(({ state }) => Machine.isSettled(state) && this.breaks(program.invariant, state)))
      return { verdict: 'safety' };
    const bottoms = bottomComponents(nodes);
    const ends = new Set(bottoms.filter((component) => this.isFinal(component)).flat());
    if (isHarmony && [...ends].some(({ state }) => this.breaks(program.finally, state))) return { verdict: 'safety' };
    if (steps.some(({ diverged }) => diverged))
      return { verdict: isHarmony ? 'non-terminating' : 'infinite-loop', diverges: true };

    const statuses = this.properties().map((property) => statusOf(machine, nodes, property));
    if (program.starvation) statuses.push(this.starvationIn(nodes, program.starvation));
    // The state before initialisation counts too.
    const facts = { nodes, states: nodes.length + 1, transitions: steps.length + 1, statuses };
    if (statuses.includes('fails')) return { ...facts, verdict: 'liveness' };
    const ending = this.endingOf(nodes, bottoms);
    const prints = ending.verdict === 'ok' && steps.some(({ printed }) => printed.length > 0);
    return { ...facts, ...ending, outputs: prints ? outputsOf(nodes, ends) : undefined };
  }

  /** The verdict of a program that is safe and live. */
  endingOf(nodes, bottoms) {
    const { machine, program } = this;
    if (bottoms.some((component) => this.isStuck(component))) return { verdict: 'non-terminating' };
    if (!this.isHarmony) return { verdict: 'ok' };
    const mayRace = Object.keys(program.shared).some((name) => !program.sequential.includes(name));
    const conflicts = mayRace ? nodes.flatMap(({ state }) => conflictsIn(machine, state)) : [];
    if (conflicts.some(({ isRace }) => isRace)) return { verdict: 'data-race', conflicts };
    return { verdict: !this.machine.isFair && hasBusyWaiting(machine, nodes) ? 'busy-waiting' : 'ok', conflicts };
  }
}
