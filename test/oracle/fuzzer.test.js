import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { SEED } from '../support/run.js';
import { fuzz } from './fuzzer.js';

test('damaged input of every kind ends in a diagnostic or a result', async () => {
  for (const [kind, { accepted, refused }] of Object.entries(await fuzz({ count: 7000, seed: SEED }))) {
    assert.ok(accepted > 0 && refused > 0, `the damage to ${kind} is all of one kind`);
  }
});

test.run();
