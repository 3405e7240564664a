import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { SEED } from '../support/run.js';
import { checkAgreement } from './agreement.js';

test('generated programs get the verdicts, counts and outputs of a naive explorer, reduced or not', async () => {
  const verdicts = await checkAgreement({ count: 400, seed: SEED, workersEvery: 50 });
  for (const verdict of ['ok', 'safety', 'non-terminating', 'data-race', 'busy-waiting'])
    assert.ok(verdicts[verdict] > 0, `too few are ${verdict}`);
});

test.run();
