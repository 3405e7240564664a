// Long stacks, and the elements that a loop has yet to visit, are stored in shared segments. Nothing may show that but
// the memory used.

import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { cxl, expectVerdict, harmony } from '../support/run.js';

const UNREDUCED = { reduce: false };
/** On both sides of each length at which a run gets segments, and larger ones. */
const LENGTHS = [1, 31, 32, 33, 63, 64, 65, 130, 1023, 1024, 1025, 1057];

const thread = (body, top = '') => `sequential x\nx = 0\n${top}\ndef f():\n    ${body}\nspawn f()\n`;
const descent = (depth, bottom = 'pass') =>
  `def down(n):\n    x = n\n    if n < ${depth}:\n        down(n + 1)\n    else:\n        ${bottom}\n    x = n\n`;
const statesOf = async (run) => (await expectVerdict(run, 'ok')).states;

const LONG_RUNS = {
  'a range': (n) => harmony(thread(`for i in { 1 .. ${n} }: x = i`)),
  'a set': (n) => harmony(thread(`for i in { (j, j) for j in { 1 .. ${n} } }: x = i`)),
  'a list': (n) => harmony(thread(`for i in [ j for j in { 1 .. ${n} } ]: x = i`)),
  'a dictionary': (n) => harmony(thread(`for k:v in { j: j for j in { 1 .. ${n} } }: x = v`)),
  'a comprehension': (n) => harmony(thread(`x = len { i: x for i in { 1 .. ${n} } }`)),
  'a range in CXL': (n) => cxl(`def f():\n    for i in 1..${n}:\n        x = i;\n    ;\n;\nx = 0;\nspawn f();\n`),
  recursion: (n) => harmony(thread('down(0)', descent(n))),
};

for (const [name, run] of Object.entries(LONG_RUNS)) {
  test(`the memory for ${name} grows with its length, and not with the square`, async () => {
    const { bytes: least } = await expectVerdict(run(1), 'ok');
    const { bytes, states } = await expectVerdict(run(4000), 'ok');
    assert.ok(states > 4000);
    assert.ok(bytes - least < 1500 * states, `${bytes - least} bytes for ${states} states`);
  });
}

test('a loop visits each element once and in order, and a comprehension keeps them all', async () => {
  for (const n of LENGTHS) {
    const loop = `for i in { 1 .. ${n} }:\n        assert x == i - 1\n        x = i\n    assert x == ${n}`;
    await expectVerdict(harmony(thread(loop)), 'ok');
    const same = `var l = [ x + i for i in { 1 .. ${n} } ]\n    assert l == [ i for i in { 1 .. ${n} } ]`;
    await expectVerdict(harmony(thread(same, 'def g(): x = 0\nspawn g()')), 'ok');
  }
});

test('loops with the same elements to come are in the same state, wherever they began', async () => {
  const from = (starts, n) => statesOf(harmony(thread(`for i in { (choose ${starts}) .. ${n} }: x = i`), UNREDUCED));
  // A later start adds only the state before its first store.
  for (const n of LENGTHS.slice(1))
    assert.is(await from('{ 1, 2, 9, 30 }', n), (await from('{ 1, 2 }', n)) + 2, `${n}`);
});

test('each call adds as many states as the one before', async () => {
  const at = (depth) => statesOf(harmony(thread('down(0)', descent(depth)), UNREDUCED));
  const [first, second] = [await at(1), await at(2)];
  for (const depth of LENGTHS) assert.is(await at(depth), first + (depth - 1) * (second - first));
});

test('a deep thread can be stopped and resumed, and seen in its outermost method', async () => {
  const waker = 'saved = None\ndef wake():\n    await saved != None\n    assert on(0, f)\n    go saved ()\n';
  const top = `from threads import on\nsequential saved\n${waker}${descent(300, 'stop ?saved')}finally x == 0`;
  await expectVerdict(harmony(`${thread('down(0)', top)}spawn wake()\n`), 'ok');
});

test('saved threads are ordered by the elements that their loops have yet to visit', async () => {
  const source = (later, earlier) => `sets = [ ${later}, ${earlier} ]
saved = [ None, None ]
sequential turn
turn = 0
def keep():
    for i in sets[turn]:
        if i == 0:
            let _, context = save ():
                saved[turn] = context
while turn < 2:
    keep()
    turn += 1
assert [ context for context in { saved[0], saved[1] } ][0] == saved[1]
`;
  await expectVerdict(harmony(source('{ 0, 2 }', '{ 0 .. 100 }')), 'ok');
  await expectVerdict(harmony(source('{ 0 .. 70 } - { 69 }', '{ 0 .. 100 }')), 'ok');
  await expectVerdict(harmony(source('{ 0 .. 70 }', '{ 0 .. 100 }')), 'safety');
});

test('deep threads that hold their numbers have the same count with and without symmetry', async () => {
  const source = `sequential owner
owner = None
def down(who, n):
    if n > 0:
        down(who, n - 1)
    if n in { 0, 20, 40 }:
        owner = who
for who in { 100 .. 102 }:
    spawn down(who, 45)
`;
  const renamed = await expectVerdict(harmony(source, UNREDUCED), 'ok');
  assert.ok(renamed.symmetric);
  assert.is(renamed.states, await statesOf(harmony(source, { ...UNREDUCED, symmetry: false })));
});

test('a failure deep in the calls names them', async () => {
  const { trace } = await expectVerdict(harmony(thread('down(0)', descent(200, 'await x < 0'))), 'non-terminating');
  const { calls } = trace.turns.at(-1).next;
  assert.equal(calls.slice(-3), ['down (test.hny:6)', 'down (test.hny:6)', 'down (test.hny:8)']);
});

test.run();
