import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { fences } from '../../dist/src/index.js';
import { folderWith, refusal, SEED } from '../support/run.js';
import { checkAnswers } from './answers.js';
import { checkRewriting } from './rewriting.js';

const missing = (reached, ...wanted) => wanted.filter((name) => !reached[name]);
const answer = (subject, source, memory = 'arm') => fences({ subject, source, memory, workers: 1 });
const linesOf = ({ barriers }) => barriers.map(({ newLine }) => newLine.trim());

test('any choice of barriers can be written into an awkward source, and changes nothing else', async () => {
  assert.equal(missing(await checkRewriting({ count: 40, seed: SEED }), 'harmony', 'cxl', 'runs to its end'), []);
});

test('by the axioms, answers are correct, minimal and the cheapest', async () => {
  const reached = await checkAnswers({ count: 4, seed: SEED, workersEvery: 4 });
  assert.equal(missing(reached, 'barriers under arm', 'barriers under riscv', 'brute force'), []);
});

test('an order that only keeps an access out of a data race stays, and is found without a detour', async () => {
  const result = await answer(
    'race.hny',
    `from atomics import *
x = y = 0
def f():
    store_release(?x, 1)
    y = load_acquire(?y)
def g():
    store_release(?x, 2)
spawn f()
spawn g()`,
  );
  assert.equal(linesOf(result), ['store_release(?x, 1)', 'store_release(?x, 2)']);
  assert.match(result.barriers[0].reason, 'data race');
  assert.ok(result.candidates <= 4, `${result.candidates} candidates`);
});

test('a line that no barrier can split is pointed out', async () => {
  const result = await answer(
    'pair.hny',
    `sequential x, y
x = y = 0
def f():
    y, x = 1, 1
def g():
    await y == 1
    let seen = x: assert seen == 1
spawn f()
spawn g()`,
  );
  assert.equal([result.failsUnder, ...result.warnings.map(({ line }) => line)], ['arm', 4]);
});

test('code that a constant switches off keeps its barriers', async () => {
  const source = `from atomics import fence
const CAREFUL = False
sequential x
x = 0
def f():
    x = 1
    if CAREFUL: fence()
    if not CAREFUL: fence()
    else: fence(.acquire)
    if CAREFUL or (x == 1): fence()
spawn f()`;
  const { relaxed } = await answer('switch.hny', source);
  assert.equal(
    relaxed.map(({ line }) => line),
    [8, 10],
  );
});

const MESSAGE_IN_CXL = `data = 0; flag = False;
def send(): data = 1; flag = True; ;
def receive():
    while not flag: ;
    let seen = data: assert seen == 1; ;
;
spawn send(); spawn receive();
`;

test("a variable with the name of one of atomics' methods is named as the obstacle in CXL", async () => {
  const { message, line } = await refusal(answer('message.cxl', `${MESSAGE_IN_CXL}swap = 0;`));
  assert.equal([message, line], ["a barrier needs the module atomics, but the program has its own 'swap'", 8]);
});

test("a module's new import leaves the names of those who import all of it alone", async () => {
  const folder = folderWith({
    'post.hny': 'sequential data, flag\ndata = flag = 0\ndef send():\n    data = 1\n    flag = 1\n',
    'main.hny': `from post import *
import post
def store_release(): pass
def receive():
    await post.flag == 1
    let seen = post.data: assert seen == 1
spawn send()
spawn receive()`,
  });
  assert.equal(linesOf(await answer(join(folder, 'main.hny'), undefined, 'pso')), ['atomics.store_release(?flag, 1)']);
});

test.run();
