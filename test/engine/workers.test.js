import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Core } from '../../dist/src/engine/core/core.js';
import { BOARD_BYTES, Board } from '../../dist/src/engine/search/board.js';
import { check, checkInductive } from '../../dist/src/index.js';
import { workers as pools } from '../../dist/src/platform/node/workers.js';
import { harmony, ROOT } from '../support/run.js';

const example = (name) => join(ROOT, 'examples', name);
/** Advice rests on a sample of the log, whose order within a level is the workers'. */
const stable = ({ seconds, serialSeconds, bytes, cutShort, ...rest }) => ({ ...rest, reason: cutShort?.reason });

const CASES = {
  'a search that outgrows its table': { file: example('cxl/spinlock.cxl'), constants: { N: 11 } },
  'a failed assertion': { file: example('cxl/ticket_lock.cxl'), constants: { N: 5, TICKETS: 4 } },
  'a deadlock': { file: example('cxl/diners.cxl'), constants: { N: 5 } },
  'busy waiting': { file: example('harmony/busy_wait.hny') },
  'a lasso': {
    file: example('harmony/cssynch.hny'),
    constants: { NTHREADS: 6 },
    modules: { synch: 'ttas' },
    starvation: 'acquire',
  },
  'a saved behaviour': {
    file: example('harmony/tickets_printed.hny'),
    constants: { ATOMIC: false },
    wantsAutomaton: true,
  },
  'a limit on states': { file: example('cxl/diners.cxl'), constants: { N: 7 }, maxStates: 20_000 },
};

test('each kind of search comes out the same on 1, 2 and 16 workers', () =>
  pools.keeping(async () => {
    for (const [name, options] of Object.entries(CASES)) {
      const alone = stable(await check({ ...options, workers: 1 }));
      for (const workers of [2, 16])
        assert.equal(stable(await check({ ...options, workers, eagerWorkers: true })), alone, `${name}, ${workers}`);
    }
  }));

test('so does a failed induction', async () => {
  const options = { file: example('services/simple_lock_z.hny'), predicates: ['A4()'] };
  assert.equal(
    stable(await checkInductive({ ...options, workers: 4, eagerWorkers: true })),
    stable(await checkInductive({ ...options, workers: 1 })),
  );
});

test('threads that start too late for one search help the next, in the same memory', () =>
  pools.keeping(async () => {
    const options = CASES['a search that outgrows its table'];
    const alone = stable(await check({ ...options, workers: 1 }));
    const core = Core.acquire();
    const board = new Board(pools.share(BOARD_BYTES));
    board.dismiss();
    const task = { module: core.module, memory: core.memory, board: board.buffer };
    await (await pools.start(3, task, () => {})).destroy();
    assert.ok(pools.areWaiting());
    core.release();
    assert.equal(stable(await check({ ...options, workers: 4, eagerWorkers: true })), alone);
    assert.is(board.readyWorkers, 3);
  }));

test('one state can have more successors than the table has room for', async () => {
  assert.is((await harmony('x = choose { 1 .. 200000 }', { workers: 2, eagerWorkers: true })).states, 200_002);
});

test('states stay exact when there are more worlds than a key has bits for', async () => {
  const { states, verdict } = await harmony('x = choose { 1 .. 1500 }\nx = x * 1500 + choose { 1 .. 1500 }', {
    workers: 2,
  });
  assert.equal([verdict, states], ['ok', 2 + 1500 + 1500 ** 2]);
});

test('checks that run at the same time do not disturb each other', async () => {
  const results = await Promise.all([3, 4, 5].map((n) => harmony(`x = choose { 1 .. ${n * 10_000} }`)));
  assert.equal(
    results.map(({ states }) => states),
    [30_002, 40_002, 50_002],
  );
});

test.run();
