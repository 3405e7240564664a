// A test's distinct final states, as herd7 prints them.

import { type FinalState, holds } from '../../frontend/litmus/conditions.js';
import { type Content, isRegister, type LitmusTest } from '../../frontend/litmus/test.js';
import { cast, typeOf } from '../../frontend/litmus/types.js';

export interface FinalLine {
  text: string;
  satisfiesCondition: boolean;
}

/** Numbers come before addresses. */
function compareContents(a: Content, b: Content): number {
  if (typeof a !== typeof b) return typeof a === 'bigint' ? -1 : 1;
  return a < b ? -1 : Number(a > b);
}

export function outcomesOf(test: LitmusTest, states: FinalState[]): FinalLine[] {
  const { shown, filter, condition } = test;
  const labels = shown.map((location) => (isRegister(location) ? location : `[${location}]`));
  const outcomes = new Map<string, FinalLine & { contents: Content[] }>();
  for (const state of states) {
    if (filter && !holds(filter, state, test)) continue;
    const contents = shown.map((location) => cast(state.get(location) ?? 0n, typeOf(test, location)));
    const text = contents.map((content, i) => `${labels[i]}=${content};`).join(' ');
    outcomes.set(text, { text, contents, satisfiesCondition: holds(condition, state, test) });
  }
  return [...outcomes.values()].sort((a, b) => {
    const i = a.contents.findIndex((content, j) => content !== b.contents[j]);
    return compareContents(a.contents[i], b.contents[i]);
  });
}
