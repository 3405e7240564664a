// Cells on threads of their own give what they give one after another.

import { join } from 'node:path';
import { Piscina } from 'piscina';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { sideBySide } from '../../dist/src/checks/sweeps/side-by-side.js';
import attempt from '../../dist/src/checks/sweeps/trial.js';
import { openLanes } from '../../dist/src/commands/sweeps/lanes.js';
import { checkFiles, compare } from '../../dist/src/index.js';
import { folderWith, refusal } from '../support/run.js';
import { ENDLESS, GOOD, submissions, timeless } from './programs.js';

/** Lanes on this thread, in which each trial has the time that `timeFor` gives it. */
function pretending(timeFor) {
  const tried = [];
  const lanes = {
    attempt(cell) {
      tried.push(cell.task);
      return attempt({ cell, milliseconds: timeFor(cell.task) });
    },
    close: async () => {},
  };
  return { tried, runner: sideBySide(async () => lanes, true) };
}

test('real threads give the same results in the same order, and one that dies costs only its cell', async () => {
  const files = [join(folderWith(submissions(10)), 'class')];
  const expected = timeless((await checkFiles({ files, workers: 1 })).results);
  const { run } = Piscina.prototype;
  let trials = 0;
  Piscina.prototype.run = function (trial) {
    if (trial) trials++;
    if (!trial?.cell.task.file.endsWith('107.hny')) return run.call(this, trial);
    return run.call(this, trial, { filename: join(folderWith({ 'die.cjs': 'process.exit(9)' }), 'die.cjs') });
  };
  const delivered = [];
  await checkFiles({ files, workers: 2, runner: sideBySide(openLanes, true), onResult: (one) => delivered.push(one) });
  Piscina.prototype.run = run;
  assert.equal([trials, timeless(delivered).toSpliced(7, 1)], [10, expected.toSpliced(7, 1)]);
  assert.equal([delivered[7].verdict, delivered[7].cutShort.reason], ['incomplete', 'worker']);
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
  assert.is(await attempt({ cell: cell(), milliseconds: 20 }), undefined);
  assert.is(await attempt({ cell: cell({ timeout: 0.02 }), milliseconds: 60_000 }), undefined);
  assert.is((await attempt({ cell: cell({ maxStates: 9 }), milliseconds: 60_000 })).states, 9);
});

test('an abort ends the trials, and every file has its line', async () => {
  const controller = new AbortController();
  const lanes = {
    attempt: (cell) => (cell.task.file === 'b.hny' ? attempt({ cell, milliseconds: 60_000 }) : new Promise(() => {})),
    close: async () => {},
  };
  const { attempt: begin } = lanes;
  lanes.attempt = (cell) => {
    if (cell.task.file === 'c.hny') controller.abort();
    return begin(cell);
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

test('a few small cells start no threads', async () => {
  const runner = sideBySide(() => assert.unreachable());
  const { results } = await checkFiles({ files: [{ file: 'a.hny', source: GOOD }], workers: 8, runner });
  assert.is(results[0].verdict, 'ok');
});

test.run();
