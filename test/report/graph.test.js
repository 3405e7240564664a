import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { checkRun } from '../../dist/src/checks/check.js';
import { withRun } from '../../dist/src/checks/run.js';
import { walkStateGraph } from '../../dist/src/checks/state-graph.js';
import { stateGraphDot } from '../../dist/src/report/state-graph.js';

function dotOf(source, more) {
  const options = { file: 'test.hny', source, workers: 1, symmetry: false, ...more };
  return withRun(options, async (run) => {
    const [result] = await checkRun(run, options);
    return stateGraphDot(run, result, walkStateGraph(run, result, []));
  });
}

const LOCKED = `from synch import Lock, acquire, release
g = Lock()
def f():
    acquire(?g)
    release(?g)
spawn f()
spawn f()`;

test('nodes name files, and edges accesses', async () => {
  const folded = await dotOf(LOCKED);
  assert.match(folded, 'T1 at test.hny:4\\l    in acquire(?g)');
  assert.match(folded, 'label=" T1: g := True (was False)');
  assert.match(await dotOf(LOCKED, { unfold: true }), 'T1 at synch.hny:19');
  assert.match(await dotOf(LOCKED, { modules: { synch: 'spinlock' } }), /T1 at spinlock\.hny:\d/);
});

test('states differ by more than their numbers', async () => {
  const source = 'sequential x\nx = 0\ndef f():\n    for i in { 1, 2 }: x = (x + x) % 2 + i\nspawn f()\nspawn f()';
  for (const options of [{ reduce: false }, { memory: 'tso' }]) {
    const dot = await dotOf(options.memory ? source.replace('(x + x) % 2 + i', 'i') : source, options);
    const labels = [...dot.matchAll(/label="state \d+(.*?)"/g)].map(([, label]) => label);
    assert.ok(labels.length > 20);
    assert.is(new Set(labels).size, labels.length);
  }
});

test.run();
