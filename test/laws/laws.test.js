import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { SEED } from '../support/run.js';
import { DISGUISES } from './disguises.js';
import { checkLawsOnLocks, LOCK_KINDS } from './locks.js';
import { checkLawsOnPrograms } from './programs.js';

const unreached = (reached, wanted) => wanted.filter((name) => !reached[name]);

test('generated programs obey the laws, in every disguise', async () => {
  const reached = await checkLawsOnPrograms({ count: DISGUISES.length, seed: SEED });
  assert.equal(
    unreached(reached, [...DISGUISES, 'arm', 'riscv', 'law 1: more', 'law 2: the same', 'law 3: the same']),
    [],
  );
});

test('and so does every kind of lock', async () => {
  const reached = await checkLawsOnLocks({ count: LOCK_KINDS.length, seed: SEED, maxStates: 20_000 });
  assert.equal(unreached(reached, [...LOCK_KINDS, 'all commands agree']), []);
});

test.run();
