// A location is one cell, so all stores to it must have one size, and no load may be wider.

import { InputError } from '../../common/diagnostic.js';
import { cellsOf, type LitmusTest, type LocationName, pointeeOf, pointeesOf } from '../test.js';
import { MIXED_SIZES, roomIn, typeOf } from '../types.js';
import type { Statement } from './statement.js';

/** The bits of each location that can be reached, in the order of their tags. */
export type Sizes = Map<LocationName, number>;

/** The sizes of accesses. One through a register that its thread has not changed is known to reach a certain location. */
function evidenceIn(
  test: LitmusTest,
  threads: Statement[][],
): { stored: Sizes; loaded: Sizes; elsewhere: Set<number> } {
  const [stored, loaded]: Sizes[] = [new Map(), new Map()];
  const elsewhere = new Set<number>();
  for (const [thread, statements] of threads.entries()) {
    const written = new Set<string>();
    for (const { access, targets } of statements) {
      if (access) {
        const { base, bits, stores } = access;
        const location = written.has(base)
          ? undefined
          : pointeeOf(test, base.startsWith('%') ? base : `${thread}:${base}`);
        if (location && stores) stored.set(location, stored.get(location) ?? bits);
        else if (location) loaded.set(location, Math.max(loaded.get(location) ?? 0, bits));
        else if (stores) elsewhere.add(bits);
      }
      for (const name of targets) written.add(name);
    }
  }
  return { stored, loaded, elsewhere };
}

/** A store that is known to reach a location tells its size. Otherwise it is guessed, and each execution checks that. */
export function sizesOf(test: LitmusTest, threads: Statement[][]): Sizes {
  const { stored, loaded, elsewhere } = evidenceIn(test, threads);

  function sizeOf(location: LocationName): number {
    const cells = cellsOf(test, location);
    const contents = cells.map((cell) => test.initial.get(cell)?.content ?? 0n);
    const holdsAddress = contents.some((content) => typeof content === 'string');
    const fits = (bits: number): boolean =>
      contents.every((content) => (typeof content === 'string' ? bits === 64 : content >> BigInt(bits) === 0n));
    const bits = stored.get(location);
    if (bits === undefined) {
      const [only = 64] = elsewhere;
      const least = loaded.get(location) ?? 0;
      if (elsewhere.size <= 1 && only >= least && fits(only)) return only;
      return holdsAddress ? 64 : Math.max(least, typeOf(test, cells[0]).bits);
    }
    if (fits(bits) || (holdsAddress && !cells.some((cell) => test.observed.includes(cell)))) return bits;
    const message = `${MIXED_SIZES}: ${location} starts with bits that a narrower store would leave`;
    throw new InputError('syntax', message, test.initial.get(cells[0])?.at ?? test.at);
  }

  return new Map(pointeesOf(test).map((location) => [location, Math.min(sizeOf(location), roomIn(test, location))]));
}
