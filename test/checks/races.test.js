import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { expectVerdict, harmony } from '../support/run.js';

const pair = (start, first, second) =>
  `v = ${start}\ndef a():\n    ${first}\ndef b():\n    ${second}\nspawn a()\nspawn b()`;

async function inEveryMode(source, verdict, message) {
  for (const memory of ['sc', 'tso', 'pso'])
    for (const reduce of [true, false]) await expectVerdict(harmony(source, { memory, reduce }), verdict, message);
}

test('a store to a part races with a load of the whole that can tell', async () => {
  await inEveryMode(pair('{ .l: 1, .r: 1 }', 'v.l = 0', 'print v'), 'data-race', /stores to v\.l .* loads all of v /);
  await inEveryMode(pair('[ False, True ]', 'v[0] = True', 'await all v'), 'data-race');
  await inEveryMode(pair('{ .k: 1 }', 'del v.k', 'print .k in v'), 'data-race', /deletes v\.k/);
  await inEveryMode(pair('[ [ 0, ], ]', 'atomically v[0][0] = 1', 'print v[0]'), 'data-race');
});

test('and not with one that commutes with it', async () => {
  for (const load of [
    'assert (len v) == 2',
    'print len v',
    'var unused = v\n    print 1',
    'let w = v: assert w[0] == 0',
    'var w = v\n    atomically:\n        assert w != []\n        w = choose { 0, 1 }',
  ])
    await inEveryMode(pair('[ 0, 0 ]', 'v[1] = 4', load), 'ok');
  await inEveryMode(pair('[ 0, 0 ]', 'v[1] = 0', 'print v'), 'ok');
});

test('a deletion from a list races with the accesses that it does not commute with', async () => {
  await inEveryMode(pair('[ 1, 2, 3 ]', 'del v[0]', 'print v[1]'), 'data-race', /deletes v\[0\] .* loads v\[1\]/);
  await inEveryMode(pair('[ 1, 2, 3 ]', 'del v[0]', 'v[1] = 7'), 'data-race');
  await inEveryMode(pair('[ 0, 0, 0 ]', 'del v[1]', 'print v[1]'), 'data-race');
  for (const other of ['print v[0]', 'v[0] = 7']) await inEveryMode(pair('[ 1, 2, 3 ]', 'del v[1]', other), 'ok');
});

test('a deletion does not commute with a store_conditional whose link it breaks', async () => {
  const linked = pair('[ 1, 2, 3 ]', 'del v[1]', 'load_linked(?v[0])\n    store_conditional(?v[0], 7)');
  await inEveryMode(`from atomics import *\n${linked}`, 'data-race');
});

test('growing a list is a store to all of it, and a key of a dictionary is its own cell', async () => {
  await inEveryMode(pair('"abc"', 'v[0] = "x"', 'print v[1]'), 'data-race', /^data race on v:/);
  await inEveryMode(pair('[ 1, 2 ]', 'v[2] = 3', 'print v[0]'), 'data-race');
  await inEveryMode(pair('{ 0: 1, 1: 2 }', 'del v[0]', 'print v[1]'), 'ok');
  await inEveryMode(pair('{ 0: 1 }', 'v[1] = 2', 'print v[0]'), 'ok');
});

test('a store races while it waits in a buffer', async () => {
  const passing = (load) =>
    `sequential flag\nflag = False\n${pair('[ 0, ]', 'v[0] = 1\n    flag = True', `await flag\n    print ${load}`)}`;
  for (const load of ['v[0]', 'v']) {
    await expectVerdict(
      harmony(passing(load), { memory: 'pso' }),
      'data-race',
      /has yet to get its store to v\[0\] into memory \(test\.hny:5\)/,
    );
    await expectVerdict(harmony(passing(load), { memory: 'tso' }), 'ok');
  }
  await expectVerdict(harmony(passing('len v'), { memory: 'pso' }), 'ok');
});

test("a race that Harmony passes because a choice follows gets Harmony's verdict, and a warning", async () => {
  const choosing = (load) => harmony(pair('[ 0, 0 ]', 'v[1] = 4', `let seen = ${load}: print choose { seen, 9 }`));
  assert.match((await expectVerdict(choosing('v'), 'ok')).warnings[0].message, "accesses to 'v' race");
  assert.equal((await expectVerdict(choosing('len v'), 'ok')).warnings, []);
});

test.run();
