// The gallery's locks with the barriers that VSync publishes (Oberhauser et al., 2021), on Arm and RISC-V.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { checkImplements, compare } from '../../dist/src/index.js';
import { folderWith, ROOT } from '../support/run.js';

/** For each lock: what acquires, what releases and the rest, as texts of its source and their replacements. */
const BARRIERS = {
  ttas: {
    acquire: [['test_and_set(lk, .relaxed)', 'test_and_set(lk, .acquire)']],
    release: [['!lk = False', 'store_release(lk, False)']],
    rest: [['test_and_set(lk)', 'test_and_set(lk, .relaxed)']],
  },
  ticket: {
    acquire: [['await lk->serving', 'await load_acquire(?lk->serving)']],
    release: [
      ['lk->serving = (lk->serving + 1) % MAX_THREADS', 'store_release(?lk->serving, (lk->serving + 1) % MAX_THREADS)'],
    ],
    rest: [['MAX_THREADS):', 'MAX_THREADS, .relaxed):']],
  },
  clh: {
    acquire: [['not lk->busy[ahead]', 'not load_acquire(?lk->busy[ahead])']],
    release: [['lk->busy[lk->holder] = False', 'store_release(?lk->busy[lk->holder], False)']],
    rest: [['tail, mine)', 'tail, mine, .seq_cst)']],
  },
  mcs: {
    acquire: [['not lk->waiting[me()]', 'not load_acquire(?lk->waiting[me()])']],
    release: [['lk->waiting[next] = False', 'store_release(?lk->waiting[next], False)']],
    rest: [
      ['swap(?lk->tail, me())', 'swap(?lk->tail, me(), .seq_cst)'],
      ['lk->behind[ahead] = me()', 'store_release(?lk->behind[ahead], me())'],
      ['me(), None)', 'me(), None, .release)'],
      ['next = lk->behind[me()]', 'next = load_acquire(?lk->behind[me()])'],
    ],
  },
};

function lockWith(name, ...parts) {
  let source = `from atomics import *\n${readFileSync(join(ROOT, 'src', 'stdlib', 'gallery', `${name}.hny`), 'utf8')}`;
  for (const [text, replacement] of ['rest', ...parts].flatMap((part) => BARRIERS[name][part])) {
    assert.ok(source.includes(text), text);
    source = source.replace(text, replacement);
  }
  return join(folderWith({ [`${name}.hny`]: source }), `${name}.hny`);
}

const rowOf = async (lock, memory) => (await compare({ locks: [lock], threads: [2], memory })).rows[0];

for (const name of Object.keys(BARRIERS)) {
  for (const memory of ['arm', 'riscv']) {
    test(`${name} passes under ${memory} with its barriers`, async () => {
      const { verdict, starvationFree } = await rowOf(lockWith(name, 'acquire', 'release'), memory);
      assert.equal([verdict, starvationFree], ['ok', name !== 'ttas']);
    });

    test(`${name} fails under ${memory} without its acquire or its release`, async () => {
      for (const kept of ['acquire', 'release']) {
        const { verdict, trace } = await rowOf(lockWith(name, kept), memory);
        assert.is(verdict, 'safety', kept);
        assert.ok(trace.turns.some(({ moves }) => moves.some((move) => move < -1)));
      }
    });
  }
}

test('the lock service needs both barriers too', async () => {
  const verdictWith = async (...parts) =>
    (await checkImplements({ implementation: lockWith('clh', ...parts), service: 'lock', memory: 'arm' })).verdict;
  assert.equal(
    [await verdictWith('acquire', 'release'), await verdictWith('acquire'), await verdictWith('release')],
    ['ok', 'safety', 'safety'],
  );
});

test('tickets that wrap at the number of threads are too few on Arm', async () => {
  const locks = [lockWith('ticket', 'acquire', 'release')];
  const { rows } = await compare({ locks, threads: [2], memory: 'arm', constants: { MAX_THREADS: 2 } });
  assert.is(rows[0].verdict, 'safety');
});

test('a release is enough under pso, and an acquire is not', async () => {
  assert.is((await rowOf(lockWith('ticket', 'release'), 'pso')).verdict, 'ok');
  assert.is((await rowOf(lockWith('ticket', 'acquire'), 'pso')).verdict, 'safety');
});

test.run();
