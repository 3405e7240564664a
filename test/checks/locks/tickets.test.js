// A ticket lock whose increment does not release gets spare tickets, however its source spells that.

import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compare, fences } from '../../../dist/src/index.js';
import { folderWith } from '../../support/run.js';

const IMPORTS = 'from atomics import *\nfrom threads import MAX_THREADS\n';
const increment = (order) => `fetch_and_increment(?lk->next, MAX_THREADS, ${order})`;
const lockThatDraws = (draw, prelude = '') => `${IMPORTS}${prelude}
def Lock() returns lock:
    lock = { .next: 0, .serving: 0 }

def acquire(lk):
    let mine = ${draw}:
        await load_acquire(?lk->serving) == mine

def release(lk):
    sequential lk
    store_release(?lk->serving, (lk->serving + 1) % MAX_THREADS)
`;

const folder = folderWith({
  'plain.hny': lockThatDraws(increment('.relaxed')),
  'split.hny': lockThatDraws(increment('\n        .relaxed')),
  'named.hny': lockThatDraws(increment('ORDER'), 'const ORDER = .relaxed\n'),
  'imported.hny': lockThatDraws('draw(lk)', 'from counter import draw\n'),
  'counter.hny': `${IMPORTS}def draw(lk) returns ticket:\n    ticket = ${increment('.relaxed')}\n`,
  'unused.hny': lockThatDraws(increment('.release'), `def spare(lk):\n    ${increment('.relaxed')}\n`),
});

/** The verdict, and whether the method speaks of spare tickets. */
async function outcomeOf(lock, options) {
  const locks = [join(folder, `${lock}.hny`)];
  const { rows, method } = await compare({ locks, threads: [2], memory: 'arm', starvation: false, ...options });
  return [rows[0].verdict, method.some((line) => line.startsWith('MAX_THREADS is 2 more'))];
}

test('a relaxed increment gets them on any line, through a constant, and in a module', async () => {
  for (const lock of ['plain', 'split', 'named', 'imported']) assert.equal(await outcomeOf(lock), ['ok', true], lock);
});

test('without them that lock fails', async () => {
  assert.equal(await outcomeOf('plain', { constants: { MAX_THREADS: 2 } }), ['safety', false]);
});

test('an increment that releases, one that never runs, and one under SC get none', async () => {
  assert.equal(await outcomeOf('named', { constants: { ORDER: '.release' } }), ['ok', false]);
  assert.equal(await outcomeOf('unused'), ['ok', false]);
  assert.equal(await outcomeOf('plain', { memory: 'sc' }), ['ok', false]);
});

test('fences leaves an imported increment relaxed, and says what that needs', async () => {
  const { barriers, holdsFor } = await fences({ subject: join(folder, 'imported.hny'), memory: 'arm', threads: 2 });
  assert.equal([barriers.map(({ access }) => access), holdsFor.spareTickets], [['load', 'store'], 2]);
});

test.run();
