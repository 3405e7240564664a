// What x86's arithmetic computes: a result, and flags.

import {
  Arithmetic,
  and,
  anyBits,
  bitOf,
  differ,
  down,
  minus,
  or,
  type Shift,
  tagIn,
  times,
  xor,
  zeroBit,
} from '../arithmetic.js';
import type { ThreadBuilder } from '../thread-builder.js';
import { constant, HALF, high, low, pair, type Term } from '../words.js';
import { type FlagChanges, UNDEFINED } from './flags.js';

export interface Computed {
  /** It is not yet cut to the size of the instruction. */
  result: Term;
  flags: FlagChanges;
  /** Unless this holds, the flags stay. */
  when?: Term;
}

/** Bit `n` is 1 if `n` has an even number of ones. */
const EVEN_PARITY = 0x9669n;

const flip = (bit: Term): Term => xor(bit, 1n);
const undefinedIf = (natural: Term, bit: Term): Term => or(bit, times(flip(zeroBit(natural)), UNDEFINED));

export class Operations {
  readonly alu: Arithmetic;

  constructor(
    builder: ThreadBuilder,
    private readonly wordBits: number,
  ) {
    this.alu = new Arithmetic(builder);
  }

  /** The low bits. Only a whole word can be an address. */
  cut(word: Term, bits: number): Term {
    if (bits < this.wordBits) return this.alu.cut(word, bits);
    return bits === 64 ? word : pair(low(word), and(high(word), ~HALF));
  }

  /** Of an address it is known only that it is not zero. */
  private resultFlags(result: Term, bits: number, tags = tagIn(result)): FlagChanges {
    const nibble = and(xor(low(result), down(low(result), 4n)), 15n);
    return {
      ZF: () => zeroBit(anyBits(this.cut(result, bits))),
      SF: () => undefinedIf(tags, bitOf(result, bits - 1)),
      PF: () => undefinedIf(tags, and(down(EVEN_PARITY, nibble), 1n)),
    };
  }

  private sum(a: Term, b: Term, subtracts: boolean, carry: Term): Term {
    const { alu } = this;
    const step = (x: Term, y: Term): Term => (subtracts ? alu.subtract(x, y) : alu.add(x, y));
    return carry === 0n ? step(a, b) : step(step(a, b), pair(carry, 0n));
  }

  /** Those of `a + b + carry`, or of `a - b - carry`. Any two addresses can be compared for equality. */
  sumFlags(a: Term, b: Term, bits: number, subtracts: boolean, carry: Term = 0n): FlagChanges {
    const { alu } = this;
    const result = this.sum(alu.offset(a), alu.offset(b), subtracts, carry);
    const tags = or(tagIn(a), tagIn(b));
    const [x, y, sign] = [a, b, result].map((word) => bitOf(word, bits - 1));
    // A subtraction borrows just where adding its second operand to its result would carry.
    const [first, total] = subtracts ? [sign, x] : [x, sign];
    return {
      ...this.resultFlags(result, bits, tags),
      ZF: () => zeroBit(or(anyBits(this.cut(result, bits)), subtracts ? xor(tagIn(a), tagIn(b)) : tags)),
      CF: () => undefinedIf(tags, or(and(first, y), and(or(first, y), flip(total)))),
      OF: () => undefinedIf(tags, and(xor(first, total), xor(y, total))),
    };
  }

  add(a: Term, b: Term, bits: number, subtracts: boolean, carry: Term = 0n): Computed {
    return { result: this.sum(a, b, subtracts, carry), flags: this.sumFlags(a, b, bits, subtracts, carry) };
  }

  /** `inc` and `dec` keep the carry. */
  count(word: Term, bits: number, subtracts: boolean): Computed {
    const { result, flags } = this.add(word, constant(1n), bits, subtracts);
    return { result, flags: { ...flags, CF: undefined } };
  }

  logical(operation: 'and' | 'or' | 'xor', a: Term, b: Term, bits: number): Computed {
    const result = this.alu[operation](a, b);
    return { result, flags: { ...this.resultFlags(result, bits), CF: () => 0n, OF: () => 0n } };
  }

  shift(kind: Exclude<Shift, 'ror'>, word: Term, count: Term, bits: number): Computed {
    const { alu } = this;
    const places = alu.keep(and(low(count), bits === 64 ? 63n : 31n));
    const extended = alu.extend(word, bits, kind === 'asr');
    const result = alu.shift(kind, extended, places, 64);
    const lastOut = (): Term => bitOf(alu.shift(kind, extended, minus(places, 1n), 64), kind === 'lsl' ? bits - 1 : 0);
    const signChanged = xor(bitOf(extended, bits - 1), bitOf(result, bits - 1));
    const isTooFar = kind === 'asr' ? 0n : and(places, BigInt(-bits));
    const flags = {
      ...this.resultFlags(result, bits),
      CF: () => undefinedIf(isTooFar, lastOut()),
      OF: () => undefinedIf(down(places, 1n), signChanged),
    };
    return { result, flags, when: differ(places, 0n) };
  }

  /** The carry gets one bit of a word, and `change` gets a mask for that bit. */
  bitTest(word: Term, index: Term, bits: number, change: (mask: Term) => Term): Computed {
    const { alu } = this;
    const mask = alu.shift('lsl', constant(1n), low(index), bits);
    const undefinedFlag = (): Term => UNDEFINED;
    const CF = (): Term => flip(zeroBit(anyBits(alu.and(word, mask))));
    return { result: change(mask), flags: { CF, SF: undefinedFlag, OF: undefinedFlag, PF: undefinedFlag } };
  }
}
