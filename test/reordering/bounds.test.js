// No bound hides a missing barrier, and whatever cuts behaviours or changes a constant shows in the result.

import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { checkImplements, compare, fences } from '../../dist/src/index.js';
import { expectVerdict, folderWith, interlock } from '../support/run.js';
import { ARCHITECTURES, under } from './two-threads.js';

const notes = (count) => Array.from({ length: count }, (_, i) => `lk->notes[${i}] = 0`);

function lock(cells, acquire, release) {
  const method = (name, lines) => [`def ${name}(lk):`, ...['sequential lk', ...lines].map((line) => `    ${line}`)];
  const head = [
    'from atomics import *',
    'from threads import *',
    'def Lock() returns lock:',
    `    lock = { ${cells} }`,
  ];
  const source = [...head, ...method('acquire', acquire), ...method('release', release), ''].join('\n');
  return join(folderWith({ 'lock.hny': source }), 'lock.hny');
}

const spinlock = (order, count) =>
  lock(
    `.held: False, .notes: [0,] * ${count}`,
    [`while test_and_set(?lk->held, .${order}): pass`, ...notes(count)],
    ['store_release(?lk->held, False)'],
  );

const ticketLock = (tickets, order = 'acquire') =>
  lock(
    '.next: 0, .serving: 0',
    [
      `let mine = fetch_and_increment(?lk->next, ${tickets}, .${order}):`,
      '    await load_acquire(?lk->serving) == mine',
    ],
    [`store_release(?lk->serving, (lk->serving + 1) % (${tickets}))`],
  );

const compared = (path, memory) => compare({ locks: [path], threads: [2], memory, starvation: false, workers: 1 });
const verdictOf = async (path, memory) => (await compared(path, memory)).rows[0].verdict;
const implemented = (path, memory) =>
  checkImplements({ implementation: path, service: 'lock', threads: 2, memory, workers: 1 });

test("a lock's bookkeeping does not hide its missing acquire", async () => {
  for (const memory of ARCHITECTURES) {
    assert.is(await verdictOf(spinlock('relaxed', 7), memory), 'safety');
    assert.is((await implemented(spinlock('relaxed', 7), memory)).safety, 'fails');
  }
  assert.is(await verdictOf(spinlock('acquire', 5), 'arm'), 'ok');
});

test('nor when its loop jumps back before it ends', async () => {
  const acquire = [
    'var isMine = False',
    'while not isMine: isMine = not test_and_set(?lk->held, .relaxed)',
    ...notes(5),
  ];
  const path = lock('.held: False, .notes: [0,] * 5', acquire, ['store_release(?lk->held, False)']);
  assert.is(await verdictOf(path, 'arm'), 'safety');
});

test('nor when several accesses must be late, or the bookkeeping is done by interlock instructions', async () => {
  const take = (cell) => `while test_and_set(?lk->${cell}, .relaxed): pass`;
  const cells = '.outer: False, .inner: False, .notes: [0,] * 4';
  const release = ['inner', 'outer'].map((cell) => `store_release(?lk->${cell}, False)`);
  assert.is(await verdictOf(lock(cells, [take('outer'), take('inner'), ...notes(4)], release), 'arm'), 'safety');
  const swaps = [0, 1, 2, 3].map((i) => `swap(?lk->notes[${i}], 0, .relaxed)`);
  assert.is(await verdictOf(lock(cells, [take('outer'), ...swaps], release), 'riscv'), 'safety');
});

test('nor a missing fence under tso', async () => {
  const thread = (own, other, i) => [`${own} = 1`, `for k in { 0 .. 9 }: log[${i}][k] = 1`, `out[${i}] = ${other}`];
  const options = { before: ['log = [[0,] * 10, [0,] * 10]'], claim: 'out != [0, 0]' };
  const { trace } = await expectVerdict(under('tso', thread('x', 'y', 0), thread('y', 'x', 1), options), 'safety');
  assert.is(trace.version, 3);
});

test('a bound below 4 is strict, and says so', async () => {
  const reader = ['if load_acquire(?y) == 1: assert x == 1'];
  const writer = ['x = 1', 'for k in { 1 .. 6 }: z = k', 'y = 1'];
  assert.ok((await expectVerdict(under('arm', writer, reader, { bufferSize: 3 }), 'ok')).bufferBoundReached);
  await expectVerdict(under('arm', writer, reader, { bufferSize: 4 }), 'safety');
});

test('fences keeps a barrier that so small a bound cannot judge', async () => {
  const subject = spinlock('acquire', 3);
  const { kept, relaxed, warnings, files } = await fences({
    subject,
    memory: 'arm',
    threads: 2,
    bufferSize: 2,
    workers: 1,
  });
  assert.equal([kept.map(({ access, order }) => `${access} ${order}`), relaxed], [['test_and_set acquire'], []]);
  assert.match(files[0].text, 'test_and_set(?lk->held, .acquire)');
  assert.match(warnings[0].message, 'a missing barrier may not show');
  assert.match(
    interlock(['fences', subject, ...'--memory arm --threads 2 --buffer 2'.split(' ')]).stdout,
    /Kept, .*\n.*test_and_set/,
  );
});

test('spare tickets do not mend a lock that has too few', async () => {
  for (const memory of ['pso', 'arm']) {
    assert.is(await verdictOf(ticketLock('MAX_THREADS - 1'), memory), 'safety');
    assert.is((await implemented(ticketLock('MAX_THREADS - 1'), memory)).safety, 'fails');
  }
});

test('compare and implements give a lock the same spare tickets, and say so', async () => {
  const path = ticketLock('MAX_THREADS');
  const [{ rows, method }, result] = [await compared(path, 'pso'), await implemented(path, 'pso')];
  assert.equal([rows[0].verdict, rows[0].spareTickets, result.verdict, result.spareTickets], ['ok', 4, 'ok', 4]);
  assert.match(method.at(-1), 'MAX_THREADS is 4 more than the threads');
  assert.match(
    interlock(['implements', path, 'lock', '--memory', 'arm', '--buffer', '1']).stdout,
    'MAX_THREADS is 2 more',
  );
});

test('the rule for a modulus says when it has cut an execution', async () => {
  const writer = ['x = 1', 'fetch_and_increment(?y, 8)', 'fetch_and_increment(?y, 8)'];
  const reader = (order) => [`if fetch_and_increment(?y, 8, .${order}) == 2: assert x == 1`];
  const { warnings, bufferBoundReached } = await under('arm', writer, reader('relaxed'));
  assert.ok(bufferBoundReached && /ahead of this increment/.test(warnings[0].message));
  assert.equal((await under('arm', writer, reader('acquire'))).warnings, []);
  const comparison = await compared(ticketLock('MAX_THREADS', 'relaxed'), 'arm');
  assert.match(comparison.rows[0].warnings[0].message, 'ahead of this increment');
  assert.equal(comparison.warnings, comparison.rows[0].warnings);
});

test('a lock may change memory while it spins', async () => {
  const noisy = lock(
    '.held: False, .noise: False',
    ['while test_and_set(?lk->held): lk->noise = not lk->noise'],
    ['lk->held = False'],
  );
  assert.is(await verdictOf(noisy, 'sc'), 'ok');
  assert.is((await fences({ subject: noisy, memory: 'tso', threads: 2, workers: 1 })).verdict, 'ok');
});

test.run();
