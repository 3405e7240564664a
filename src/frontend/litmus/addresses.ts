// Where a test's locations lie. Each has a tag of its own, and the elements of an array lie at offsets from it.

import { addressAt, type Content, cellsOf, type LitmusTest, type LocationName, partsOf, pointeesOf } from './test.js';
import { typeOf } from './types.js';
import { constant, HALF, pair, type Term } from './words.js';

export class Addresses {
  /** In the order of their tags. Those that the initial state points to come first. */
  private readonly locations: LocationName[];

  constructor(private readonly test: LitmusTest) {
    this.locations = pointeesOf(test);
  }

  /** From 1 up, since a number has the tag 0. */
  tagOf(location: LocationName): bigint {
    return BigInt(this.locations.indexOf(location) + 1 || this.locations.push(location));
  }

  wordOf(content: Content): Term {
    if (typeof content === 'bigint') return constant(content);
    const { location, offset } = partsOf(content);
    return pair(offset, this.tagOf(location) << 32n);
  }

  contentOf(lower: bigint, upper: bigint): Content {
    const number = ((upper & HALF) << 32n) | lower;
    if (upper <= HALF) return number;
    return addressAt(this.locations[Number(upper >> 32n) - 1], BigInt.asIntN(this.test.architecture.bits, number));
  }

  /** Each cell that an address can reach so far, by the union of that address's halves. */
  get cells(): Map<bigint, LocationName> {
    const entriesOf = (location: LocationName): [bigint, LocationName][] =>
      cellsOf(this.test, location).map((cell, i) => {
        const offset = BigInt((i * typeOf(this.test, cell).bits) / 8);
        return [(this.tagOf(location) << 32n) | offset, cell];
      });
    return new Map(this.locations.flatMap(entriesOf));
  }
}
