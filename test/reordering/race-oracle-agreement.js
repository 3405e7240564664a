// Holds Interlock's check for data races against the axioms.

import { Disagreement, describe, shrink } from './agreement.js';
import { explore, replays } from './product.js';
import { decideRace } from './race-oracle.js';

const MODELS = ['sc', 'arm', 'riscv'];

/** The departure in docs/hardware.md for which a search may miss a race, if any. */
function excuseFor(expected, { warnings }) {
  if (expected === 'departure') return 'missed where the docs say so';
  const isOwned = warnings.some(({ message }) => message.includes('ahead of this comparison'));
  return isOwned ? 'missed behind a comparison, with a warning' : undefined;
}

/** The name of the answer, once the search has been found to agree with `expected`. */
async function agreeUnder(program, expected, flags) {
  const result = await explore(program, flags).catch(({ message }) => {
    throw new Disagreement('an internal error', message, flags);
  });
  const { verdict, issue, cutShort } = result;
  if (verdict === 'data-race') {
    if (expected === 'none') throw new Disagreement('a false race', issue.message, flags);
    if (!(await replays(program, flags, result))) throw new Disagreement('no replay', issue.message, flags);
    return 'race';
  }
  if (verdict !== 'ok' && verdict !== 'non-terminating')
    throw new Disagreement('no answer', (cutShort ?? issue).message, flags);
  if (expected === 'none') return 'no race';
  // Only one issue is reported, and a thread that hangs comes first.
  if (verdict === 'non-terminating') return 'hangs';
  const excuse = excuseFor(expected, result);
  if (!excuse) throw new Disagreement('a missed race', verdict, flags);
  return excuse;
}

/** The names of the answers, or undefined if the program is too large for the oracle. */
export async function agreeOnRaces(program) {
  const expected = Object.fromEntries(MODELS.map((memory) => [memory, decideRace(program, memory)]));
  if (Object.values(expected).includes(undefined)) return undefined;
  const reached = [];
  for (const memory of MODELS) {
    for (const reduce of [true, false]) {
      const answer = await agreeUnder(program, expected[memory], { memory, reduce, symmetry: reduce });
      const isNew = answer === 'race' && expected.sc === 'none';
      reached.push(`${isNew ? 'race only' : answer} under ${memory}`);
    }
  }
  return reached;
}

/** Tries `count` programs of a generator, and returns how many reached each answer. */
export async function checkRaces(generate, { count, seed }) {
  const reached = {};
  for (let number = 0, tried = 0; tried < count; number++) {
    const program = generate(seed, number);
    const names = await agreeOnRaces(program).catch(async (error) => {
      if (!(error instanceof Disagreement)) throw new Error(describe(program, error), { cause: error });
      throw new Error(`program ${number}\n${describe(...(await shrink(program, error, agreeOnRaces)))}`);
    });
    if (names) tried++;
    for (const name of new Set(names ?? ['too large'])) reached[name] = (reached[name] ?? 0) + 1;
  }
  return Object.fromEntries(Object.entries(reached).sort());
}
