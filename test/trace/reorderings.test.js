import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { check } from '../../dist/src/index.js';
import { render } from '../../dist/src/report/text.js';
import { checkLines } from '../../dist/src/report/verdict.js';
import { under } from '../reordering/two-threads.js';
import { expectVerdict, folderWith, harmony, interlock, ROOT } from '../support/run.js';

const example = (name, options) =>
  check({ file: `${ROOT}examples/hardware/${name}.hny`, memory: 'arm', workers: 1, ...options });
const eventsOf = ({ trace }) => trace.turns.flatMap(({ events }) => events);
const textsOf = (result, wanted) => eventsOf(result).flatMap(({ kind, text }) => (kind === wanted ? text : []));

test('a store that overtakes is told, with the window that it leaves', async () => {
  const result = await expectVerdict(example('message'), 'safety');
  const { line, earlier, cell, cures } = eventsOf(result).find(({ kind }) => kind === 'overtake');
  assert.equal([line, earlier.line, cell], [19, 15, 'message']);
  assert.equal(cures, ['store_release at line 19 (STLR)', 'fence(.release) between the two (DMB ISH)']);
  assert.equal(result.trace.threads[1].window, ['message := 42 pending (line 15)', 'ready := True done (line 19)']);
  assert.match(textsOf(result, 'load').at(-1), "stale: message := 42 is still in T1's window");
});

test('a load that passes a branch is told with its guess, and the thread catches up', async () => {
  const result = await expectVerdict(example('message', { memory: 'riscv', constants: { RELEASE: true } }), 'safety');
  assert.equal(textsOf(result, 'guess'), ['guesses which way the branch at line 25 goes']);
  assert.equal(textsOf(result, 'catch-up'), ['catches up (done early: read message = 0)']);
  assert.equal(result.issue.hint.split('\n'), [
    'In T2, the load of message at line 26 overtook the load of ready at line 25.',
    '  To keep them in order: load_acquire at line 25 (lw; fence r,rw), or fence(.acquire) between the two (fence r,rw).',
  ]);
});

for (const [name, reordering, cure] of [
  ['dpdk_mcs', /store to behind.* overtook the store to waiting/, 'store_release'],
  ['linux_qspinlock', /store to behind.* overtook the store to granted/, 'store_release'],
  ['huawei_mcs', /load of counter .* overtook the load of waiting/, 'load_acquire'],
  ['sel4_clh', /swap on tail .* overtook the store to granted/, '.acq_rel on the swap'],
]) {
  test(`the hint for ${name} is its bug and its cure, and no harmless reordering`, async () => {
    const [fact, advice, ...more] = (await example(name)).issue.hint.split('\n');
    assert.match(fact, reordering);
    assert.match(advice, `in order: ${cure} at`);
    assert.equal(more, []);
  });
}

test('a bug that needs no reordering is not blamed on one', async () => {
  const source = `sequential x, y
x = 0
y = 0
def writer():
    x = 1
    y = 1
def reader():
    assert y == 0
spawn writer()
spawn reader()`;
  const result = await expectVerdict(harmony(source, { memory: 'arm' }), 'safety');
  assert.equal(textsOf(result, 'overtake'), ['overtakes the store to x at line 5']);
  assert.match(result.issue.hint, /^No thread could tell/);
});

test('an invariant can tell that stores changed places', async () => {
  const source = 'x = 0\ny = 0\ninvariant y <= x\ndef writer():\n    x = 1\n    y = 1\nspawn writer()';
  const { issue } = await expectVerdict(harmony(source, { memory: 'arm' }), 'safety');
  assert.match(issue.hint, 'the store to y at line 6 overtook the store to x at line 5');
});

test('a store that overtakes a print is found out by the order of the output', async () => {
  const source = `sequential x
x = 0
def first():
    print 1
    x = 1
def second():
    await x == 1
    print 2
spawn first()
spawn second()`;
  const specification = join(
    folderWith({ 'spec.hfa': (await harmony(source, { wantsAutomaton: true })).automaton }),
    'spec.hfa',
  );
  const { issue } = await expectVerdict(harmony(source, { memory: 'arm', specification }), 'behavior');
  assert.match(issue.hint, 'the store to x at line 5 overtook the print at line 4');
});

test('a race that a reordering opens has its hint', async () => {
  const source = `sequential done
x = 0
done = False
def reader():
    let v = x: pass
    done = True
def writer():
    await done
    x = 1
spawn reader()
spawn writer()`;
  const { issue } = await expectVerdict(harmony(source, { memory: 'arm' }), 'data-race', 'data race on x');
  assert.match(issue.hint, 'the store to done at line 6 overtook the load of x at line 5');
});

test('a graph shows windows, and which line overtakes which', () => {
  const file = join(folderWith(), 'graph.dot');
  interlock(['examples/hardware/message.hny', '--memory', 'arm', '--graph', file]);
  const dot = readFileSync(file, 'utf8');
  assert.match(dot, ' T1: ready := True (was False)\\l   overtakes the store to message at line 15');
  assert.match(dot, 'T1 at message.hny:15');
  assert.match(dot, '\\l    message := 42 pending (line 15)\\l    ready := True done (line 19)');
});

test('a lasso has its hint too', async () => {
  const { issue } = await expectVerdict(example('linux_qspinlock', { starvation: 'acquire' }), 'liveness');
  assert.match(issue.hint, 'store_release');
});

test('the line about the bound speaks of the window', async () => {
  const source = 'x = [0,] * 4\ndef writer():\n    for i in { 0 .. 3 }: x[i] = 1\nspawn writer()';
  const lineFor = async (bufferSize) =>
    render(checkLines(await harmony(source, { memory: 'riscv', bufferSize })), false).split('\n')[1];
  assert.match(await lineFor(1), 'this result is for a window of 1');
  assert.is(await lineFor(8), 'RISCV memory: the bound of 8 on windows held back no thread');
});

test('a block whose stores are seen apart is named, and the reader is not sent to sc', async () => {
  const writer = ['unfenced atomically:', '    x = 1', '    y = 1'];
  const { issue } = await expectVerdict(under('arm', ['z = 1', ...writer], ['assert x == y']), 'safety');
  assert.match(issue.hint, "The stores of the 'unfenced atomically' block");
  assert.not.match(issue.hint, '--memory sc');
});

test.run();
