import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { cxl, expectVerdict, harmony } from '../support/run.js';

const hintOf = async (run, verdict = 'safety') => (await expectVerdict(run, verdict)).issue.hint ?? '';

test('a list of one needs a comma, wherever it was written', async () => {
  for (const [run, wanted] of [
    [() => harmony('q = []\nq += [ 1 ]'), "'[ 1 ]' at line 2"],
    [() => harmony('q = [0] * 3\ndef f(i): q[i] = 1\nspawn f(1)'), "'[0]' at line 1"],
    [() => harmony('import lists\nx = lists.head([3])'), "'[3]' at line 2"],
    [() => harmony('def f(q):\n    for x in q: pass\nspawn f([min(1, 2)])'), "'[min(1, 2)]' at line 3"],
    [() => harmony('q = [ 1, ]\nassert q == [1]'), "'[1]' at line 2"],
    [() => cxl('q = [5];\nx = q[0];'), "'[5]' at line 1"],
  ])
    assert.match(await hintOf(run()), wanted);
  for (const source of ['q = [ 1, ]\nx = q[0] + q # [1]', 'q = [ i for i in { 1 } ]\nx = q [3]', 'x = "[1]" + 1'])
    assert.not.match(await hintOf(harmony(source)), 'comma');
});

test('the argument that lacks its ? is named', async () => {
  const SYNCH = 'from synch import *\ng = Lock()\nc = Condition()\nall_g = [ Lock(), Lock() ]\n';
  assert.match(await hintOf(harmony(`${SYNCH}wait(c, g)`)), /line 5.*'\?c'/);
  assert.match(await hintOf(harmony(`${SYNCH}def f(l): acquire(l)\nspawn f(all_g[1])`)), /line 6.*'\?all_g\[1\]'/);
  assert.match(await hintOf(cxl('import synch;\ng = Lock();\ncall lock(g);')), "'&(g)'");
  assert.match(await hintOf(harmony('x = !3')), 'Is a variable passed where its address');
});

test("a value that is used in Python's way, or is the wrong one for synch", async () => {
  const SYNCH = 'from synch import *\ng = Lock()\nc = Condition()\ns = Semaphore(1)\n';
  for (const [source, wanted] of [
    ['q = []\nif q: pass', "'x != []'"],
    ['while 1: pass', "'x != 0'"],
    ['for i in 3: pass', '{ 0 .. n - 1 }'],
    ['q = [ 1, 2 ]\nx = q[-1]', "'len(s) - 1'"],
    ['flag = False\nwhile !flag: pass', "'not flag'"],
    [`${SYNCH}b = { .mutex: Lock() }\ndef f(p): acquire(?p.mutex)\nf(?b)`, "'p->mutex'"],
    [`${SYNCH}def f():\n    var mine = g\n    acquire(?mine)\nspawn f()`, "line 7, 'mine' is a local copy"],
    [`${SYNCH}acquire(?s)`, "A Semaphore has 'P' and 'V'"],
    [`${SYNCH}P(?g)`, "A Lock has 'acquire' and 'release'"],
    [`${SYNCH}wait(?g, ?c)`, 'Condition() first'],
    [`${SYNCH}notify(?g)`, 'address of a Condition()'],
    [`${SYNCH}release(?g)`, "So does each 'wait'"],
  ])
    assert.match(await hintOf(harmony(source)), wanted, source);
  for (const source of ['x = 1\n2 = x', 'd = { 1: 2 }\nx = d[-1]'])
    assert.is(await hintOf(harmony(source)), '', source);
});

test('while True is blamed only in a thread that must end', async () => {
  const flipping = 'sequential x\nx = 0\ndef f():\n    while True:\n        x = 1 - x\n';
  assert.match(await hintOf(harmony(`${flipping}spawn f()`), 'non-terminating'), /line 4.*\n.*spawn eternal/);
  assert.match(await hintOf(harmony('def f():\n    while True: pass\nspawn f()'), 'non-terminating'), 'spawn eternal');
  const inCxl = 'x = 0;\ndef f():\n    while True:\n        x = 1 - x;\n    ;\n;\nspawn f();';
  assert.match(await hintOf(cxl(inCxl), 'non-terminating'), 'choose({ False, True })');
  for (const source of [`${flipping}spawn eternal f()`, `${flipping.replace('True', 'x < 2')}spawn f()`])
    assert.not.match(await hintOf(harmony(source), 'non-terminating'), 'while True');
});

test('the top level cannot wait for a thread', async () => {
  const waiting = (start) => harmony(`x = 0\ndef f(): x = 1\n${start}\nawait x == 1`);
  assert.match(await hintOf(waiting('spawn f()'), 'non-terminating'), 'until the top level has ended');
  assert.not.match(await hintOf(waiting('pass'), 'non-terminating'), 'until the top level has ended');
});

test('more threads than a lock has room for', async () => {
  const source = (lock) => `from ${lock} import *
g = Lock()
inside = 0
def f():
    acquire(?g)
    atomically inside += 1
    assert inside == 1
    atomically inside -= 1
    release(?g)
for _ in { 1 .. 3 }: spawn f()`;
  for (const lock of ['mcs', 'clh', 'filter', 'bakery', 'ticket', 'anderson']) {
    const { issue } = await harmony(source(lock), { constants: { MAX_THREADS: 2 } });
    assert.match(issue.hint, `${lock}.hny has room for MAX_THREADS = 2. Give -c MAX_THREADS=3.`);
  }
  const { issue } = await harmony(`${source('mcs')}\nfinally False`, { constants: { MAX_THREADS: 3 } });
  assert.not.ok(issue.hint);
});

test('a search that is cut short names what was growing, and nothing that is bounded', async () => {
  const LOOP = 'def f():\n    var n = 0\n    while choose { False, True }:\n';
  const adviceOf = async (run) => (await expectVerdict(run, 'incomplete')).cutShort.advice.join('\n');
  for (const [source, wanted] of [
    [`a = choose { 1 .. 100 }\n${LOOP}        n += 1\n        print n\nspawn f()`, "'n' in f (test.hny:2)"],
    [`a = 0\n${LOOP}        a = (a + 1) % 100000\n        n -= 1\n    print n\nspawn f()`, "'n' in f"],
    [`s = { .a: 0, .k: [ 0, 0 ] }\n${LOOP}        s.a = (s.a + 1) % 5\n        s.k[1] += 1\nspawn f()`, "'s.k[1]'"],
    [`a = choose { 1 .. 9 }\nq = []\n${LOOP}        q += [ choose { 1, 2 }, ]\nspawn f()`, "'q' was still growing"],
  ]) {
    const advice = await adviceOf(harmony(source, { maxStates: 5000 }));
    assert.match(advice, wanted);
    assert.not.match(advice, /\ba'/);
  }
  const inCxl =
    'a = 0;\ndef f():\n    let n = 0:\n        while True:\n            a = 1 - a;\n            n = n + 1;\n        ;\n    ;\n;\nspawn f();';
  assert.match(await adviceOf(cxl(inCxl, { maxStates: 2000 })), "'n' in f (test.cxl:2)");
  const finite =
    'sequential x\nx = 0\ndef f(n):\n    for i in { 1 .. 6 }: x = (x + n) % 7\nfor t in { 1 .. 6 }: spawn f(t)';
  assert.match(await adviceOf(harmony(finite, { maxStates: 5000 })), 'No variable was seen to keep growing');
});

test.run();
