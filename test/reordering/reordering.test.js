import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { SEED } from '../support/run.js';
import { checkReorderings, expectOutcomes } from './agreement.js';
import { decide } from './executions.js';
import { loopFreeProgram, SHAPES } from './generator.js';
import { litmusOutcomes, testsOf } from './herd.js';
import { FAMILY_NAMES, richProgram } from './loops.js';

async function expectAgreement(generate, count, wanted) {
  const reached = await checkReorderings(generate, { count, seed: SEED, workersEvery: 40 });
  assert.equal(
    wanted.filter((name) => !reached[name]),
    [],
    'no generated program reached these',
  );
}

test('loop-free programs get the final states that the axioms allow, under every model', () =>
  expectAgreement(loopFreeProgram, 40, [
    ...['arm beyond pso', 'riscv beyond pso'],
    ...['swap', 'add', 'cas', 'linked', 'conditional', 'fence', 'if'],
  ]));

test('so do loops, calls, choices and assertions, and only real hangs are reported', () =>
  expectAgreement(richProgram, 44, [
    ...FAMILY_NAMES,
    ...['cxl', 'symmetry', 'call', 'choose', 'assert', 'starvation ok'],
    ...['ok under arm', 'non-terminating under arm', 'arm beyond pso', 'riscv beyond pso'],
  ]));

test('so do litmus tests, in every shape of cycle', async () => {
  const unseen = new Set(SHAPES);
  for (let number = 0; number < 20 || unseen.size > 0; number++) {
    const tests = testsOf(SEED, number).filter(({ isOdd }) => !isOdd);
    if (!unseen.delete(tests[0].program.shapes[0]) && number >= 20) continue;
    for (const one of tests) {
      const expected = decide(one.program, one.memory);
      if (expected) expectOutcomes(await litmusOutcomes(one, true), expected.outcomes, { source: one.source });
    }
  }
});

test.run();
