import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { cxl, expectVerdict, harmony } from '../support/run.js';

/** Store buffering, with something between each thread's store and its load. */
const buffering = (between) => `from atomics import *
sequential flags, seen, other
flags = [ 0, 0 ]; seen = [ 1, 1 ]; other = 0
def nothing(): pass
def f(me):
    flags[me] = 1
    ${between}
    seen[me] = flags[1 - me]
spawn f(0)
spawn f(1)
finally seen != [ 0, 0 ]`;

test('fences, interlock instructions and atomic blocks that store drain the buffer', async () => {
  for (const between of [
    'fence()',
    'swap(?other, 0)',
    'compare_and_swap(?other, 5, 6)',
    'load_linked(?other)',
    'atomically other = 0',
    'spawn nothing()',
  ]) {
    await expectVerdict(harmony(buffering(between), { memory: 'tso' }), 'ok');
  }
});

test('assertions and atomic blocks that only read do not', async () => {
  for (const between of [
    'pass',
    'assert other == 0',
    'atomically var a = other',
    'atomically if other == 1: other = 2',
  ]) {
    await expectVerdict(harmony(buffering(between), { memory: 'tso' }), 'safety');
    await expectVerdict(harmony(buffering(between)), 'ok');
  }
});

test('a trace shows stores entering the buffer and reaching memory, and the stale load', async () => {
  const events = (await harmony(buffering('pass'), { memory: 'tso' })).trace.turns.flatMap((turn) => turn.events);
  assert.is(events.filter(({ kind }) => kind === 'buffer').length, 4);
  assert.is(events.filter(({ kind }) => kind === 'drain').length, 4);
  assert.match(
    events.find(({ isStale }) => isStale).text,
    /reads flags\[\d\] = 0, which is stale: flags\[\d\] := 1 is still in T\d's store buffer/,
  );
});

test('CXL forwards and reports the precise cell, though it loads the whole variable', async () => {
  const source =
    'def f(me): a[me] = 1; assert a[me] == 1; seen[me] = a[1 - me]; ; def g(): assert seen != [ 0, 0 ]; ; a = [ 0, 0 ]; seen = [ 1, 1 ]; spawn f(0); spawn f(1); spawn g();';
  const { trace } = await expectVerdict(cxl(source, { memory: 'tso' }), 'safety', 'seen != ');
  assert.match(trace.turns.flatMap(({ events }) => events).find(({ isStale }) => isStale).cell, /^a\[\d\]$/);
});

test('a result says whether the bound on buffers was in force', async () => {
  const source = 'x = 0\ndef f():\n    for i in { 1 .. 3 }: x = i\nspawn f()\nfinally x == 3';
  assert.is((await expectVerdict(harmony(source, { memory: 'tso', bufferSize: 2 }), 'ok')).bufferBoundReached, true);
  assert.is((await expectVerdict(harmony(source, { memory: 'tso', bufferSize: 3 }), 'ok')).bufferBoundReached, false);
});

test('under PSO a list still grows in order', () =>
  expectVerdict(
    harmony('x = []\ndef f(): x[0] = 1; x[1] = 2\nspawn f()\nfinally x == [ 1, 2 ]', { memory: 'pso' }),
    'ok',
  ));

test('store_conditional fails after any store to the cell, and spuriously on request', async () => {
  const source = (other) =>
    `from atomics import *\nsequential x\nx = [ 0, 0 ]\ndef f():\n    load_linked(?x[0])\n    let stored = store_conditional(?x[0], 1): assert stored\ndef g(): ${other}\nspawn f()\nspawn g()`;
  await expectVerdict(harmony(source('x[0] = 0')), 'safety');
  await expectVerdict(harmony(source('x = [ 0, 0 ]')), 'safety');
  await expectVerdict(harmony(source('x[1] = 5')), 'ok');
  await expectVerdict(harmony(source('x[1] = 5'), { spuriousFailures: true }), 'safety');
});

test.run();
