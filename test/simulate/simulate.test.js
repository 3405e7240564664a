import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { simulate } from '../../dist/src/index.js';
import { folderWith, refusal } from '../support/run.js';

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

test('there are 64 cores at most', async () => {
  assert.match((await refusal(simulate({ subjects: ['ticket'], cores: [65] }))).message, '64');
});

test.run();
