// Each limit of docs/limits.md, on both sides.

import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { check } from '../../dist/src/index.js';
import { cxl, expectVerdict, folderWith, harmony, refusal } from '../support/run.js';

/** More calls than Node's stack holds, and more arguments than one call can have. */
const PAST_STACK = 20_000;
const PAST_ARGUMENTS = 130_000;

/** A limit of the machine cuts the search short, and names the line. */
async function expectLimit(source, line, message) {
  const { issue, cutShort } = await expectVerdict(harmony(source), 'incomplete', message);
  assert.equal([issue.line, cutShort.reason], [line, 'limit']);
}

async function bothSides(source, limit, line, message) {
  await expectVerdict(harmony(source(limit)), 'ok');
  await expectLimit(source(limit + 1), line, message);
}

test('source size', async () => {
  const file = (bytes) => join(folderWith({ 'a.hny': `x = 1\n${'#'.repeat(bytes - 6)}` }), 'a.hny');
  await expectVerdict(check({ file: file(4 * 2 ** 20) }), 'ok');
  assert.match((await refusal(check({ file: file(4 * 2 ** 20 + 1) }))).message, '4 MiB');
});

test('nesting', async () => {
  const brackets = (depth) => `x = ${'('.repeat(depth)}1${')'.repeat(depth)}`;
  await expectVerdict(harmony(brackets(198)), 'ok');
  assert.match((await refusal(harmony(brackets(199)))).message, '200 levels');
  for (const deep of [
    `x = ${'-'.repeat(PAST_STACK)}y`,
    `x = ${'1 + 1 - '.repeat(PAST_STACK)}1`,
    `x = y${'->a'.repeat(PAST_STACK)}`,
    `${'if True: '.repeat(PAST_STACK)}pass`,
    `${'a: '.repeat(PAST_STACK)}pass`,
  ]) {
    assert.is((await refusal(harmony(deep))).code, 'limit');
  }
  assert.is((await refusal(cxl(`${'atomic: '.repeat(PAST_STACK)}pass;`))).code, 'limit');
});

test('long is not deep', async () => {
  const sum = `${'y + '.repeat(PAST_ARGUMENTS)}y`;
  const list = `[ ${'y, '.repeat(PAST_ARGUMENTS)}]`;
  await expectVerdict(harmony(`y = 1\nx = ${sum}\nz = ${list}\nw = ${'(y > 0) and '.repeat(PAST_STACK)}True`), 'ok');
  await expectVerdict(harmony(`y = 1\nif y == 0: pass\n${'elif y == 0: pass\n'.repeat(PAST_STACK)}`), 'ok');
});

test('call depth', () => bothSides((n) => `def f(n):\n    if n > 1: f(n - 1)\nf(${n})`, 10_000, 2, '10,000 deep'));

test('threads', () => bothSides((n) => `def f(): pass\nfor _ in { 1 .. ${n} }: spawn f()`, 256, 2, '256 threads'));

test('collection size', async () => {
  await bothSides((n) => `n = ${n}\nx = len { 1 .. n }`, 1_000_000, 2, '1,000,000 elements');
  await bothSides((n) => `n = ${n}\nx = len("a" * n)`, 1_000_000, 2, '1,000,000 elements');
  await expectLimit('x = [ 0 for a in { 1 .. 3000 } for b in { 1 .. 3000 } ]', 1, '1,000,000 elements');
});

test('depth of values', () => bothSides((n) => `x = 0\nfor _ in { 1 .. ${n} }: x = [ x, ]`, 1000, 2, '1,000 levels'));

test('integer range', async () => {
  await expectVerdict(harmony('x = 576460752303423486\nx += 1\ny = -576460752303423488\nassert x + y == -1'), 'ok');
  await expectVerdict(harmony('x = 576460752303423487\nx += 1'), 'safety', 'overflow');
  await expectVerdict(harmony('x = -576460752303423488\nx -= 1'), 'safety', 'overflow');
  assert.match((await refusal(harmony('x = 576460752303423488'))).message, '60 bits');
});

test('jumps without a break', () =>
  bothSides((n) => `var i = 0\nwhile i < ${n}: i += 1`, 3_000_000, 2, '3,000,000 jumps'));

test('what would never end names its place', async () => {
  await expectLimit('x = 1\ny = { 0 .. 1000000000 }', 2, 'elements');
  await expectLimit('def f():\n    f()\nspawn f()', 2, 'calls are nested');
  await expectLimit('x = 0\ndef f():\n    atomically while True: x += 1\nspawn f()', 3, 'jumps');
  await expectLimit('def f(): pass\ndef g():\n    while True: spawn f()\nspawn g()', 3, 'threads');
  await expectLimit('def f():\n    spawn f(); spawn f()\nspawn f()', 2, 'threads');
  await expectLimit('c = 1\ndef f(n):\n    f(n + c)\nspawn f(0)', 3, 'calls are nested');
  await expectLimit('def f(): result = f()\ninvariant f()', 1, 'calls are nested');
  assert.match((await refusal(harmony('const S = { 0 .. 1000000000 }'))).message, 'elements');
  const circle = await refusal(
    check({ file: join(folderWith({ 'a.hny': 'import b', 'b.hny': 'x = 1\nimport a' }), 'a.hny') }),
  );
  assert.match(circle.message, /a\.hny imports .*b\.hny imports .*a\.hny/);
  assert.is(circle.line, 2);
});

test('threads under fairness', async () => {
  const relay = (n) =>
    `turn = 0\ndef f(i):\n    atomically when turn == i: turn += 1\nfor i in { 0 .. ${n - 1} }: spawn f(i)`;
  await expectVerdict(harmony(relay(256), { starvation: 'f' }), 'ok');
  const lastWaits = `${relay(70)}\ndef g(): f(71)\nspawn eternal g()`;
  await expectVerdict(harmony(lastWaits, { starvation: 'f' }), 'liveness', /T71 g\(\) starves/);
});

test.run();
