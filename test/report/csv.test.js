import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compare } from '../../dist/src/index.js';
import { folderWith, interlock } from '../support/run.js';

const HEADER = 'lock,threads,states,transitions,seconds,ratio,verdict,starvation-free';

test('the notes under a table go to standard error with --csv', () => {
  for (const args of [
    'compare naive ticket bakery --threads 2 --memory pso --buffer 1 --max-states 40',
    'simulate naive ticket --cores 8 --steps 500',
  ]) {
    const notes = interlock(args).stdout.trimEnd().split('\n\n')[2].split('\n');
    assert.ok(notes.length > 1, args);
    assert.is(interlock(`${args} --csv`).stderr, notes.map((note) => `warning: ${note}\n`).join(''));
  }
});

test("a row's warnings and spare tickets are in the notes and on the page, also when it is reused", () => {
  const cwd = folderWith({
    'whole.hny': `from atomics import *
from threads import MAX_THREADS
def Lock() returns lock: lock = { .next: 0, .serving: 0 }
def acquire(lk):
    let mine = fetch_and_increment(?lk->next, MAX_THREADS, .acquire):
        await load_acquire(lk).serving == mine
def release(lk): store_release(?lk->serving, (load_acquire(?lk->serving) + 1) % MAX_THREADS)`,
  });
  const args = 'compare whole.hny --threads 2 --memory pso --no-starvation --results saved --csv --html page.html';
  const [first, second] = [0, 1].map(() => ({
    stderr: interlock(args, { cwd }).stderr,
    page: readFileSync(join(cwd, 'page.html'), 'utf8'),
  }));
  assert.match(second.stderr, /reus/i);
  for (const text of [first.stderr, first.page, second.stderr, second.page]) {
    assert.match(text, /whole\.hny:6.*accesses of different sizes/);
    assert.match(text, 'MAX_THREADS is 4 more than the threads in whole.hny');
  }
});

test('under weak memory alone, a last column says where the buffer bound was reached', () => {
  const lines = (flags) => interlock(`compare spinlock --threads 2 --csv ${flags}`).stdout.split('\n');
  assert.is(lines('--memory sc')[0], HEADER);
  const [header, bounded] = lines('--memory pso --buffer 1');
  assert.is(header, `${HEADER},buffer-bound-reached`);
  assert.match(bounded, /,ok,no,yes$/);
  assert.match(lines('--memory tso --buffer 8')[1], /,ok,no,no$/);
});

test('a row that was cut short says which limit it met', () => {
  const cwd = folderWith({
    'deep.hny': 'def f(n): f(n + 1)\nf(0)',
    'wide.hny': 'from ticket import Lock, acquire\ndef release(lk): lk->all = { 1 .. 2000000 }',
  });
  const lines = (args) => interlock(`${args} --csv`, { cwd }).stdout.split('\n');
  assert.match(lines('deep.hny')[1], /^deep\.hny,incomplete,.*"line 1: .*nested more than 10,000[^;]*"$/);
  assert.match(lines('examples/cxl/peterson.cxl --max-states 5')[1], /,the search reached its limit on states$/);
  const [header, whole, large, wide] = lines(
    'compare spinlock bakery wide.hny --threads 2 --no-starvation --max-states 30',
  );
  assert.match(header, /,limit$/);
  assert.match(whole, /,ok,.*,$/);
  assert.match(large, /,states$/);
  assert.match(wide, /1,000,000/);
  assert.match(lines('simulate ticket --cores 2 --steps 50').join('\n'), /,limit\n.*,stopped after 50 steps\n$/);
});

test('a bound that only the search for starvation reaches counts too', async () => {
  // That search numbers the threads, and only then do their saved contexts differ.
  const lock = `import spinlock
sequential seen, x
seen = {}
x = 0
def Lock() returns lock: lock = spinlock.Lock()
def acquire(lk):
    let _, self = save 0:
        atomically seen |= { self }
    spinlock.acquire(lk)
    if (len seen) > 1:
        x = 0
def release(lk): spinlock.release(lk)`;
  const options = { locks: [join(folderWith({ 'a.hny': lock }), 'a.hny')], threads: [2], memory: 'tso', bufferSize: 3 };
  for (const starvation of [false, true])
    assert.is((await compare({ ...options, starvation })).rows[0].bufferBoundReached, starvation);
});

test.run();
