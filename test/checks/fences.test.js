// `fences` on the gallery, and as a command. `test/fences/` has its oracle.

import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { fences } from '../../dist/src/index.js';
import { checkWrittenLock } from '../stdlib/written-locks.js';
import { folderWith, interlock, ROOT, refusal } from '../support/run.js';

for (const [lock, memory, threads, expected] of [
  ['ttas', 'arm', 3, ['9 test_and_set acquire', '14 store release']],
  ['ticket', 'arm', 2, ['12 load acquire', '16 store release']],
  ['clh', 'riscv', 2, ['18 swap release', '19 load acquire', '25 store release']],
  [
    'mcs',
    'arm',
    2,
    ['11 swap acquire', '14 store release', '15 load acquire', '19 compare_and_swap release', '25 store release'],
  ],
  ['llsc', 'pso', 3, ['13 store release']],
  ['peterson_unfenced', 'tso', 2, ['10 fence seq_cst']],
  ['spinlock', 'tso', 3, []],
]) {
  test(`${lock} gets its barriers under ${memory}, and needs each`, async () => {
    assert.equal(await checkWrittenLock(lock, memory, threads), expected);
  });
}

test('a lock that fails under SC gets that counterexample, and nothing is written', () => {
  const cwd = folderWith();
  const { status, stdout, stderr } = interlock('fences ticket_wrap --memory arm -o out.hny', { cwd });
  assert.is(status, 1);
  assert.match(stdout, /fails under SC with 3 threads[\s\S]*the critical section is occupied/);
  assert.match(stderr, 'out.hny is not written');
  assert.not.ok(existsSync(join(cwd, 'out.hny')));
});

test('a lock for two threads is answered for two, unless more are asked for', async () => {
  const { holdsFor, warnings } = await fences({ subject: 'peterson', memory: 'tso' });
  assert.equal([holdsFor.threads, warnings.length], [[2], 1]);
  assert.is((await fences({ subject: 'peterson', memory: 'tso', threads: 3 })).failsUnder, 'sc');
});

test('a check that is cut short confirms nothing', () => {
  const { status, json } = interlock('fences ticket --memory arm --max-states 2000 --json');
  assert.equal([status, json.verdict, json.barriers, json.files], [3, 'incomplete', [], []]);
});

test('a module that needs barriers too is written beside the file, but over no other', () => {
  const cwd = folderWith({ 'taken/peterson.hny': 'mine' });
  const command = 'fences peterson_unfenced --memory pso --threads 2 -o';
  assert.is(interlock(`${command} out.hny`, { cwd }).status, 0);
  assert.match(readFileSync(join(cwd, 'peterson.hny'), 'utf8'), 'store_release(?lk->wants[me()], False)');
  assert.is(interlock('compare out.hny --threads 2 --memory pso', { cwd }).status, 0);
  assert.is(interlock(`${command} taken/out.hny`, { cwd }).status, 2);
  assert.is(readFileSync(join(cwd, 'taken', 'peterson.hny'), 'utf8'), 'mine');
  assert.not.ok(existsSync(join(cwd, 'taken', 'out.hny')));
});

test('the subject is never overwritten', () => {
  const source = readFileSync(join(ROOT, 'examples', 'hardware', 'message.hny'), 'utf8');
  const cwd = folderWith({ 'message.hny': source });
  assert.match(interlock('fences message.hny --memory arm -o message.hny', { cwd }).stderr, 'an input of this run');
  assert.is(readFileSync(join(cwd, 'message.hny'), 'utf8'), source);
});

/** Store buffering. The first thread runs `body`, in which `passing()` stores and then loads. */
const buffering = (body) => `from atomics import *
sequential x, y
x, y, cell, seen = 0, 0, 0, [1, 1]
finally seen != [0, 0]
def link(): load_linked(?cell, .relaxed)
def commit(): store_conditional(?cell, 1, .relaxed)
def passing():
    x = 1
    seen[0] = y
def first():
    ${body}
def second():
    y = 1
    seen[1] = x
spawn first()
spawn second()
`;

test('no fence is put between a load_linked and its store_conditional, even through calls', async () => {
  const answer = (body, memory = 'riscv') => fences({ subject: 'test.hny', source: buffering(body), memory });
  const linked = await answer('link(); passing(); commit()');
  assert.equal([linked.verdict, linked.failsUnder], ['safety', 'riscv']);
  assert.match(linked.warnings[0].message, 'between a load_linked and its store_conditional');
  for (const body of ['passing(); link(); commit()', 'link(); commit(); passing(); link(); commit()'])
    assert.is((await answer(body)).barriers.filter(({ added }) => added).length, 2, body);
  assert.is((await answer('link(); passing(); commit()', 'arm')).verdict, 'ok');
});

test('options that do not fit the subject are refused', async () => {
  const program = { subject: 'test.hny', source: 'x = 1\n', memory: 'arm' };
  assert.match((await refusal(fences({ ...program, memory: 'sc' }))).message, 'weak memory model');
  assert.match((await refusal(fences({ ...program, threads: 2 }))).message, 'is a program');
  assert.match((await refusal(fences({ subject: 'ttas', memory: 'arm', starvation: 'acquire' }))).message, 'is a lock');
});

test.run();
