// The condition flags, kept as a register. Its low half is NZCV. Its high half is not 0 after a comparison of an address,
// which sets only Z.

import { type Arithmetic, and, anyBits, bitOf, differ, down, or, tagIn, up, xor, zeroBit } from '../arithmetic.js';
import type { Processor, Register } from '../risc/processor.js';
import type { Statement } from '../risc/statement.js';
import { high, low, pair, type Term } from '../words.js';

export const FLAGS: Register = { name: 'NZCV', bits: 64 };

type Test = (flags: Record<'n' | 'z' | 'c' | 'v', boolean>) => boolean;

/** Each condition, its opposite, and when the first holds. */
const PAIRS: [string, string, Test][] = [
  ['eq', 'ne', ({ z }) => z],
  ['cs', 'cc', ({ c }) => c],
  ['hs', 'lo', ({ c }) => c],
  ['mi', 'pl', ({ n }) => n],
  ['vs', 'vc', ({ v }) => v],
  ['hi', 'ls', ({ c, z }) => c && !z],
  ['ge', 'lt', ({ n, v }) => n === v],
  ['gt', 'le', ({ n, v, z }) => n === v && !z],
];

/** For each condition, a bit for each value of NZCV. */
const TRUTH_TABLES = new Map([
  ['al', 0xffffn],
  ['nv', 0xffffn],
]);
for (const [name, opposite, test] of PAIRS) {
  let table = 0n;
  for (let bits = 0; bits < 16; bits++) {
    const [n, z, c, v] = [8, 4, 2, 1].map((flag) => (bits & flag) !== 0);
    if (test({ n, z, c, v })) table |= 1n << BigInt(bits);
  }
  TRUTH_TABLES.set(name, table).set(opposite, table ^ 0xffffn);
}

export const CONDITION_NAMES = [...TRUTH_TABLES.keys()];

/** In capitals, as it is given. */
export function oppositeOf(condition: string): string {
  const name = condition.toLowerCase();
  const [one, other] = PAIRS.find((names) => names.includes(name)) ?? [name, name];
  return (name === one ? other : one).toUpperCase();
}

export function condition(statement: Statement, text = statement.next('a condition')): (cpu: Processor) => Term {
  const name = text.toLowerCase();
  const table = TRUTH_TABLES.get(name) ?? statement.expected('a condition such as EQ', text);
  return (cpu) => {
    if (table === 0xffffn) return true;
    const flags = cpu.read(FLAGS);
    if (name !== 'eq' && name !== 'ne') cpu.alu.requireZero(high(flags), 'addresses can be compared only by EQ and NE');
    return differ(and(down(table, low(flags)), 1n), 0n);
  };
}

const pack = (n: Term, z: Term, c: Term, v: Term): Term => or(or(up(n, 3n), up(z, 2n)), or(up(c, 1n), v));

export const logicalFlags = (result: Term, bits: number): Term =>
  pair(pack(bitOf(result, bits - 1), zeroBit(anyBits(result)), 0n, 0n), 0n);

/** Of `a - b`, or of `a + b`. */
export function arithmeticFlags(alu: Arithmetic, a: Term, b: Term, bits: number, subtracts: boolean): Term {
  const [x, y] = [alu.offset(a), alu.offset(b)];
  const result = alu.cut(subtracts ? alu.subtract(x, y) : alu.add(x, y), bits);
  const [n, signOfX, signOfY] = [result, x, y].map((word) => bitOf(word, bits - 1));
  const tags = or(tagIn(a), tagIn(b));
  const z = zeroBit(subtracts ? alu.difference(a, b) : or(anyBits(result), tags));
  const c = subtracts ? xor(alu.isLess(x, y, false), 1n) : alu.isLess(result, x, false);
  const v = and(xor(signOfX, n), xor(xor(signOfX, signOfY), subtracts ? 0n : 1n));
  return pair(pack(n, z, c, v), tags);
}
