import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { checkImplements, compare, fences, simulate } from '../../dist/src/index.js';
import { expectVerdict, folderWith, harmony, interlock, refusal } from '../support/run.js';

const TWICE = 'const N = 1\nconst N = 2\n';
const folder = folderWith({
  'twice.hny': `${TWICE}const N = 3`,
  'lock.hny': `${TWICE}from ticket import Lock, acquire, release`,
  'half.hny': 'from spinlock import Lock, acquire',
  'misspelt.hny': 'from spinlock import Lock, acquire\ndef relase(lk): !lk = False',
});

test('--strict lists every warning as an error', () => {
  const { status, stderr } = interlock('twice.hny --strict', { cwd: folder });
  assert.is(status, 2);
  assert.match(stderr, /twice\.hny:2:7: error[\s\S]*twice\.hny:3:7: error/);
});

test('every command that takes a lock reports its warnings, and refuses it if strict', async () => {
  const lock = join(folder, 'lock.hny');
  for (const run of [
    (strict) => compare({ locks: [lock, lock], threads: [1], workers: 1, strict }),
    (strict) => simulate({ subjects: [lock], cores: [1, 2], acquisitions: 2, strict }),
    (strict) => checkImplements({ implementation: lock, service: 'lock', threads: 1, workers: 1, strict }),
    (strict) => fences({ subject: lock, memory: 'tso', threads: 1, workers: 1, strict }),
  ]) {
    const { warnings } = await run(false);
    assert.is(warnings.length, 1);
    assert.equal(await refusal(run(true)), warnings[0]);
  }
});

test('a warning after the search is an error too, unless there is an issue', async () => {
  const specification = join(folder, 'either.hfa');
  writeFileSync(specification, (await harmony('print choose { 1, 2 }', { wantsAutomaton: true })).automaton);
  assert.match((await refusal(harmony('print 1', { specification, strict: true }))).message, /never gives.*2$/);
  await expectVerdict(harmony('print 3', { specification, strict: true }), 'behavior');
});

test('pasted text stays a warning', async () => {
  const { warnings } = await expectVerdict(harmony('assert 1 ≤ 2', { strict: true }), 'ok');
  assert.is(warnings[0].code, 'typography');
});

test('half a lock is told what it lacks', async () => {
  const [half, misspelt] = ['half.hny', 'misspelt.hny'].map((name) => join(folder, name));
  for (const run of [
    () => simulate({ subjects: [half], cores: [4] }),
    () => simulate({ subjects: [half] }),
    () => compare({ locks: [half] }),
    () => fences({ subject: half, memory: 'tso' }),
  ]) {
    assert.match((await refusal(run)).message, /it has no 'release'$/);
  }
  assert.match((await refusal(compare({ locks: [misspelt] }))).hint, "Did you mean 'release'?");
});

test('locks and instructions have short names', async () => {
  const states = async (...locks) => (await compare({ locks, threads: [2], workers: 1 })).rows.map((row) => row.states);
  assert.equal(await states('tas', 'faa'), await states('spinlock', 'ticket'));
  assert.is(interlock('isa faa --json').json.instructions[0].name, 'FetchAndAdd');
});

test.run();
