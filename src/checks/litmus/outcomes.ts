// A test's distinct final states, as herd7 prints them.

import { type FinalState, holds } from '../../frontend/litmus/conditions.js';
import {
  type Content,
  cellsOf,
  isRegister,
  type LitmusTest,
  type LocationName,
  wholeOf,
} from '../../frontend/litmus/test.js';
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

function entryOf(test: LitmusTest, location: LocationName, contents: Content[]): string {
  if (test.arrays.has(location)) return `${location}={${contents.join(',')}};`;
  const isBare = isRegister(location) || wholeOf(location) !== location;
  return `${isBare ? location : `[${location}]`}=${contents[0]};`;
}

export function outcomesOf(test: LitmusTest, states: FinalState[]): FinalLine[] {
  const { shown, filter, condition } = test;
  const outcomes = new Map<string, FinalLine & { contents: Content[] }>();
  for (const state of states) {
    if (filter && !holds(filter, state, test)) continue;
    const contents = shown.map((location) =>
      cellsOf(test, location).map((cell) => cast(state.get(cell) ?? 0n, typeOf(test, cell))),
    );
    const text = shown.map((location, i) => entryOf(test, location, contents[i])).join(' ');
    outcomes.set(text, { text, contents: contents.flat(), satisfiesCondition: holds(condition, state, test) });
  }
  return [...outcomes.values()].sort((a, b) => {
    const i = a.contents.findIndex((content, j) => content !== b.contents[j]);
    return compareContents(a.contents[i], b.contents[i]);
  });
}
