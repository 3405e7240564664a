// The smallest programs on which the generated tests have found a wrong answer.

import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { runLitmus } from '../../dist/src/index.js';
import { expectVerdict } from '../support/run.js';
import { under } from './two-threads.js';

const indented = (lines) => lines.map((line) => `    ${line}`);

const onArm = (first, second, claim) => under('arm', first, second, { claim, spuriousFailures: true });

test('an acquire passes a releasing comparison that fails, and no other', async () => {
  const first = (expected) => [
    `var stored = compare_and_swap(?x, ${expected}, 5, .release)`,
    'out[0] = [stored, load_acquire(?y)]',
  ];
  const second = ['y = 1', 'fence()', 'x = 1'];
  await expectVerdict(onArm(first(0), second, 'out[0] != [False, 0]'), 'safety');
  await expectVerdict(onArm(first(1), second, 'out[0] != [True, 0]'), 'ok');
});

test('a store behind that acquire is not tried, and a warning says so', async () => {
  const first = ['compare_and_swap(?x, 0, 1, .release)', 'var r = load_acquire(?y)', 'y = 1'];
  assert.match((await onArm(first, answer(2))).warnings[0].message, 'ahead of this comparison');
});

const answer = (value) => ['var r = y', 'fence()', `x = ${value}`, 'out[1] = r'];
const retry = (load, store) => [
  'var r = 0',
  'var done = False',
  'while not done:',
  ...indented([`r = ${load}`, `done = ${store}`]),
];
const linkedRetry = retry('load_linked(?x, .relaxed)', 'store_conditional(?x, r + 10, .relaxed)');

test('a store waits for the address of a load from a variable that never changes', () =>
  expectVerdict(onArm(['var r = x', 'var t = fixed[r ^ r]', 'y = 1', 'out[0] = r'], answer(1), 'out != [1, 1]'), 'ok'));

test('a look-up by an unknown status is no call through a pointer', () => {
  const first = [
    'x = 1',
    'var r = load_linked(?y, .relaxed)',
    'var s = { False: 1, True: 0 }[store_conditional(?y, 1, .relaxed)]',
    'out[0] = [r, s]',
  ];
  return expectVerdict(onArm(first, ['y = 2', 'fence()', 'x = 2']), 'ok');
});

test('a retry loop does not meet the bound', async () => {
  for (const loop of [linkedRetry, retry('x', 'compare_and_swap(?x, r, r + 10, .relaxed)')])
    assert.is((await expectVerdict(onArm(loop, ['pass']), 'ok')).bufferBoundReached, false);
});

test('a conditional store that completes early is not taken for one that failed before it', () => {
  const first = ['var r = x', 'var t = compare_and_swap(?x, r, r + 10, .relaxed)', 'out[0] = r'];
  const second = [...linkedRetry, 'var s = store_conditional(?y, 2)', 'out[1] = [r, s]'];
  return expectVerdict(onArm(first, second, 'x != 30'), 'ok');
});

test('an assertion does not hold back a store to a cell that it loads', async () => {
  const first = ['var r = y', 'assert (r == 0) or (x != 0)', 'x = 1'];
  await expectVerdict(onArm(first, ['await x != 0', 'y = 1']), 'safety');
});

test('a load that passes a branch can find no cell', async () => {
  const writer = ['out[2] = 1', 'store_release(?y, 1)'];
  for (const use of ['x = out[2]', 'assert out[2] == 1']) {
    await expectVerdict(onArm(writer, [`if y == 1: ${use}`]), 'safety', /out\[2\] did not exist yet/);
    await expectVerdict(onArm(writer, [`if load_acquire(?y) == 1: ${use}`]), 'ok');
  }
});

test('an assertion in a spin loop outlasts the idle rounds that overtook it', async () => {
  const first = ['var old = 1', 'while old != 0:', '    old = swap(?x, 1, .relaxed)', '    assert x + y >= 0', 'x = 0'];
  await expectVerdict(onArm(first, ['await compare_and_swap(?x, 0, 1, .acq_rel)', 'y = 1', 'x = 0']), 'ok');
});

test('a labelled assertion orders nothing', async () => {
  const writer = ['x = 1', 'here: assert countLabel(here) == 1', 'y = 1'];
  await expectVerdict(onArm(writer, ['await load_acquire(?y) == 1', 'assert x == 1']), 'safety');
});

test('the stores of an unfenced block pass each other', async () => {
  const reader = ['await load_acquire(?y) == 1', 'assert x == 1'];
  await expectVerdict(onArm(['unfenced atomically:', '    x = 1', '    y = 1'], reader), 'safety');
});

test('a result says where a thread could not see further', async () => {
  const blind = [['for i in { 0 .. y }: out[0] = i'], ['x = 1', 'unfenced atomically when y == 0: pass', 'out[0] = x']];
  for (const lines of blind) {
    const { bufferBoundReached, warnings } = await onArm(lines, ['y = 0']);
    assert.ok(bufferBoundReached && warnings.some(({ message }) => message.includes('no later access')), lines[1]);
  }
});

/** X10, X11 and X12 point to x, y and z, and W9 is 2. */
async function observation(first, second, condition) {
  const rows = Array.from(
    { length: Math.max(first.length, second.length) },
    (_, i) => `${first[i] ?? ''} | ${second[i] ?? ''} ;`,
  );
  const start = [0, 1].map((i) => `${i}:X9=2; ${i}:X10=x; ${i}:X11=y; ${i}:X12=z;`).join(' ');
  const source = ['AArch64 test', `{ ${start} }`, 'P0 | P1 ;', ...rows, `exists (${condition})`].join('\n');
  return (await runLitmus({ file: 'test.litmus', source, workers: 1 })).observation;
}

const signal = ['STR W9,[X11]', 'DMB SY', 'STR W9,[X10]'];
const failingCas = ['MOV W1,#1', 'CAS W1,W9,[X10]', 'EOR W2,W1,W1'];

test('the result of a CAS that fails carries a dependency', async () =>
  assert.is(await observation([...failingCas, 'LDR W3,[X11,W2,SXTW]'], signal, '0:X1=2 /\\ 0:X3=0'), 'Never'));

test('a load sees an earlier store whose address depends on a CAS', async () => {
  const first = [...failingCas, 'STR W9,[X12,W2,SXTW]', 'LDR W3,[X12]', 'LDR W4,[X11,W2,SXTW]'];
  assert.is(await observation(first, signal, '0:X3=0'), 'Never');
});

test('exclusives pass an earlier store to another cell', async () => {
  const first = ['MOV W1,#1', 'STR W1,[X10]', 'LDXR W2,[X11]', 'STXR W3,W1,[X11]'];
  assert.is(await observation(first, signal, '0:X3=0 /\\ x=1 /\\ y=2'), 'Sometimes');
});

test.run();
