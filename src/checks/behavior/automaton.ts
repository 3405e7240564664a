// Deterministic automata over what a program prints. State 0 is the initial one.

import { ACCEPTS } from '../../../isa/protocol.js';
import type { Core } from '../../engine/core/core.js';
import type { Value } from '../../engine/core/exports.js';

export interface AutomatonState {
  accepting: boolean;
  next: Map<Value, number>;
}

export type Automaton = AutomatonState[];

/** Numbers states breadth first from `initial`, with symbols in their order as values, so the result is canonical. */
export function buildAutomaton<T>(
  core: Core,
  initial: T,
  expand: (state: T) => { accepting: boolean; next: Map<Value, T> },
  limit = Number.POSITIVE_INFINITY,
): Automaton | undefined {
  const numbers = new Map([[initial, 0]]);
  const automaton: Automaton = [];
  for (const state of numbers.keys()) {
    core.poll();
    if (numbers.size > limit) return undefined;
    const { accepting, next } = expand(state);
    const edges = core.values.sorted(next.keys()).map((symbol): [Value, number] => {
      const target = next.get(symbol) as T;
      const number = numbers.get(target) ?? numbers.size;
      numbers.set(target, number);
      return [symbol, number];
    });
    automaton.push({ accepting, next: new Map(edges) });
  }
  return automaton;
}

/** Moore's algorithm. The core's automata are minimal already unless they have cycles. */
function minimise(core: Core, automaton: Automaton): Automaton {
  if (!hasCycle(automaton)) return automaton;
  let classes = automaton.map(({ accepting }) => Number(accepting));
  for (let count = 0; ; ) {
    core.poll();
    const signatures = new Map<string, number>();
    const before = classes;
    classes = automaton.map(({ next }, state) => {
      const signature = `${before[state]} ${[...next].map(([symbol, target]) => `${symbol}:${before[target]}`)}`;
      if (!signatures.has(signature)) signatures.set(signature, state);
      return signatures.get(signature) ?? state;
    });
    if (signatures.size === count) break;
    count = signatures.size;
  }
  const merged = (state: number): AutomatonState => ({
    accepting: automaton[state].accepting,
    next: new Map([...automaton[state].next].map(([symbol, target]) => [symbol, classes[target]])),
  });
  return buildAutomaton(core, classes[0], merged) ?? automaton;
}

/** What the program can print, or undefined if that takes more than `limit` states. It needs the state graph. */
export function outputAutomaton(core: Core, limit?: number): Automaton | undefined {
  const { wasm, values } = core;
  const expand = (language: Value): { accepting: boolean; next: Map<Value, Value> } => {
    const next = new Map(values.pairs(language));
    const accepting = next.delete(ACCEPTS);
    for (const [symbol, rest] of next) next.set(symbol, wasm.resolveLanguage(rest));
    return { accepting, next };
  };
  const automaton = buildAutomaton(core, wasm.resolveLanguage(wasm.findLanguages()), expand, limit);
  return automaton && minimise(core, automaton);
}

/** The states with each before its successors, or undefined if there is a cycle. */
function topologicalOrder(automaton: Automaton): number[] | undefined {
  const entries = automaton.map(() => 0);
  for (const { next } of automaton) for (const target of next.values()) entries[target]++;
  const order = entries[0] === 0 ? [0] : [];
  for (const state of order) {
    for (const target of automaton[state].next.values()) if (--entries[target] === 0) order.push(target);
  }
  return order.length === automaton.length ? order : undefined;
}

const hasCycle = (automaton: Automaton): boolean => topologicalOrder(automaton) === undefined;

/** Undefined if there are infinitely many. */
export function countWords(automaton: Automaton): bigint | undefined {
  const counts = automaton.map(({ accepting }) => BigInt(accepting));
  const order = topologicalOrder(automaton);
  for (const state of order?.reverse() ?? []) {
    for (const target of automaton[state].next.values()) counts[state] += counts[target];
  }
  return order && counts[0];
}

interface Prefix {
  state: number;
  symbol?: Value;
  earlier?: Prefix;
}

function spell(prefix: Prefix | undefined): Value[] {
  const word: Value[] = [];
  for (; prefix?.symbol; prefix = prefix.earlier) word.push(prefix.symbol);
  return word.reverse();
}

/** The shortest words. No state needs to be reached more often than the number of words wanted. */
export function firstWords(automaton: Automaton, wanted: number): Value[][] {
  const words: Value[][] = [];
  const visits = automaton.map(() => 0);
  const queue: Prefix[] = [{ state: 0 }];
  for (const prefix of queue) {
    if (automaton[prefix.state].accepting && words.push(spell(prefix)) === wanted) break;
    for (const [symbol, state] of automaton[prefix.state].next) {
      if (visits[state]++ < wanted) queue.push({ state, symbol, earlier: prefix });
    }
  }
  return words;
}

/** A shortest word that `specification` accepts and `implementation` does not. */
export function missingWord(specification: Automaton, implementation: Automaton): Value[] | undefined {
  const pairs = new Map<string, [Prefix, number | undefined]>([['0 0', [{ state: 0 }, 0]]]);
  for (const [prefix, own] of pairs.values()) {
    const counterpart = own === undefined ? undefined : implementation[own];
    if (specification[prefix.state].accepting && !counterpart?.accepting) return spell(prefix);
    for (const [symbol, state] of specification[prefix.state].next) {
      const next = counterpart?.next.get(symbol);
      if (!pairs.has(`${state} ${next}`)) pairs.set(`${state} ${next}`, [{ state, symbol, earlier: prefix }, next]);
    }
  }
  return undefined;
}
