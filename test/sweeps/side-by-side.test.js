// Cells on threads of their own give what they give one after another.

import { join } from 'node:path';
import { Piscina } from 'piscina';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { sideBySide } from '../../dist/src/checks/sweeps/side-by-side.js';
import { attempt } from '../../dist/src/checks/sweeps/trial.js';
import { openLanes } from '../../dist/src/commands/sweeps/lanes.js';
import { checkFiles, compare } from '../../dist/src/index.js';
import { platform } from '../../dist/src/platform/node/node.js';
import { folderWith, refusal } from '../support/run.js';
import { ENDLESS, GOOD, submissions, timeless } from './programs.js';

/** Lanes on this thread, in which each trial has the time that `timeFor` gives it. */
function pretending(timeFor) {
  const tried = [];
  const lanes = {
    attempt(cell) {
      tried.push(cell.task);
      return attempt(cell, timeFor(cell.task));
    },
    close: async () => {},
  };
  return { tried, runner: sideBySide(async () => lanes, true) };
}

/** Real threads, on which no cell outgrows its trial because the machine is busy. */
const onThreads = sideBySide(async (count) => {
  const lanes = await openLanes(count);
  return { ...lanes, attempt: (cell, _, onProgress) => lanes.attempt(cell, 60_000, onProgress) };
}, true);

test('real threads give the same results in the same order, and one that dies costs only its cell', async () => {
  const files = [join(folderWith(submissions(10)), 'class')];
  const expected = timeless((await checkFiles({ files, workers: 1 })).results);
  const { run } = Piscina.prototype;
  const fatal = { filename: join(folderWith({ 'die.cjs': 'process.exit(9)' }), 'die.cjs') };
  let trials = 0;
  Piscina.prototype.run = function (trial) {
    if (trial?.cell) trials++;
    return run.call(this, trial, trial?.cell?.task.file.endsWith('107.hny') ? fatal : undefined);
  };
  const delivered = [];
  await checkFiles({ files, workers: 2, runner: onThreads, onResult: (one) => delivered.push(one) });
  Piscina.prototype.run = run;
  assert.equal([trials, timeless(delivered).toSpliced(7, 1)], [10, expected.toSpliced(7, 1)]);
  assert.equal([delivered[7].verdict, delivered[7].cutShort.reason], ['incomplete', 'worker']);
});

test('a real thread reports its progress, and an abort ends it', async () => {
  const controller = new AbortController();
  const { results } = await checkFiles({
    files: ['a.hny', 'b.hny'].map((file) => ({ file, source: ENDLESS })),
    workers: 2,
    runner: onThreads,
    signal: controller.signal,
    onProgress: () => controller.abort(),
  });
  assert.equal(
    results.map(({ cutShort }) => cutShort.message),
    Array(2).fill('not checked, because the run was interrupted'),
  );
});

test('a cell that outgrows its trial is done again, and a larger one of its lock is not tried', async () => {
  const options = { locks: ['spinlock', 'ticket'], threads: [2, 3, 4, 5], workers: 2 };
  const { tried, runner } = pretending(({ lock, threads }) => (lock === 'ticket' && threads > 2 ? -1 : 60_000));
  assert.equal(timeless(await compare({ ...options, runner })), timeless(await compare(options)));
  assert.equal(
    tried.filter(({ threads }) => threads === 5).map(({ lock, workers }) => [lock, workers]),
    [['spinlock', 1]],
  );
});

test('a trial gives no result that a limit has touched', async () => {
  const cell = (limit) => ({ kind: 'file', task: { file: 'a.hny', source: ENDLESS, workers: 1, ...limit } });
  assert.is(await attempt(cell(), 20), undefined);
  assert.is(await attempt(cell({ timeout: 0.02 }), 60_000), undefined);
  assert.is((await attempt(cell({ maxStates: 9 }), 60_000)).states, 9);
});

test('an abort keeps a result that came ahead of its turn', async () => {
  const controller = new AbortController();
  const lanes = {
    attempt(cell) {
      if (cell.task.file === 'c.hny') controller.abort();
      return cell.task.file === 'b.hny' ? attempt(cell, 60_000) : new Promise(() => {});
    },
    close: async () => {},
  };
  const files = [...'abcd'].map((name) => ({ file: `${name}.hny`, source: GOOD }));
  const runner = sideBySide(async () => lanes, true);
  const { results } = await checkFiles({ files, workers: 2, signal: controller.signal, runner });
  assert.equal(
    results.map(({ verdict }) => verdict),
    ['incomplete', 'ok', 'incomplete', 'incomplete'],
  );
});

test('an aborted comparison ends with the first row that says so', async () => {
  const { rows } = await compare({ locks: ['spinlock', 'ticket'], signal: AbortSignal.abort() });
  assert.equal(
    rows.map(({ lock, verdict, limit }) => [lock, verdict, limit]),
    [['spinlock', 'incomplete', 'interrupted']],
  );
});

test('bad input in one row ends a comparison, on any thread', async () => {
  const source =
    'from threads import MAX_THREADS\nconst X = 1 // (3 - MAX_THREADS)\nfrom spinlock import Lock, acquire, release\n';
  const locks = [join(folderWith({ 'mine.hny': source }), 'mine.hny')];
  const { runner } = pretending(() => 60_000);
  const error = await refusal(compare({ locks, workers: 2, runner }));
  assert.equal(timeless(error), timeless(await refusal(compare({ locks }))));
  assert.is(error.line, 2);
});

test('threads start only once there is enough to do', async () => {
  const { now } = platform;
  const opened = [];
  // By this clock each cell takes a tenth of a second.
  let clock = 0;
  platform.now = () => clock;
  const onResult = () => {
    clock += 100;
  };
  for (const [count, workers] of [
    [20, 8],
    [30, 2],
    [30, 8],
  ]) {
    const files = Array(count).fill({ file: 'a.hny', source: GOOD });
    const runner = sideBySide(async (threads) => void opened.push([count, threads]));
    await checkFiles({ files, workers, maxMemory: 2 ** 31, runner, onResult });
  }
  platform.now = now;
  assert.equal(opened, [[30, 8]]);
});

test.run();
