// What symmetry is for: counts and fairness at sizes that no plain search reaches.

import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { check, checkImplements, compare } from '../../dist/src/index.js';
import { expectVerdict, harmony, ROOT } from '../support/run.js';

test('an unreduced count is exact at any size', async () => {
  const file = join(ROOT, 'test', 'bench', 'models', 'spinlock.cxl');
  for (const n of [3n, 24n]) {
    const { exactStates } = await check({ file, constants: { N: `${n}` } });
    assert.is(exactStates, `${(n + 2n) ** 2n * 4n ** (n - 1n) + 1n}`);
  }
});

test('a thread among 64 starves, in a cycle in which each of the others moves or has ended', async () => {
  const [{ starvationFree, trace }] = (await compare({ locks: ['spinlock'], threads: [64] })).rows;
  assert.is(starvationFree, false);
  const movers = new Set(trace.turns.filter(({ inCycle }) => inCycle).map(({ thread }) => thread));
  assert.is(trace.threads.length, 65);
  assert.ok(trace.threads.every(({ state }, thread) => state === 'terminated' || movers.has(thread)));
});

test('a property can have conditions for 40 threads', async () => {
  const source = (condition) => `from threads import me
const THREADS = { 0 .. 39 }
holder = None
def user():
    atomically when holder == None: holder = me()
    atomically when choose { False, True }: holder = None
for _ in THREADS: spawn user()
if ${condition} for j in THREADS:
    holder == i ~> holder == None for i in THREADS`;
  const { symmetric, properties } = await expectVerdict(harmony(source('holder == j ~> holder != j')), 'ok');
  assert.equal([symmetric, properties.filter(({ status }) => status === 'holds').length], [true, 40]);
  await expectVerdict(harmony(source('holder == j ~> holder == j')), 'liveness', /i = 0/);
});

test('implements gives the same answers from fewer states', async () => {
  for (const [implementation, service] of [
    ['mcs', 'lock'],
    ['spinlock', 'lock'],
    [join(ROOT, 'src', 'stdlib', 'harmony', 'synch.hny'), 'semaphore'],
  ]) {
    const run = (symmetry) => checkImplements({ implementation, service, threads: 3, symmetry });
    const [reduced, plain] = [await run(true), await run(false)];
    assert.equal([reduced.verdict, reduced.properties], [plain.verdict, plain.properties]);
    assert.ok(reduced.symmetric && reduced.states < plain.states, implementation);
  }
});

test('a detail that no walk meets ends the symmetry at its line', async () => {
  const source = `sequential steps
steps = 0
def f(i):
    atomically when choose({ 0 .. 40 }) == steps: steps += 1
    while steps < 40:
        atomically if choose({ 0 .. 40 }) == steps: steps += 1
    assert i != 1
spawn f(0)
spawn f(1)`;
  const { symmetric, symmetryBrokenBy } = await expectVerdict(harmony(source), 'safety');
  assert.equal([symmetric, symmetryBrokenBy.line], [false, 7]);
});

test.run();
