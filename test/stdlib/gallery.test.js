import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { checkImplements, compare, galleryLocks } from '../../dist/src/index.js';
import { folderWith, refusal } from '../support/run.js';

const UNFAIR = ['spinlock', 'ttas', 'cas', 'swap', 'llsc'];
const FAIR = ['ticket', 'anderson', 'clh', 'mcs', 'peterson', 'filter', 'bakery', 'suspend'];
const BROKEN = ['naive', 'ticket_wrap', 'peterson_unfenced'];
const row = async (lock, threads, options) =>
  (await compare({ locks: [lock], threads: [threads], workers: 1, ...options })).rows[0];

test('every lock of the gallery is tested here', () => {
  assert.equal(galleryLocks(), [...UNFAIR, ...FAIR, ...BROKEN].sort());
});

for (const lock of [...UNFAIR, ...FAIR]) {
  const isFair = FAIR.includes(lock);
  test(`${lock} is correct under SC and TSO, and ${isFair ? 'fair' : 'unfair'}`, async () => {
    for (const [threads, memory] of [[2, 'sc'], [2, 'tso'], ...(lock === 'peterson' ? [] : [[3, 'sc']])]) {
      const { verdict, starvationFree } = await row(lock, threads, { memory });
      assert.equal([verdict, starvationFree], ['ok', isFair], `${threads} threads, ${memory}`);
    }
    const { safety, progress } = await checkImplements({ implementation: lock, service: 'lock' });
    assert.equal([safety, progress], ['holds', isFair ? 'holds' : 'fails']);
  });
}

test('each instructive failure fails for its stated reason, and only then', async () => {
  for (const [lock, failing, passing] of [
    ['naive', [2], [1]],
    ['ticket_wrap', [3], [2]],
    ['peterson_unfenced', [2, { memory: 'tso' }], [2]],
    ['spinlock', [2, { memory: 'pso' }], [2, { memory: 'tso' }]],
  ]) {
    assert.match((await row(lock, ...failing)).issue, 'the critical section is occupied');
    assert.is((await row(lock, ...passing)).verdict, 'ok');
  }
});

test('telling threads apart, and not reducing, each add states', async () => {
  const { states } = await row('ticket', 3);
  assert.ok((await row('ticket', 3, { distinctThreads: true })).states > 3 * states);
  assert.ok((await row('ticket', 3, { reduce: false })).states > states);
});

test('a cell that hits a limit is marked, and the rest go on', async () => {
  const { rows } = await compare({ locks: ['spinlock', 'bakery', 'ticket'], threads: [3], maxStates: 1000 });
  assert.equal(
    rows.map(({ verdict, limit }) => [verdict, limit]),
    [
      ['ok', undefined],
      ['incomplete', 'states'],
      ['ok', undefined],
    ],
  );
  assert.equal(
    rows.map(({ ratio }) => ratio),
    [1, null, Math.round((100 * rows[2].states) / rows[0].states) / 100],
  );
});

test("a user's own module is compared in either dialect", async () => {
  const folder = folderWith({
    'mine.cxl':
      'import atomics; def Lock(): result = False; ; def acquire(l): while test_and_set(l): pass; ; ; def release(l): ^l = False; ;',
    'half.hny': 'def Lock(): result = 0',
  });
  assert.is((await row(join(folder, 'mine.cxl'), 3)).states, (await row('spinlock', 3)).states);
  assert.match((await refusal(row(join(folder, 'half.hny'), 2))).message, 'is not a lock');
});

test.run();
