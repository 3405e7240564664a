import { join } from 'node:path';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { checkImplements, compare, fences } from '../../../dist/src/index.js';
import { cxl, expectVerdict, folderWith, harmony, refusal, SEED } from '../../support/run.js';

const mixed = ({ warnings }) => warnings.filter(({ message }) => message.includes('different sizes'));

/** Each cell with a value that it can hold. A cell is a part of those whose names begin its own. */
const CELLS = {
  word: '{ .low: [ 0, 0 ], .high: 0 }',
  'word.low': '[ 1, 1 ]',
  'word.low[0]': '1',
  'word.low[1]': '1',
  'word.high': '1',
  other: '1',
};

const FORMS = [
  { text: (cell) => `seen = ${cell}` },
  { text: (cell) => `seen = load_acquire(?${cell})` },
  { text: (cell) => `seen = read(?${cell})` },
  { text: (cell) => `atomically seen = ${cell}`, isBlock: true },
  { text: (cell) => `assert ${cell} != None`, isNoAccess: true },
  { text: (cell) => `if never: ${cell} = ${CELLS[cell]}`, isNoAccess: true },
  { text: (cell) => `${cell} = ${CELLS[cell]}`, stores: true },
  { text: (cell) => `store_release(?${cell}, ${CELLS[cell]})`, stores: true },
  { text: (cell) => `swap(?${cell}, ${CELLS[cell]}, .relaxed)`, stores: true },
  { text: (cell) => `atomically ${cell} = ${CELLS[cell]}`, stores: true, isBlock: true },
];

const access = fc.record({ cell: fc.constantFrom(...Object.keys(CELLS)), form: fc.constantFrom(...FORMS) });
const threads = fc.array(fc.array(access, { minLength: 1, maxLength: 2 }), { minLength: 2, maxLength: 2 });

function sourceOf(bodies) {
  const methods = bodies.map(
    (body, i) =>
      `def thread${i}():\n    var seen = None\n${body.map(({ cell, form }) => `    ${form.text(cell)}\n`).join('')}spawn thread${i}()\n`,
  );
  return `from atomics import *
sequential word, other
word = ${CELLS.word}
word.high = 0
other = 0
never = False
finally word != None
def read(p) returns value: value = !p
${methods.join('')}`;
}

/** By the definition, from the generator's own description. */
function mixesSizes(bodies) {
  const accesses = bodies.flat().filter(({ form }) => !form.isNoAccess);
  return accesses.some((whole) =>
    accesses.some(
      (part) =>
        part.cell !== whole.cell &&
        part.cell.startsWith(whole.cell) &&
        (whole.form.stores || part.form.stores) &&
        !(whole.form.isBlock && part.form.isBlock),
    ),
  );
}

test('generated programs get the warning just if they mix sizes under a weak model', async () => {
  const answers = new Set();
  const models = fc.constantFrom('sc', 'tso', 'pso', 'arm', 'riscv');
  const property = fc.asyncProperty(threads, models, fc.boolean(), async (bodies, memory, reduce) => {
    const result = await expectVerdict(harmony(sourceOf(bodies), { memory, reduce }), 'ok');
    assert.is(mixed(result).length, Number(memory !== 'sc' && mixesSizes(bodies)), sourceOf(bodies));
    answers.add(mixed(result).length);
  });
  await fc.assert(property, { numRuns: 200, seed: SEED });
  assert.is(answers.size, 2);
});

const FLAGS =
  'sequential flags\nflags = [ False, False ]\ndef mark(i): flags[i] = True\nspawn mark(0)\nspawn mark(1)\n';
const beside = (body) => `${FLAGS}def watch():\n    ${body}\nspawn watch()\n`;

test('it names both accesses, goes with a failure too, and is an error for --strict', async () => {
  const [{ message, line }] = mixed(await harmony(beside('let a, b = flags: assert a == b'), { memory: 'tso' }));
  assert.match(message, "'flags' at test.hny:7, and 'flags[0]' at test.hny:3");
  assert.is(line, 7);
  const strictly = harmony(beside('let a, b = flags: print(a and b)'), { memory: 'tso', strict: true });
  assert.match((await refusal(strictly)).message, 'different sizes');
});

test('a list that is used as a collection is no word', async () => {
  for (const body of ['await all flags', 'await flags == [ True, True ]', 'for flag in flags: print(flag)'])
    assert.equal(mixed(await expectVerdict(harmony(beside(body), { memory: 'arm' }), 'ok')), [], body);
});

test('nor is data under a lock, or a cell that malloc fills', async () => {
  const source = `from synch import *
from alloc import malloc
guard = Lock()
pair = { .a: 0, .b: 0 }
def work():
    acquire(?guard)
    pair = { .a: 1, .b: 1 }
    pair.a = 2
    release(?guard)
    let node = malloc({ .a: 0, .b: 0 }): atomic_store(?node->a, 1)
spawn work()
spawn work()
`;
  assert.equal(mixed(await expectVerdict(harmony(source, { memory: 'tso' }), 'ok')), []);
});

test('CXL loads a whole variable to index it, which is an access to the part', async () => {
  const source = (load) =>
    `def f(i):\n    pair[i] = 1;\n    let seen = ${load}:\n        pass;\n    ;\n;\npair = [ 0, 0 ];\nspawn f(0);\nspawn f(1);\n`;
  assert.is(mixed(await cxl(source('pair[1 - i]'), { memory: 'tso' })).length, 0);
  assert.is(mixed(await cxl(source('pair'), { memory: 'tso' })).length, 1);
});

const HALVES = `from atomics import *
def Lock() returns lock:
    lock = { .locked: 0, .pending: 0 }
def acquire(lk):
    while not compare_and_swap(lk, { .locked: 0, .pending: 0 }, { .locked: 1, .pending: 0 }):
        pass
def release(lk):
    store_release(?lk->locked, 0)
`;
const file = join(folderWith({ 'halves.hny': HALVES }), 'halves.hny');

test('implements and fences give it for a lock', async () => {
  const options = { memory: 'arm', threads: 2, workers: 1 };
  assert.is(mixed(await checkImplements({ ...options, implementation: file, service: 'lock' })).length, 1);
  assert.is(mixed(await checkImplements({ ...options, implementation: 'suspend', service: 'lock' })).length, 0);
  assert.is(mixed(await fences({ ...options, subject: file })).length, 1);
});

test('--strict counts it in compare and fences too, and no other limit', async () => {
  const options = { memory: 'arm', workers: 1, strict: true };
  const program = { subject: 'test.hny', source: beside('let a, b = flags: print(a and b)') };
  for (const run of [
    () => compare({ ...options, locks: [file], threads: [2] }),
    () => fences({ ...options, subject: file, threads: 2 }),
    () => fences({ ...options, ...program }),
  ]) {
    const [only, ...others] = (await run().catch((error) => error)).diagnostics;
    assert.match(only.message, 'different sizes');
    assert.equal(others, []);
  }
  const { verdict, warnings } = await fences({ ...options, ...program, source: beside('print(flags[0])') });
  assert.equal([verdict, warnings.map(({ code }) => code)], ['ok', ['limit']]);
});

test.run();
