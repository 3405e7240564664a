// The status flags, and the conditions on them. A flag is 0 or 1, or has the bit `UNDEFINED`.

import { and, or, same, xor } from '../arithmetic.js';
import type { ThreadBuilder } from '../thread-builder.js';
import { choice, type Term, type Variable } from '../words.js';

export type Flag = 'CF' | 'ZF' | 'SF' | 'OF' | 'PF';

/** The flags that an instruction changes. Each is worked out only if its thread ever reads it. */
export type FlagChanges = Partial<Record<Flag, () => Term>>;

export const UNDEFINED = 2n;

export interface Condition {
  flags: Flag[];
  /** Gets those flags, and gives 0 or 1. */
  test(...flags: Term[]): Term;
  holdsOn: bigint;
}

const itself = (flag: Term): Term => flag;

/** The names of each condition, and those of its opposite. */
const PAIRS: [string, string, Flag[], Condition['test']][] = [
  ['e z', 'ne nz', ['ZF'], itself],
  ['b c nae', 'ae nb nc', ['CF'], itself],
  ['s', 'ns', ['SF'], itself],
  ['o', 'no', ['OF'], itself],
  ['p pe', 'np po', ['PF'], itself],
  ['be na', 'a nbe', ['CF', 'ZF'], or],
  ['l nge', 'ge nl', ['SF', 'OF'], xor],
  ['le ng', 'g nle', ['ZF', 'SF', 'OF'], (zero, sign, overflow) => or(zero, xor(sign, overflow))],
];

export const CONDITIONS = new Map<string, Condition>();
for (const [names, opposites, flags, test] of PAIRS) {
  for (const name of names.split(' ')) CONDITIONS.set(name, { flags, test, holdsOn: 1n });
  for (const name of opposites.split(' ')) CONDITIONS.set(name, { flags, test, holdsOn: 0n });
}

const WHEN_UNDEFINED =
  'An address can be compared only for equality. x86 also leaves some flags undefined after a shift or a bit test.';

export class FlagState {
  private readonly variables = new Map<Flag, Variable>();

  /** `needed` has the flags that the thread reads anywhere. They start clear, as in herd7. */
  constructor(
    private readonly builder: ThreadBuilder,
    needed: Flag[],
  ) {
    for (const flag of new Set(needed)) this.variables.set(flag, builder.assign(`%${flag}`, 0n));
  }

  read(flag: Flag): Term {
    const bit = this.variables.get(flag) ?? UNDEFINED;
    const message = `this can read the flag ${flag} while it has no defined value`;
    this.builder.require(same(and(bit, UNDEFINED), 0n), message, WHEN_UNDEFINED);
    return bit;
  }

  /** 1 if it holds, and otherwise 0. */
  evaluate({ flags, test, holdsOn }: Condition): Term {
    return xor(test(...flags.map((flag) => this.read(flag))), 1n - holdsOn);
  }

  /** Unless `when` holds, nothing changes. */
  change(changes: FlagChanges, when: Term = true): void {
    for (const [flag, variable] of this.variables) {
      const next = changes[flag];
      if (next && when !== false) this.builder.assign(`%${flag}`, choice(when, next(), variable));
    }
  }
}
