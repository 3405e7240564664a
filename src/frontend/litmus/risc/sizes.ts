// A location is one cell, so all stores to it must have one size, and no load may be wider.

import { InputError } from '../../common/diagnostic.js';
import { type LitmusTest, type LocationName, pointeesOf } from '../test.js';
import { MIXED_SIZES, typeOf } from '../types.js';
import type { Statement } from './statement.js';

/** The bits of each location that can be reached, in the order of their tags. */
export type Sizes = Map<LocationName, number>;

/**
 * A store through a register that its thread has not changed tells the size of a location. For the others it is
 * guessed, and each execution checks the guess.
 */
export function sizesOf(test: LitmusTest, threads: Statement[][]): Sizes {
  const certain: Sizes = new Map();
  const uncertain = new Set<number>();
  for (const [thread, statements] of threads.entries()) {
    const written = new Set<string>();
    for (const { access, targets } of statements) {
      if (access?.stores) {
        const { base, bits } = access;
        const content = test.initial.get(base.startsWith('%') ? base : `${thread}:${base}`)?.content;
        const location = typeof content === 'string' && !written.has(base) ? content : undefined;
        if (!location) uncertain.add(bits);
        else if (!certain.has(location)) certain.set(location, bits);
      }
      for (const name of targets) written.add(name);
    }
  }

  return new Map(
    pointeesOf(test).map((location) => {
      const { content = 0n, at = test.at } = test.initial.get(location) ?? {};
      const declared = typeof content === 'string' ? 64 : typeOf(test, location).bits;
      const fits = (bits: number): boolean =>
        typeof content === 'string' ? bits === 64 : content >> BigInt(bits) === 0n;
      const bits = certain.get(location);
      if (bits === undefined) {
        const [only = 64] = uncertain;
        return [location, uncertain.size <= 1 && fits(only) ? only : declared];
      }
      if (fits(bits) || (typeof content === 'string' && !test.observed.includes(location))) return [location, bits];
      throw new InputError(
        'syntax',
        `${MIXED_SIZES}: ${location} starts with bits that a narrower store would leave`,
        at,
      );
    }),
  );
}
