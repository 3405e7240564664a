// A search that is cut short never says that there are no issues.

import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Halt } from '../../dist/isa/protocol.js';
import { checkRun } from '../../dist/src/checks/check.js';
import { withRun } from '../../dist/src/checks/run.js';
import { Halted } from '../../dist/src/engine/core/instance.js';
import { Narrator } from '../../dist/src/trace/narrator.js';
import { expectVerdict, folderWith, harmony, interlock } from '../support/run.js';

const ENDLESS =
  'sequential ticks, flag\nticks = 0\nflag = False\ndef clock():\n    while True: ticks += 1\ndef blink():\n    while True: flag = not flag\nspawn clock()\nspawn blink()\nspawn blink()\n';

async function expectCut(run, reason) {
  const result = await expectVerdict(run, 'incomplete');
  assert.is(result.cutShort.reason, reason);
  return result;
}

test('the limit on states is exact, and comes with advice', async () => {
  const { states, cutShort } = await expectCut(harmony(ENDLESS, { maxStates: 5000, reduce: false }), 'states');
  assert.is(states, 5000);
  assert.match(cutShort.advice.join(' '), /'ticks' was still reaching new values.*--reduce would/);
  const finite = 'x = choose { 1 .. 5 }';
  await expectVerdict(harmony(finite, { maxStates: 7 }), 'ok');
  await expectCut(harmony(finite, { maxStates: 6 }), 'states');
});

test('what only shrinks is not said to grow', async () => {
  const draining = 'jobs = [ 0, ] * 200\ndef f():\n    while jobs != []: del jobs[0]\nspawn f()';
  const { cutShort } = await expectCut(harmony(draining, { maxStates: 200 }), 'states');
  assert.match(cutShort.advice[0], 'No variable was seen to keep growing');
});

test('time', () => expectCut(harmony(ENDLESS, { timeout: 0.2 }), 'time'));

test('time, within one long step', async () => {
  const source = 'for i in { 1 .. 9999 }: x = len { 0 .. 500000 + i % 2 }';
  assert.is((await expectCut(harmony(source, { timeout: 0.2 }), 'time')).states, 1);
});

test('memory, full of states or of values', async () => {
  const maxMemory = 24 * 2 ** 20;
  const wide =
    'sequential x\nx = [ 0, ] * 12\ndef f(i):\n    for v in { 1 .. 6 }: x[i] = 0\nfor i in { 0 .. 11 }: spawn f(i)';
  for (const source of [ENDLESS, wide, 'x = []\nwhile True: x += [ 0, ]']) {
    for (const workers of [1, 3])
      assert.ok(
        (await expectCut(harmony(source, { maxMemory, workers, symmetry: false }), 'memory')).bytes <= maxMemory,
      );
  }
});

test('an abort signal, before and during the search', async () => {
  await expectCut(harmony('x = 1', { signal: AbortSignal.abort() }), 'interrupted');
  const controller = new AbortController();
  const seen = [];
  const onProgress = ({ states }) => seen.push(states) === 2 && controller.abort();
  await expectCut(harmony(ENDLESS, { signal: controller.signal, onProgress }), 'interrupted');
  assert.ok(seen[1] > seen[0]);
});

test('an abort signal, within one long step', async () => {
  const controller = new AbortController();
  const source = 'for i in { 1 .. 99999 }: x = len { 0 .. 500000 + i % 2 }';
  await expectCut(harmony(source, { signal: controller.signal, onProgress: () => controller.abort() }), 'interrupted');
});

test('time, while a trace is replayed, which leaves the failure and its line', async () => {
  const source = 'c = 1\ndef f(n):\n    if n > 0: f(n - c)\n    assert False\nspawn f(9000)';
  const { trace, issue } = await expectVerdict(harmony(source, { timeout: 0.3 }), 'safety', /assertion failed/);
  assert.equal([trace, issue.line], [undefined, 4]);
  assert.match(issue.hint, 'ran out of time');
});

test('a liveness failure outlives a halt in the replay of its lasso', async () => {
  const source =
    'sequential x\nx = 0\ndef wait():\n    await x == 1\ndef f(): wait()\ndef g():\n    while True: x = 1 - x\nspawn f()\nspawn eternal g()';
  const search = withRun({ file: 'a.hny', source, workers: 1, starvation: 'wait' }, async (run) => {
    const { replayer, machine } = run;
    replayer.stepsOf = (...args) => {
      delete replayer.stepsOf;
      machine.core.deadline = 0;
      return replayer.stepsOf(...args);
    };
    return (await checkRun(run, {}))[0];
  });
  assert.ok((await expectVerdict(search, 'liveness', /starves/)).trace);
});

test('an issue that was found before the cut is still reported, with its trace', async () => {
  for (const limit of [{ maxStates: 3000 }, { timeout: 0.3 }, { maxMemory: 24 * 2 ** 20 }]) {
    const { trace, cutShort } = await expectVerdict(
      harmony(ENDLESS.replace('ticks, flag', 'ticks'), limit),
      'data-race',
    );
    assert.ok(trace && cutShort);
  }
});

test('a worker that dies', async () => {
  const options = { workers: 3, eagerWorkers: true };
  let thread;
  process.once('worker', (started) => {
    thread = started;
  });
  await expectCut(harmony(ENDLESS, { ...options, onProgress: () => thread?.terminate() }), 'worker');
});

test('the command exits with 3, and prints no "no issues found"', () => {
  const cwd = folderWith({ 'a.hny': ENDLESS });
  for (const flags of ['--max-states 100', '--timeout 0.2', '--max-memory 20M']) {
    const { status, stdout } = interlock(`a.hny ${flags}`, { cwd });
    assert.is(status, 3);
    assert.match(stdout, /^#states = \d+.*\n==== Search cut short/);
    assert.not.match(stdout, 'no issues');
  }
});

test('a trace can be built again after a halt has ended the first try', async () => {
  const source = 'c = 1\ndef f(n):\n    if n > 0: f(n - c)\n    assert False\nspawn f(3)';
  const { perform } = Narrator.prototype;
  const { trace } = await withRun({ file: 'a.hny', source, workers: 1 }, async (run) => {
    Narrator.prototype.perform = () => {
      Narrator.prototype.perform = perform;
      run.machine.core.wasm.halt(Halt.Time);
      throw new Halted();
    };
    return (await checkRun(run, {}))[0];
  });
  assert.equal([Narrator.prototype.perform === perform, trace.threads[1].state], [true, 'failed']);
});

test.run();
