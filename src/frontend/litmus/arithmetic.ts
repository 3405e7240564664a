// Arithmetic on 64-bit words, without branches or `Operator.If`, since the core takes both for dependencies.

import { INTEGER_BITS } from '../../../isa/limits.js';
import { Operator } from '../../../isa/opcodes.js';
import type { ThreadBuilder } from './thread-builder.js';
import { apply, constant, HALF, high, low, ones, pair, type Term, tuple } from './words.js';

const ON_CONSTANTS: Partial<Record<Operator, (a: bigint, b: bigint) => bigint | boolean>> = {
  [Operator.Add]: (a, b) => a + b,
  [Operator.Subtract]: (a, b) => a - b,
  [Operator.Multiply]: (a, b) => a * b,
  [Operator.BitAnd]: (a, b) => a & b,
  [Operator.BitOr]: (a, b) => a | b,
  [Operator.BitXor]: (a, b) => a ^ b,
  [Operator.ShiftLeft]: (a, b) => a << b,
  [Operator.ShiftRight]: (a, b) => a >> b,
  [Operator.Equal]: (a, b) => a === b,
  [Operator.NotEqual]: (a, b) => a !== b,
};

/** `zero` says what an operand of 0 does: nothing, nothing if it is on the right, or make the result 0. */
const folding =
  (operator: Operator, zero?: 'neutral' | 'neutral right' | 'absorbing') =>
  (a: Term, b: Term): Term => {
    const result = typeof a === 'bigint' && typeof b === 'bigint' ? ON_CONSTANTS[operator]?.(a, b) : undefined;
    if (result !== undefined) return result;
    if (zero === 'absorbing' && (a === 0n || b === 0n)) return 0n;
    if (zero && b === 0n) return a;
    return zero === 'neutral' && a === 0n ? b : apply(operator, a, b);
  };

// These work on the machine's own integers, such as the halves of a word.
export const plus = folding(Operator.Add, 'neutral');
export const minus = folding(Operator.Subtract, 'neutral right');
export const times = folding(Operator.Multiply, 'absorbing');
export const and = folding(Operator.BitAnd, 'absorbing');
export const or = folding(Operator.BitOr, 'neutral');
export const xor = folding(Operator.BitXor, 'neutral');
export const up = folding(Operator.ShiftLeft, 'neutral right');
export const down = folding(Operator.ShiftRight, 'neutral right');
export const same = folding(Operator.Equal);
export const differ = folding(Operator.NotEqual);

/** `bit` is 0 or 1. */
const select = (bit: Term, ifOne: Term, ifZero: Term): Term =>
  typeof bit === 'bigint' ? (bit ? ifOne : ifZero) : apply(Operator.Index, pair(ifZero, ifOne), bit);

/** 1 for a negative integer, and otherwise 0. */
const signBit = (integer: Term): Term => and(down(integer, BigInt(INTEGER_BITS - 1)), 1n);

/** 1 for a natural number that is 0, and otherwise 0. */
export const zeroBit = (natural: Term): Term => signBit(minus(natural, 1n));
export const anyBits = (word: Term): Term => or(low(word), high(word));
/** 0 for a number. */
export const tagIn = (word: Term): Term => down(high(word), 32n);
export const bitOf = (word: Term, bit: number): Term =>
  and(down(bit < 32 ? low(word) : high(word), BigInt(bit % 32)), 1n);
export const lookUp = (table: Term[], index: Term): Term =>
  typeof index === 'bigint' ? table[Number(index)] : apply(Operator.Index, tuple(table), index);

const halfUp = (half: Term, places: Term): Term => up(and(half, down(HALF, places)), places);
const isCheap = (half: Term): boolean =>
  typeof half !== 'object' ||
  half.kind === 'variable' ||
  (half.kind === 'operation' && half.operator === Operator.Index && half.operands.every(isCheap));

export type Shift = 'lsl' | 'lsr' | 'asr' | 'ror';
export type Operation = 'add' | 'and' | 'or' | 'xor' | 'clear' | 'smax' | 'smin' | 'umax' | 'umin';

const NO_BITS = 'an address can be copied, compared and given an offset, but has no bits to work on';

export class Arithmetic {
  constructor(private readonly builder: ThreadBuilder) {}

  /** For a half that is used more than once. */
  keep(half: Term): Term {
    return isCheap(half) ? half : this.builder.hold(half);
  }

  private word(lower: Term, upper: Term): Term {
    return pair(this.keep(lower), this.keep(upper));
  }

  /** Refuses the test if an execution comes here and `integer` is not 0. */
  requireZero(integer: Term, message = NO_BITS): void {
    this.builder.require(same(integer, 0n), message);
  }

  number(word: Term): Term {
    this.requireZero(tagIn(word));
    return word;
  }

  /** Of an address from its location. A number is its own. */
  offset(word: Term): Term {
    return this.word(low(word), and(high(word), HALF));
  }

  /** The low `bits` bits. */
  cut(word: Term, bits: number): Term {
    if (bits === 64) return word;
    this.number(word);
    if (bits > 32) return this.word(low(word), and(high(word), ones(bits - 32)));
    return this.word(bits === 32 ? low(word) : and(low(word), ones(bits)), 0n);
  }

