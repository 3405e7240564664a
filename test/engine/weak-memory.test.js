import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { cxl, expectVerdict, harmony } from '../support/run.js';

/** Store buffering, with something between each thread's store and its load. */
const buffering = (between) => `from atomics import *
sequential flags, seen, other, spare
flags = [ 0, 0 ]; seen = [ 1, 1 ]; other = 0; spare = { 0: 0, 1: 0 }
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

test('assertions, deletions, saves, unfenced blocks and atomic blocks that only read do not', async () => {
  for (const between of [
    'pass',
    'assert other == 0',
    'atomically var a = other',
    'atomically if other == 1: other = 2',
    'del spare[me]',
    'var context = save 0',
    'unfenced atomically other += 0',
    'unfenced atomically when other == 0:\n        other = 0\n        assert other == 0',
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

test('a deletion waits in the buffer, where its own thread sees it', async () => {
  const source = `sequential a, b, r
a = { .idle: True }; b = a; r = [ None, None ]
def f(i, mine, theirs):
    del mine->idle
    assert .idle not in !mine
    r[i] = .idle in !theirs
spawn f(0, ?a, ?b)
spawn f(1, ?b, ?a)
finally r != [ True, True ]`;
  const { trace } = await expectVerdict(harmony(source, { memory: 'tso' }), 'safety', 'final condition');
  assert.ok(trace.turns.some(({ events }) => events.some(({ text }) => text === 'del a.idle enters the store buffer')));
  assert.is(trace.version, 2);
  await expectVerdict(harmony(source), 'ok');
});

test('a deletion from a list moves the later elements: it breaks their links, and no store to them passes it', async () => {
  const linked = `from atomics import *
sequential l
l = [ 10, 20, 30 ]
def a():
    let v = load_linked(?l[1]): store_conditional(?l[1], v + 1)
def b(): del l[0]
spawn a()
spawn b()
finally l != [ 20, 21 ]`;
  const ordered = 'l = [ 1, 2, 3 ]\ndef f():\n    del l[0]\n    l[1] = 9\nspawn f()\nfinally l == [ 2, 9 ]';
  for (const memory of ['sc', 'pso'])
    for (const source of [linked, ordered]) await expectVerdict(harmony(source, { memory }), 'ok');
});

test('an unfenced block with more stores than the buffer holds goes on, and says so', async () => {
  const source = 'x = 0\ndef f():\n    unfenced atomically:\n        x += 1; x += 1; x += 1\nspawn f()\nfinally x == 3';
  assert.ok((await expectVerdict(harmony(source, { memory: 'tso', bufferSize: 1 }), 'ok')).bufferBoundReached);
});

test.run();
