// The generated tests at full length: npm run soak -- [NAME] [COUNT] [SEED]. docs/testing.md describes each.

import { compareRaces } from './checks/harmony-races.js';
import { generateBranchingTests } from './checks/litmus/branching.js';
import { generateTests } from './checks/litmus/generator.js';
import { compareWithHerd } from './checks/litmus/herd.js';
import { plantDefects } from './defects/planting.js';
import { checkAnswers } from './fences/answers.js';
import { checkRewriting } from './fences/rewriting.js';
import { checkLawsOnLocks } from './laws/locks.js';
import { checkLawsOnPrograms } from './laws/programs.js';
import { checkAgreement } from './oracle/agreement.js';
import { checkInBanks, compareInBanks } from './oracle/banks.js';
import { fuzz } from './oracle/fuzzer.js';
import { checkReorderings } from './reordering/agreement.js';
import { loopFreeProgram } from './reordering/generator.js';
import { compareReorderingsWithHerd } from './reordering/herd.js';
import { richProgram } from './reordering/loops.js';
import { checkRaces } from './reordering/race-oracle-agreement.js';
import { racyProgram } from './reordering/race-oracle-programs.js';
import { checkWrittenGallery } from './stdlib/written-locks.js';
import { SEED } from './support/run.js';
import { checkSymmetry } from './symmetry/agreement.js';

const [name, count, seedText, only] = process.argv.slice(2);
const seed = Number(seedText ?? SEED);

const SOAKS = {
  programs: async (count = 20_000) =>
    console.log(await checkAgreement({ count, seed, workersEvery: 100, shrinks: true })),
  symmetry: async (count = 20_000) => console.table(await checkSymmetry({ count, seed })),
  'gallery-fences': () => checkWrittenGallery(console.log),
  banks: async (count = 5000) =>
    console.log(
      await checkInBanks({ count, seed, workersEvery: 25, shrinks: true }),
      await compareInBanks({ count: Math.ceil(count / 4), seed, workersEvery: 25 }),
    ),
  fuzz: async (count = 1_000_000) => console.table(await fuzz({ count, seed })),
  defects: (count = 2000) => plantDefects({ count, seed, only }, console.log),
  races: async (count = 1000) => console.log(await compareRaces({ count, seed })),
  herd: async (count = 1000) => console.log(await compareWithHerd(generateTests, { count, seed })),
  'herd-branches': async (count = 500) => console.log(await compareWithHerd(generateBranchingTests, { count, seed })),
  reordering: async (count = 2000) => {
    for (const generate of [loopFreeProgram, richProgram])
      console.log(await checkReorderings(generate, { count, seed, workersEvery: 25 }));
    console.log(await checkRaces(racyProgram, { count, seed }));
  },
  laws: async (count = 10_000) =>
    console.log(
      await checkLawsOnPrograms({ count, seed }),
      await checkLawsOnLocks({ count: Math.ceil(count / 50), seed }),
    ),
  fences: async (count = 1000) =>
    console.log(
      await checkRewriting({ count: 10 * count, seed }),
      await checkAnswers({ count, seed, workersEvery: 10 }),
    ),
  'herd-reordering': async (count = 2000) => console.log(await compareReorderingsWithHerd({ count, seed })),
};

if (!Number.isInteger(seed) || !/^([1-9]\d*)?$/.test(count ?? '')) throw new Error('COUNT and SEED are whole numbers');
if (name && !Object.hasOwn(SOAKS, name)) throw new Error(`choose one of: ${Object.keys(SOAKS).join(', ')}`);
for (const one of name ? [name] : Object.keys(SOAKS)) {
  console.log(`${one}, seed ${seed}`);
  await SOAKS[one](count && Number(count));
}
