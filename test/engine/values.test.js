// The core's order and operators, against plain JavaScript values.

import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Fault } from '../../dist/isa/faults.js';
import { Op, Operator } from '../../dist/isa/opcodes.js';
import { FALSE, NONE, TRUE } from '../../dist/isa/values.js';
import { Core } from '../../dist/src/engine/core/core.js';
import { SEED } from '../support/run.js';

const core = Core.acquire();
const { values, wasm } = core;
const holds = (...parts) =>
  fc.assert(fc.property(...parts), { seed: SEED, numRuns: Number(process.env.INTERLOCK_RUNS ?? 1000) });

// A model is a Boolean, a bigint, a string, null, an array, { set: items } or { dict: [key, value] pairs }.
const LIMIT = 2n ** 59n;
const integers = fc.oneof(fc.bigInt(-5n, 5n), fc.bigInt(-(2n ** 31n), 2n ** 31n), fc.bigInt(-LIMIT, LIMIT - 1n));
const rank = (v) =>
  v === null ? 7 : Array.isArray(v) ? 4 : v.dict ? 5 : v.set ? 6 : ['boolean', 'bigint', 'string'].indexOf(typeof v);
const partsOf = (v) =>
  typeof v === 'string' ? Array.from(v, (c) => BigInt(c.codePointAt(0))) : (v.set ?? v.dict ?? v);

function order(a, b) {
  if (rank(a) !== rank(b)) return Math.sign(rank(a) - rank(b));
  if (rank(a) < 2 || a === null) return a === b ? 0 : a < b ? -1 : 1;
  const [x, y] = [partsOf(a), partsOf(b)];
  return x.map((item, i) => (i < y.length ? order(item, y[i]) : 1)).find(Boolean) ?? Math.sign(x.length - y.length);
}

const has = (items, item) => items.some((other) => order(item, other) === 0);
const setOf = (items) => ({
  set: items.toSorted(order).filter((item, i, all) => i === 0 || order(item, all[i - 1]) !== 0),
});
const dictOf = (pairs) => ({
  dict: pairs.toSorted(order).filter(([key], i, all) => i === all.length - 1 || order(key, all[i + 1][0]) !== 0),
});

const { value, set, dict, list } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    fc.oneof(fc.boolean(), integers, fc.string({ maxLength: 2, unit: 'grapheme' }), fc.constant(null)),
    tie('list'),
    tie('set'),
    tie('dict'),
  ),
  list: fc.array(tie('value'), { maxLength: 4 }),
  set: tie('list').map(setOf),
  dict: fc.array(fc.tuple(tie('value'), tie('value')), { maxLength: 3 }).map(dictOf),
}));
/** Large enough for the core to search them by halves. */
const sets = fc.oneof(set, fc.array(fc.bigInt(0n, 150n), { minLength: 60, maxLength: 120 }).map(setOf));

/** Sets and dictionaries go in backwards, so that the core has to sort them. */
function encode(v) {
  if (v === null || typeof v === 'boolean') return v === null ? NONE : v ? TRUE : FALSE;
  if (typeof v !== 'object') return typeof v === 'string' ? values.string(v) : values.integer(v);
  if (v.dict) return values.collection(Op.Dict, v.dict.toReversed().flat().map(encode));
  return v.set ? values.collection(Op.Set, v.set.toReversed().map(encode)) : values.collection(Op.Tuple, v.map(encode));
}

function yields(operator, operands, expected) {
  assert.is(values.operate(operator, operands.map(encode)), encode(expected), Operator[operator]);
}

function faults(operator, operands, fault) {
  assert.equal(
    [values.operate(operator, operands.map(encode)), values.lastFault().fault],
    [0, fault],
    Operator[operator],
  );
}

test('values are ordered by type and then by content, and equal values are one word', () => {
  holds(value, value, (a, b) => {
    assert.is(Math.sign(wasm.compare(encode(a), encode(b))), order(a, b));
    assert.is(encode(a) === encode(b), order(a, b) === 0);
  });
});

test('arithmetic is exact, rounds down, and overflows rather than wraps', () => {
  const floorDivide = (a, b) => a / b - (a % b !== 0n && a < 0n !== b < 0n ? 1n : 0n);
  const exactly = (operator, operands, result) =>
    result >= -LIMIT && result < LIMIT
      ? yields(operator, operands, result)
      : faults(operator, operands, Fault.Overflow);
  holds(integers, integers, fc.bigInt(0n, 70n), (a, b, n) => {
    exactly(Operator.Add, [a, b], a + b);
    exactly(Operator.Subtract, [a, b], a - b);
    exactly(Operator.Multiply, [a, b], a * b);
    exactly(Operator.BitAnd, [a, b], a & b);
    exactly(Operator.BitOr, [a, b], a | b);
    exactly(Operator.BitXor, [a, b], a ^ b);
    exactly(Operator.Negate, [a], -a);
    exactly(Operator.ShiftLeft, [a, n], a << n);
    exactly(Operator.ShiftRight, [a, n], a >> n);
    exactly(Operator.Power, [a, n], a ** n);
    yields(Operator.Less, [a, b], a < b);
    yields(Operator.ToStr, [a], `${a}`);
    if (b === 0n) return faults(Operator.Divide, [a, b], Fault.DivisionByZero);
    exactly(Operator.Divide, [a, b], floorDivide(a, b));
    exactly(Operator.Remainder, [a, b], a - b * floorDivide(a, b));
  });
});

test('the set operators', () => {
  holds(sets, sets, value, (a, b, item) => {
    const only = (x, y) => x.set.filter((element) => !has(y.set, element));
    yields(Operator.BitOr, [a, b], setOf([...a.set, ...b.set]));
    yields(Operator.BitAnd, [a, b], setOf(a.set.filter((element) => has(b.set, element))));
    yields(Operator.Subtract, [a, b], setOf(only(a, b)));
    yields(Operator.BitXor, [a, b], setOf([...only(a, b), ...only(b, a)]));
    yields(Operator.LessOrEqual, [a, b], only(a, b).length === 0);
    for (const element of [item, ...b.set.slice(0, 3)]) yields(Operator.In, [element, a], has(a.set, element));
    yields(Operator.ToList, [a], a.set);
  });
});

test('the list and dictionary operators', () => {
  holds(list, list, dict, dict, (a, b, d, e) => {
    yields(Operator.Add, [a, b], [...a, ...b]);
    yields(Operator.Multiply, [a, 2n], [...a, ...a]);
    yields(Operator.Sorted, [a], a.toSorted(order));
    yields(Operator.Reversed, [a], a.toReversed());
    yields(Operator.ToSet, [a], setOf(a));
    yields(
      Operator.Zip,
      [[a, b]],
      a.slice(0, b.length).map((item, i) => [item, b[i]]),
    );
    if (a.length > 0) yields(Operator.Max, [a], a.toSorted(order).at(-1));
    faults(Operator.Index, [a, BigInt(a.length)], Fault.NoSuchKey);
    yields(Operator.Keys, [d], setOf(d.dict.map(([key]) => key)));
    yields(Operator.BitOr, [d, e], dictOf([...d.dict, ...e.dict]));
    for (const [key, item] of d.dict) yields(Operator.Index, [d, key], item);
  });
});

test.run();
