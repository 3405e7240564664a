import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { SEED } from '../support/run.js';
import { checkRaces } from './race-oracle-agreement.js';
import { racyProgram } from './race-oracle-programs.js';

test('generated programs race just if the axioms say so', async () => {
  const reached = await checkRaces(racyProgram, { count: 50, seed: SEED });
  const wanted = ['arm', 'riscv'].flatMap((memory) => [`race only under ${memory}`, `no race under ${memory}`]);
  assert.equal(
    [...wanted, 'race under sc'].filter((name) => !reached[name]),
    [],
    'no generated program reached these',
  );
});

test.run();
