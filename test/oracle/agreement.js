// Holds Interlock against the naive explorer on generated programs.

import fc from 'fast-check';
import * as assert from 'uvu/assert';
import { check } from '../../dist/src/index.js';
import { Explorer } from './explorer.js';
import { programs, sourceOf } from './generator.js';

const MAX_STATES = 2500;

async function agree(program, withWorkers) {
  const explorer = new Explorer(program);
  const expected = explorer.explore(MAX_STATES);
  fc.pre(expected !== undefined);
  const { memory, bufferSize, dialect } = program;
  const options = {
    file: dialect === 'cxl' ? 'generated.cxl' : 'generated.hny',
    source: sourceOf(program),
    memory,
    bufferSize,
    workers: 1,
  };
  const results = [await check({ ...options, reduce: false }), await check({ ...options, reduce: true })];
  for (const result of results) {
    assert.is(
      result.verdict,
      expected.verdict,
      `${result.reduced ? 'reduced' : 'unreduced'}: ${result.verdict}, expected ${expected.verdict}`,
    );
    if (result.trace)
      assert.ok(
        explorer.confirms(result),
        `the ${result.reduced ? 'reduced' : 'unreduced'} trace does not show its verdict`,
      );
    if (expected.outputs) assert.is(result.outputs.count, `${expected.outputs.size}`);
  }
  if (expected.states) {
    assert.equal([results[0].states, results[0].transitions], [expected.states, expected.transitions]);
    assert.ok(results[1].states <= results[0].states, 'the reduction adds states');
  }
  if (expected.verdict !== 'safety') {
    const starving = [];
    for (const reduce of [false, true]) starving.push((await check({ ...options, reduce, starvation: 'm0' })).verdict);
    assert.is(starving[1], starving[0], `starvation: ${starving[1]} when reduced, and ${starving[0]} when not`);
  }
  for (const alone of withWorkers ? results : []) {
    const shared = await check({ ...options, reduce: alone.reduced, workers: 3, eagerWorkers: true });
    for (const field of ['verdict', 'states', 'transitions', 'trace', 'outputs'])
      assert.equal(shared[field], alone[field], `${field} depends on the workers`);
  }
  return expected.verdict;
}

/** Throws at the first disagreement. Returns how many programs got each verdict. */
export async function checkAgreement({ count, seed, workersEvery }) {
  const verdicts = {};
  let runs = 0;
  const property = fc.asyncProperty(programs, async (program) => {
    const verdict = await agree(program, ++runs % workersEvery === 0);
    verdicts[verdict] = (verdicts[verdict] ?? 0) + 1;
  });
  const { failed, counterexample, errorInstance } = await fc.check(property, {
    seed,
    numRuns: count,
    endOnFailure: true,
  });
  if (!failed) return verdicts;
  const [program] = counterexample;
  throw new Error(
    `${errorInstance?.message}\n--memory ${program.memory} --buffer ${program.bufferSize}\n${sourceOf(program)}`,
    { cause: errorInstance },
  );
}
