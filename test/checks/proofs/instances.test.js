import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { checkImplements } from '../../../dist/src/index.js';
import { expectVerdict, folderWith, interlock } from '../../support/run.js';

/** A ticket lock whose two counters lie behind `pointer`. */
const lock = (top, instance, pointer) => `from atomics import fetch_and_increment
from alloc import malloc
${top}
def Lock() returns lock:
    lock = ${instance}
def acquire(lk):
    assert lk != None
    let mine = fetch_and_increment(?(${pointer})->next, 2):
        await (${pointer})->serving == mine
def release(lk):
    (${pointer})->serving = 1 - (${pointer})->serving
`;
const COUNTERS = '{ .next: 0, .serving: 0 }';

const fileOf = (text, others) => join(folderWith({ 'mine.hny': text, ...others }), 'mine.hny');

async function warningsOf(text, others) {
  const result = await expectVerdict(checkImplements({ implementation: fileOf(text, others), service: 'lock' }), 'ok');
  assert.is(result.instances, 1);
  return result.warnings.map(({ message }) => message);
}

test('a pass says that one instance was tried', () => {
  const { stdout, stderr } = interlock('implements ticket lock');
  assert.match(stdout, 'One instance was tried');
  assert.is(stderr, '');
});

test('state that all instances would share gets a warning, however it is reached', async () => {
  const warning = (name) => [`only one instance was tried, and all instances share '${name}'`];
  assert.equal(await warningsOf(lock(`both = ${COUNTERS}`, 'None', '?both')), warning('both'));
  assert.equal(await warningsOf(lock(`both = ${COUNTERS}`, '?both', '!lk')), warning('both'));
  assert.equal(await warningsOf(lock(`both = ${COUNTERS}\nwhere_to = ?both`, 'None', 'where_to')), warning('where_to'));
  assert.equal(await warningsOf(lock(`heap = malloc(${COUNTERS})`, 'None', 'heap')), warning('heap'));
  const helper = { 'helper.hny': `both = ${COUNTERS}\ndef counters() returns p: p = ?both` };
  assert.equal(await warningsOf(lock('import helper', 'None', 'helper.counters()'), helper), warning('both'));
});

test('--strict makes that warning an error', () => {
  const { status, stderr } = interlock(
    `implements ${fileOf(lock(`both = ${COUNTERS}`, 'None', '?both'))} lock --strict`,
  );
  assert.is(status, 2);
  assert.match(stderr, "all instances share 'both'");
});

test('cells from malloc and variables that never change do not', async () => {
  assert.equal(await warningsOf(lock('', `malloc(${COUNTERS})`, '!lk')), []);
  assert.equal(await warningsOf(lock(`fresh = ${COUNTERS}`, 'fresh', 'lk')), []);
});

test('nor does a module that ignores the instance, and so is one lock itself', async () => {
  assert.equal(await warningsOf(lock(`both = ${COUNTERS}`, 'None', '?both').replace('assert lk != None', 'pass')), []);
});

test.run();
