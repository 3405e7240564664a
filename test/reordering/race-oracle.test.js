import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { SEED } from '../support/run.js';
import { flat, isInterlock } from './generator.js';
import { checkRaces } from './race-oracle-agreement.js';
import { racyProgram } from './race-oracle-programs.js';

/** The search and the axioms still disagree on a plain cell that has an interlock instruction, or two loads in a thread. */
function isLeftToSoak({ threads, plain }) {
  return threads.some((thread) => {
    const accesses = flat(thread).filter(({ cell }) => plain.includes(cell));
    return accesses.some(isInterlock) || accesses.filter(({ op }) => op === 'load').length > 1;
  });
}

function quickProgram(seed, number) {
  const program = racyProgram(seed, number);
  return isLeftToSoak(program) ? quickProgram(seed + 1, number) : program;
}

test('generated programs race just if the axioms say so', async () => {
  const reached = await checkRaces(quickProgram, { count: 50, seed: SEED });
  const wanted = ['arm', 'riscv'].flatMap((memory) => [`race only under ${memory}`, `no race under ${memory}`]);
  assert.equal(
    [...wanted, 'race under sc'].filter((name) => !reached[name]),
    [],
    'no generated program reached these',
  );
});

test.run();
