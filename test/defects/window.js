// The defects that the tests of weak memory must catch: by the axioms, by a law, or by a suite of small programs.

import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { Breach } from '../laws/breach.js';
import { checkLawsOnLocks } from '../laws/locks.js';
import { checkLawsOnPrograms } from '../laws/programs.js';
import { agree, Disagreement } from '../reordering/agreement.js';
import { loopFreeProgram } from '../reordering/generator.js';
import { richProgram } from '../reordering/loops.js';
import { ROOT } from '../support/run.js';
import { defect } from './defect.js';

const MAX_ANSWER = 200;

const byAxioms =
  (generate) =>
  async ({ count, seed }) => {
    for (let number = 0; number < count; number++) {
      const error = await agree(generate(seed, number), { models: ['arm', 'riscv'] }).catch((thrown) => thrown);
      if (error instanceof Disagreement && error.subject !== 'no answer')
        return { number: number + 1, answer: error.message.slice(0, MAX_ANSWER) };
    }
  };

const byLaw = (law, checkLaws) => async (run) => {
  try {
    await checkLaws({ ...run, laws: [law] });
  } catch (error) {
    if (!(error.cause instanceof Breach)) throw error;
    return { number: error.number, answer: error.cause.message.slice(0, MAX_ANSWER) };
  }
};

/** Only a failed assertion of the suite counts, and no crash. */
const bySuite = (name) => async () => {
  const { stdout } = spawnSync(process.execPath, [join(ROOT, 'test', 'reordering', `${name}.test.js`)], {
    encoding: 'utf8',
    env: { ...process.env, NO_COLOR: '1' },
  });
  const [, test] = stdout.match(/FAIL +"(.*)"\n.*\((?:is|ok|equal|match)\)/) ?? [];
  return test && { number: 1, answer: `fails "${test}"` };
};

const [byCycles, byLoops] = [loopFreeProgram, richProgram].map(byAxioms);
const inWindow = (name, check, file, ...edits) => defect(name, check, `assembly/window/${file}.ts`, ...edits);

/** Each of these was once a fault of the product. */
const AGAINST_THE_LAWS = [
  inWindow(
    'an interrupt waits for an empty window',
    byLaw(1, checkLawsOnPrograms),
    'interrupts',
    '|| Model.hasOldRules',
    '|| Model.hasWindow',
  ),
  inWindow(
    'an assertion through a pointer holds back stores',
    byLaw(2, checkLawsOnPrograms),
    'assertions',
    'Model.hasOldRules && (',
    '(',
  ),
  inWindow(
    'trap is a barrier',
    byLaw(2, checkLawsOnPrograms),
    'lookahead',
    'if (Model.hasOldRules) Look.stop();',
    'if (Model.hasWindow) Look.stop();',
  ),
  defect(
    'malloc is a barrier',
    byLaw(2, checkLawsOnPrograms),
    'src/engine/loading/allocator.ts',
    'instruction.c |= Ordering.Private',
    'instruction.c = 0',
  ),
  defect(
    'spare tickets mend a broken lock',
    byLaw(3, checkLawsOnLocks),
    'src/checks/locks/spare-tickets.ts',
    '? options : exact',
    '? options : options',
  ),
  defect(
    'compare alone looks for busy waiting',
    byLaw(4, checkLawsOnLocks),
    'src/checks/locks/contention.ts',
    'busyWaiting: false, starvation',
    'starvation',
  ),
  defect(
    'implements gives no spare tickets',
    byLaw(4, checkLawsOnLocks),
    'src/checks/proofs/implements.ts',
    '? TICKETS_AHEAD[options.memory]',
    '? undefined',
  ),
];

