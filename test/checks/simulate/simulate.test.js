import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { simulate } from '../../../dist/src/index.js';
import { folderWith, ROOT, refusal } from '../../support/run.js';

async function growth(lock) {
  const { rows } = await simulate({ subjects: [lock], cores: [4, 64], acquisitions: 200 });
  return rows[1].perAcquisition.busTransactions / rows[0].perAcquisition.busTransactions;
}

test('from 4 to 64 cores, traffic stays flat for the queue locks and grows for the others', async () => {
  for (const lock of ['mcs', 'clh', 'anderson']) assert.ok((await growth(lock)) < 1.25, lock);
  for (const lock of ['spinlock', 'ticket']) assert.ok((await growth(lock)) > 6, lock);
});

test('a seed gives one run, and the ticket lock is shared more evenly', async () => {
  const run = (seed) => simulate({ subjects: ['spinlock', 'ticket'], cores: [16], acquisitions: 96, seed });
  const { rows } = await run(5);
  assert.equal((await run(5)).rows, rows);
  assert.not.equal((await run(6)).rows, rows);
  assert.ok(rows[0].fairness < rows[1].fairness);
});

test('a broken lock is caught in the act', async () => {
  assert.is((await simulate({ subjects: ['naive'], cores: [8] })).rows[0].verdict, 'safety');
});

test('a program runs on a core for each thread, and its cells have their own lines', async () => {
  const folder = folderWith({
    'apart.cxl': 'def f(i): for n in 1..50: a[i] = a[i] + 1; ; ; a = [ 0, 0 ]; spawn f(0); spawn f(1);',
    'stuck.hny': 'x = 0\ndef f(): await x == 1\nspawn f()',
  });
  const [apart, stuck] = (await simulate({ subjects: ['apart.cxl', 'stuck.hny'].map((file) => join(folder, file)) }))
    .rows;
  assert.equal([apart.verdict, apart.cores, apart.misses, apart.invalidations], ['ok', 2, 2, 0]);
  assert.is(stuck.verdict, 'non-terminating');
});

async function runOf(source, options) {
  const subjects = [join(folderWith({ 'a.hny': source }), 'a.hny')];
  return (await simulate({ subjects, ...options })).rows[0];
}

/** The misses and invalidations when one core runs `first`, and then another runs `second`. */
async function trafficOf(initial, first, second) {
  const row = await runOf(`from atomics import compare_and_swap, store_conditional
box = ${initial}
def other():
    ${second}
def one():
    let v = ${first}:
        spawn other()
spawn one()`);
  assert.is(row.verdict, 'ok', row.issue);
  return [row.misses, row.invalidations];
}

test('a store that changes a shape invalidates what it outdates, and no more', async () => {
  for (const [initial, load, store, misses, invalidations] of [
    ['[ 0, ]', 'box', 'box = [ 1, ]', 2, 1],
    ['[]', 'box', 'box = [ 1, ]', 2, 1],
    ['[ 0, ]', 'box', 'box = None', 2, 1],
    ['{ .a: 0 }', 'box.a', 'box = { .b: 0 }', 2, 1],
    ['[ 0, 0 ]', 'box[1]', 'box = [ 0, ]', 3, 1],
    ['[]', 'box', 'box[0] = 1', 2, 1],
    ['[ 0, 0 ]', 'box', 'box[2] = 1', 3, 1],
    ['[ 0, 0 ]', 'box[0]', 'box[2] = 1', 2, 0],
    ['[ { .a: 0 }, ]', 'box', 'box[0].b = 1', 2, 1],
    ['{ .a: [ 0, 0 ], .b: 0 }', 'box', 'del box.a', 5, 2],
    ['[ 0, 1, 2 ]', 'box[2]', 'del box[1]', 3, 1],
    ['[ 0, 1, 2 ]', 'box[0]', 'del box[1]', 3, 0],
    ['"ab"', 'box[0]', 'box = "cd"', 2, 1],
  ])
    assert.equal(await trafficOf(initial, load, store), [misses, invalidations], `${initial}: ${load}, ${store}`);
});

test('an interlock instruction that fails takes every line of its operand', async () => {
  for (const call of ['store_conditional(?box, 1)', 'compare_and_swap(?box, 1, 2)']) {
    assert.equal(await trafficOf('0', 'box', call), [2, 1], call);
    assert.equal(await trafficOf('[ 0, 0 ]', 'box', call), [4, 2], call);
  }
});

test('a thread that only prints is not waiting', async () => {
  const row = await runOf('def t():\n    while True:\n        print 1\nspawn eternal t()', { steps: 100 });
  assert.equal([row.verdict, row.issue], ['incomplete', 'stopped after 100 steps']);
});

const SUSPEND = readFileSync(join(ROOT, 'src', 'stdlib', 'gallery', 'suspend.hny'), 'utf8');

test('the thread that is woken is the one that stopped there', async () => {
  const options = { cores: [4], acquisitions: 200 };
  assert.is((await runOf(SUSPEND, options)).fairness, 1);
  const lastInFirstOut = SUSPEND.replaceAll('line[0]', 'line[(len lk->line) - 1]');
  assert.ok((await runOf(lastInFirstOut, options)).fairness < 0.9);
});

test("a lock's own threads have no share in fairness, and take no contender's core", async () => {
  const lock = (body) => `import ticket\ndone = False\ndef idle(): await done\ndef unlock(lk): ticket.release(lk)
def acquire(lk): ticket.acquire(lk)\n${body}`;
  const server = lock(
    'def Lock() returns l:\n    l = ticket.Lock()\n    spawn eternal idle()\ndef release(lk): unlock(lk)',
  );
  const couriers = lock('def Lock() returns l: l = ticket.Lock()\ndef release(lk): spawn unlock(lk)');
  for (const [source, cores] of [
    [server, 4],
    [server, 64],
    [couriers, 4],
  ]) {
    const row = await runOf(source, { cores: [cores], acquisitions: 128, constants: { MAX_THREADS: 65 } });
    assert.equal([row.verdict, row.acquisitionsByCore], ['ok', Array(cores).fill(128 / cores)]);
  }
});

test('a lock whose contenders all stop for ever is not ok', async () => {
  const source = 'def Lock() returns l: l = 0\ndef acquire(lk): stop()\ndef release(lk): pass';
  assert.is((await runOf(source, { cores: [2] })).verdict, 'non-terminating');
});

test('there are 64 cores at most', async () => {
  assert.match((await refusal(simulate({ subjects: ['ticket'], cores: [65] }))).message, '64');
});

test.run();
