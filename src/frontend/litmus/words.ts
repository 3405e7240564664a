// Expressions over 64-bit words. The machine's integers are narrower, so a word is a pair: its low and high 32 bits.
// An address is an offset, with a tag above its high half that says from which location. What is constant is worked out
// here, so that the common test, which moves small constants, pays nothing for the arithmetic.

import { Operator } from '../../../isa/opcodes.js';
import type { Value } from '../../engine/core/exports.js';

export interface Variable {
  kind: 'variable';
  slot: number;
}

export type Term =
  | bigint
  | boolean
  | Variable
  | { kind: 'value'; value: Value }
  | { kind: 'tuple'; items: Term[] }
  | { kind: 'operation'; operator: Operator; operands: Term[] };

export const HALF = 0xffff_ffffn;

export const tuple = (items: Term[]): Term => ({ kind: 'tuple', items });
export const pair = (low: Term, high: Term): Term => tuple([low, high]);
export const apply = (operator: Operator, ...operands: Term[]): Term => ({ kind: 'operation', operator, operands });
const halvesOf = (word: Term): Term[] | undefined =>
  typeof word === 'object' && word.kind === 'tuple' ? word.items : undefined;
export const low = (word: Term): Term => halvesOf(word)?.[0] ?? apply(Operator.Index, word, 0n);
export const high = (word: Term): Term => halvesOf(word)?.[1] ?? apply(Operator.Index, word, 1n);

export const ones = (bits: number): bigint => (1n << BigInt(bits)) - 1n;

export const constant = (number: bigint): Term => pair(number & HALF, (number >> 32n) & HALF);

function maskHalf(half: Term, mask: bigint): Term {
  if (typeof half === 'bigint') return half & mask;
  return mask === 0n ? 0n : mask === HALF ? half : apply(Operator.BitAnd, half, mask);
}

export const masked = (word: Term, mask: bigint): Term =>
  pair(maskHalf(low(word), mask & HALF), maskHalf(high(word), (mask >> 32n) & HALF));

export const union = (a: Term, b: Term): Term =>
  pair(apply(Operator.BitOr, low(a), low(b)), apply(Operator.BitOr, high(a), high(b)));

const wrapped = (half: Term): Term => apply(Operator.BitAnd, half, HALF);

/** By fewer than 28 bits, which the machine's integers have room for. */
export function shiftedLeft(word: Term, bits: number): Term {
  if (bits === 0) return word;
  const [lower, upper] = [low(word), high(word)].map((half) => apply(Operator.ShiftLeft, half, BigInt(bits)));
  return pair(wrapped(lower), wrapped(apply(Operator.BitOr, upper, apply(Operator.ShiftRight, lower, 32n))));
}

/** `bits` bits from bit `offset` on. Unless `offset` is 0, they must lie in the low half. */
export const field = (word: Term, offset: number, bits: number): Term =>
  masked(offset === 0 ? word : pair(apply(Operator.ShiftRight, low(word), BigInt(offset)), 0n), ones(bits));

export function equal(a: Term, b: Term): Term {
  const [left, right] = [halvesOf(a), halvesOf(b)];
  return left?.every((half, i) => half === right?.[i]) || apply(Operator.Equal, a, b);
}

export const choice = (condition: Term, yes: Term, no: Term): Term =>
  condition === true ? yes : apply(Operator.If, yes, condition, no);

export const not = (truth: Term): Term => (typeof truth === 'boolean' ? !truth : apply(Operator.Not, truth));