const AGAINST_THE_AXIOMS = [
  inWindow("another thread's store makes no load stale", byCycles, 'holds', '? ItemFlag.Stale : 0', '? 0 : 0'),
  inWindow('an idle round fills the window', byLoops, 'rounds', 'if (start < 0 || (', 'if (start < 64 || ('),
  inWindow(
    'an acquire holds back no load',
    byCycles,
    'rules',
    'Look.holdsLoads = Look.holdsStores = true',
    'Look.holdsStores = true',
  ),
  inWindow('a release waits for nothing', byCycles, 'rules', '(ordering & Ordering.Release || ordering', '(ordering'),
  inWindow('an acquire passes a release', byCycles, 'rules', ' || ordering & earlier.ordering & Ordering.Strong', ''),
  inWindow(
    'a fence for loads waits for stores too',
    byCycles,
    'rules',
    '(stores && ordering & Ordering.StoreStore)',
    'stores',
  ),
  inWindow(
    'a store passes an unknown address',
    byCycles,
    'rules',
    '&& !entry.has(ItemFlag.Void)) Look.isSpeculative = true',
    '&& false) Look.isSpeculative = true',
  ),
  inWindow(
    'no load takes its value from an incomplete store',
    byCycles,
    'rules',
    'if (!store.is(Note.Exclusive)) return true',
    'if (!store.is(Note.Exclusive)) return false',
  ),
  inWindow(
    'a stale load stays ahead of an earlier one of its cell',
    byCycles,
    'rules',
    'if (isUnsettled && touches && load.has(ItemFlag.Stale)) return false;',
    '',
  ),
  inWindow(
    'a store passes a branch',
    byCycles,
    'guesses',
    'if (actual === UNKNOWN) Look.isSpeculative = true;\n  //',
    '//',
  ),
  inWindow('a branch is guessed one way only', byLoops, 'guesses', 'Look.decisions.ask(2) === 1', 'true'),
  inWindow(
    'an exchange stands although its load is stale',
    byCycles,
    'accesses',
    'return former.has(ItemFlag.Stale) || ',
    'return ',
  ),
  inWindow('an assertion never completes early', byLoops, 'assertions', 'mayComplete && Look.wants(false)', 'false'),
];

const AGAINST_THE_SUITES = [
  inWindow(
    'only the oldest access can be late beyond the bound',
    bySuite('bounds'),
    'look',
    'MAX_LATE_ACCESSES: u32 = 3',
    'MAX_LATE_ACCESSES: u32 = 1',
  ),
  inWindow(
    'a round that may fail is dropped',
    bySuite('accidents'),
    'rounds',
    'Entries.at(i).is(Note.MayFail) || ',
    '',
  ),
  inWindow(
    'all unknown values are alike',
    bySuite('accidents'),
    'rounds',
    'stamp(slot, Entries.count)',
    'stamp(slot, 0)',
  ),
  inWindow(
    'an assertion sees a later store',
    bySuite('accidents'),
    'assertions',
    'run(Pass.Probe) === PassEnd.Failed',
    'false',
  ),
  inWindow('a print waits for its turn', bySuite('accidents'), 'outputs', '|| Model.hasOldRules', '|| Model.hasWindow'),
  inWindow(
    'only one callee is guessed',
    bySuite('accidents'),
    'guesses',
    'Look.decisions.ask(Val.length(callees))',
    '0',
  ),
  inWindow(
    'no load counts on a failed comparison',
    bySuite('accidents'),
    'accesses',
    'Look.decisions.ask(2) === 1',
    'false',
  ),
  inWindow(
    'such a load stands when the comparison succeeds',
    bySuite('accidents'),
    'rules',
    'if (touches && earlier.is(Note.Confirmed)) return false;',
    '',
  ),
  inWindow(
    'a load on a guess never races',
    bySuite('races'),
    'races',
    'if (!load.has(ItemFlag.RacesWithPlain)) return false',
    'if (load.has(ItemFlag.Load)) return false',
  ),
  inWindow(
    'a load on a wrong guess races',
    bySuite('races'),
    'accesses',
    'wasSpeculative || isTentative(index)',
    'isTentative(index)',
  ),
  inWindow(
    'both threads that try a lock race',
    bySuite('races'),
    'races',
    'is(Note.Exclusive)) return true',
    'is(Note.Exclusive)) return false',
  ),
  inWindow(
    'bookkeeping fills the window',
    bySuite('bounds'),
    'bound',
    'Look.hasManyLate || hasComeRound',
    'Model.hasWindow',
  ),
  inWindow('the rule for a modulus is silent', bySuite('bounds'), 'accesses', 'Look.noteBlind(entry.pc);', ''),
];

export const WINDOW_DEFECTS = [...AGAINST_THE_LAWS, ...AGAINST_THE_AXIOMS, ...AGAINST_THE_SUITES];
