import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { checkInductive } from '../../../dist/src/index.js';
import { expectVerdict, ROOT } from '../../support/run.js';

const example = (name) => join(ROOT, 'examples', name);

test('an induction names the state, the step and the conjunct', async () => {
  const source = 'x = y = 0\ndef f():\n    while True: atomically x, y = y, 0\nspawn eternal f()';
  const induct = (options) => checkInductive({ file: 'a.hny', source, predicates: ['True and (x == 0)'], ...options });
  assert.is((await induct()).inductive, true);
  const { invariant, inductive, step } = await induct({ domain: { y: '{ 0, 1 }' } });
  assert.equal([invariant, inductive, step.memory, step.conjunct], [true, false, { x: '0', y: '1' }, 'x == 0']);
  assert.ok(step.events.some(({ text }) => text === 'x := 1 (was 0)'));
  assert.is((await induct({ predicates: ['x == 1'] })).invariant, false);
  assert.is((await induct({ maxStates: 3, domain: { y: '{ 0 .. 9 }' } })).verdict, 'incomplete');
});

test("Shankar's A4, and mutual exclusion for Peterson, are invariant and not inductive", async () => {
  for (const [file, predicate] of [
    ['services/simple_lock_z.hny', 'A4()'],
    ['services/peterson_proof.hny', 'exclusion()'],
  ]) {
    const { invariant, inductive } = await checkInductive({ file: example(file), predicates: [predicate] });
    assert.equal([invariant, inductive], [true, false]);
  }
});

test('an induction proves nothing from a limit', async () => {
  const source = 'x = y = 0\ndef f():\n    atomically if len({ 0 .. x }) > 5: y = 1\nspawn f()';
  const induct = (predicate, domain) => checkInductive({ file: 'a.hny', source, predicates: [predicate], domain });
  await expectVerdict(induct('y == 0', { x: '{ 0, 20 }' }), 'safety');
  for (const predicate of ['y == 0', 'len({ 0 .. x }) > y'])
    await expectVerdict(induct(predicate, { x: '{ 0, 2000000 }' }), 'incomplete');
});

const counting = (step, predicate, options) =>
  checkInductive({ file: 'a.hny', source: `x = 0\ndef t(): ${step}\nspawn t()`, predicates: [predicate], ...options });

test('a step that leaves the domain is followed, by its contexts and by its values', async () => {
  for (const step of ['x += 1', 'atomically x += 1']) {
    for (const bound of [1, 7]) {
      const { inductive, step: failure } = await counting(step, `x <= ${bound}`);
      assert.equal([inductive, failure.events.find(({ kind }) => kind === 'store').value], [false, `${bound + 1}`]);
    }
  }
  assert.is((await counting('x += 1', 'x <= 1', { domain: { x: '{ 0 .. 10 }' } })).inductive, false);
});

test('a domain that closes is stated as it ends', async () => {
  const { inductive, domain } = await counting('x = (x + 1) % 5', 'x < 5');
  assert.equal([inductive, domain.parts[0].values], [true, ['0', '1', '2', '3', '4']]);
});

test('a domain that never closes proves nothing', async () => {
  for (const predicate of ['x >= 0', 'x <= 1000000']) {
    const { verdict, inductive, cutShort } = await counting('atomically x += 1', predicate);
    assert.equal([verdict, inductive], ['incomplete', null]);
    assert.match(cutShort.advice[0], "'x' keeps taking new values");
  }
});

test('--domain cannot leave out a reachable value', async () => {
  assert.is((await counting('atomically x += 1', 'x != 2', { domain: { x: '{ 0 }' } })).inductive, false);
});

test.run();
