import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { workers } from '../../dist/src/platform/node/workers.js';
import { SEED } from '../support/run.js';
import { checkAgreement, KINDS } from './agreement.js';

const each = (prefix, names) => names.split(', ').map((name) => `${prefix} ${name}`);

async function expectAgreement(kind, count, wanted) {
  const options = { count, seed: SEED, kinds: [KINDS[kind]], workersEvery: 100, maxStates: 600 };
  const reached = await workers.keeping(() => checkAgreement(options));
  assert.equal(
    wanted.filter((name) => !reached[name]),
    [],
    'no generated case reached these',
  );
}

test('generated programs get the verdicts, counts, properties and outputs of the oracle, reduced or not', () =>
  expectAgreement('check', 400, [
    ...each(
      'feature',
      'harmony, cxl, sc, tso, pso, atomic, unfenced, linked, choose, print, nested cell, whole load, del',
    ),
    ...each('feature', 'call, trap, mask, spawn, stop, me(), on, watch, mark, label, count'),
    ...each('check', 'ok, safety, infinite-loop, non-terminating, data-race, busy-waiting, liveness'),
    ...each('leads-to', 'holds, fails, vacuous, conditions-unmet'),
    ...each('starvation', 'holds, fails, vacuous'),
    ...each('race', 'of steps that do not commute, in a buffer, averted by steps that commute'),
    'busy-waiting that uses on',
  ]));

test('so do programs whose fences and interlock instructions have orders, under TSO and PSO', () =>
  expectAgreement('ordered', 40, each('feature', 'tso, pso, fence, swap, cas, linked')));

test('generated predicates are inductive just when the oracle says so', () =>
  expectAgreement('inductive', 100, [
    ...each('inductive', 'holds, fails, fails for an invariant'),
    ...each('inductive', 'holds once the domain has grown, fails for an invariant once the domain has grown'),
  ]));

test('implements, compare and cssynch.hny judge mutated locks as the oracle does', () =>
  expectAgreement('lock', 22, [
    ...each('lock', 'test-and-set, ticket, peterson, array, queue, under sc, under tso, under pso'),
    ...each('lock', 'unsafe, safe and live, safe but not live'),
    ...each('mutation', 'drop, swap, change, weaken, fence, unfence, stop'),
    ...each('compare', 'ok, safety, non-terminating'),
  ]));

test('implements judges mutated semaphores as the oracle does', () =>
  expectAgreement('semaphore', 8, each('semaphore', 'unsafe, safe and live, safe but not live')));

test('implements judges generated services as the oracle does', () =>
  expectAgreement('service', 40, [
    ...each('service', 'unsafe, safe and live, safe but not live'),
    ...each('service', 'counter, counter that chooses, pool, pool that chooses'),
  ]));

test.run();
