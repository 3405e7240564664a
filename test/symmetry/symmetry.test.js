import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { SEED } from '../support/run.js';
import { checkSymmetry } from './agreement.js';

test('generated programs get the same answers with and without symmetry, and their traces are real', async () => {
  const reached = await checkSymmetry({ count: 350, seed: SEED, maxStates: 600, workersEvery: 70 });
  assert.is(reached.all.programs, 350);
});

test.run();