  extend(word: Term, bits: number, isSigned: boolean): Term {
    const part = this.cut(word, bits);
    if (!isSigned || bits === 64) return part;
    const [sign, above] = [bitOf(part, bits - 1), constant(~ones(bits))];
    return this.word(or(low(part), times(sign, low(above))), or(high(part), times(sign, high(above))));
  }

  private join(lower: Term, upper: Term, tag: Term): Term {
    const kept = this.keep(lower);
    return this.word(and(kept, HALF), or(and(plus(upper, down(kept, 32n)), HALF), up(tag, 32n)));
  }

  add(a: Term, b: Term): Term {
    if (anyBits(b) === 0n) return a;
    this.requireZero(times(tagIn(a), tagIn(b)));
    return this.join(plus(low(a), low(b)), plus(high(a), high(b)), or(tagIn(a), tagIn(b)));
  }

  subtract(a: Term, b: Term): Term {
    const tag = this.keep(minus(tagIn(a), tagIn(b)));
    this.requireZero(times(tag, tagIn(b)));
    return this.join(minus(low(a), low(b)), minus(high(a), high(b)), tag);
  }

  /** Of an address and itself, it is that address. */
  and(a: Term, b: Term): Term {
    const tags = or(tagIn(a), tagIn(b));
    if (tags !== 0n) this.requireZero(times(tags, xor(zeroBit(this.difference(a, b)), 1n)));
    return this.word(and(low(a), low(b)), and(high(a), high(b)));
  }

  /** With 0, it copies an address. */
  or(a: Term, b: Term): Term {
    const meets = (one: Term, other: Term): Term => times(tagIn(one), xor(zeroBit(anyBits(other)), 1n));
    this.requireZero(or(meets(a, b), meets(b, a)));
    return this.word(or(low(a), low(b)), or(high(a), high(b)));
  }

  /** Of an address and itself, it is 0. */
  xor(a: Term, b: Term): Term {
    const result = this.word(xor(low(a), low(b)), xor(high(a), high(b)));
    const tags = or(tagIn(a), tagIn(b));
    if (tags !== 0n) this.requireZero(times(tags, xor(zeroBit(anyBits(result)), 1n)));
    return result;
  }

  not(word: Term): Term {
    return this.xor(word, constant(-1n));
  }

  /** 0 if the words are equal. */
  difference(a: Term, b: Term): Term {
    return or(xor(low(a), low(b)), xor(high(a), high(b)));
  }

  /** 1 or 0, and meaningless for an address. */
  isLess(a: Term, b: Term, isSigned: boolean): Term {
    const upper = (word: Term): Term => xor(high(word), isSigned ? 1n << 31n : 0n);
    return this.keep(signBit(plus(minus(upper(a), upper(b)), down(minus(low(a), low(b)), 32n))));
  }

  /** In pieces of 16 bits, whose products fit the machine's integers. */
  multiply(a: Term, b: Term): Term {
    const pieces = (half: Term): Term[] => [and(half, 0xffffn), down(half, 16n)];
    const [x, y] = [a, b].map((word) => [...pieces(low(this.number(word))), ...pieces(high(word))]);
    const column = (k: number): Term => x.slice(0, k + 1).reduce((sum, p, i) => plus(sum, times(p, y[k - i])), 0n);
    const half = (k: number): Term => plus(column(k), up(column(k + 1), 16n));
    return this.join(half(0), half(2), 0n);
  }

  /** Within the low `bits` bits, by `amount` modulo `bits`. */
  shift(kind: Shift, word: Term, amount: Term, bits: number): Term {
    const places = this.keep(and(amount, BigInt(bits - 1)));
    const part = this.extend(this.number(word), bits, kind === 'asr');
    if (kind === 'ror')
      return this.or(this.shift('lsr', part, places, bits), this.shift('lsl', part, minus(0n, places), bits));
    if (kind === 'asr') {
      const sign = this.keep(times(bitOf(part, 63), HALF));
      const flipped = (one: Term): Term => this.xor(one, pair(sign, sign));
      return this.cut(flipped(this.shift('lsr', flipped(part), places, 64)), bits);
    }
    const [lower, upper] = [low(part), high(part)];
    const [isFar, rest] = [down(places, 5n), and(places, 31n)];
    const back = minus(32n, rest);
    if (kind === 'lsr')
      return this.word(
        or(down(lower, places), select(isFar, down(upper, rest), halfUp(upper, back))),
        down(upper, places),
      );
    const carried = select(isFar, halfUp(lower, rest), down(lower, back));
    return this.cut(this.word(halfUp(lower, places), or(halfUp(upper, places), carried)), bits);
  }

  /** What a read-modify-write of `bits` bits stores. */
  combine(operation: Operation, old: Term, operand: Term, bits: number): Term {
    if (operation === 'clear') return this.and(old, this.not(operand));
    if (operation === 'add' || operation === 'and' || operation === 'or' || operation === 'xor')
      return this[operation](old, operand);
    const isSigned = operation.startsWith('s');
    const [a, b] = [old, operand].map((word) => this.extend(this.number(word), bits, isSigned));
    const takesOperand = operation.endsWith('max') ? this.isLess(a, b, isSigned) : this.isLess(b, a, isSigned);
    return this.word(select(takesOperand, low(b), low(a)), select(takesOperand, high(b), high(a)));
  }
}
