// `compare` and `simulate`: the two commands whose result is a table.

import { type Command, Option } from 'commander';
import { compare } from '../checks/locks/compare.js';
import { galleryLocks } from '../checks/locks/locks.js';
import { DEFAULT_CELL_STATES } from '../checks/locks/row.js';
import { DEFAULTS, simulate } from '../checks/simulate/simulate.js';
import { MAX_CORES } from '../checks/simulate/simulator.js';
import { setDefaultLimits } from '../compiler/limits.js';
import { count } from '../frontend/common/numbers.js';
import { comparisonCsv, comparisonLines, comparisonTable, csvNotes } from '../report/comparison.js';
import { simulationCsv, simulationMethod, simulationTable } from '../report/simulation.js';
import { tableLines } from '../report/table.js';
import {
  addExamples,
  addMachineFlags,
  addProgramFlags,
  addSearchFlags,
  addSpuriousFlag,
  assignment,
  type CommonFlags,
  number,
  numbers,
  programOptions,
  searchOptions,
  strictOption,
} from './flags.js';
import { afterResult, exitFor, print, printDiagnostics, printJson, printText, showProgress } from './output/console.js';
import { reserveOutputs, writeWhole } from './output/write.js';
import { addSweepFlags, type SweepFlags } from './sweeps/flags.js';
import { runnerFor } from './sweeps/runner.js';

interface CompareFlags extends CommonFlags, SweepFlags {
  threads?: number[];
  distinct?: boolean;
  starvation: boolean;
  csv?: boolean;
}

interface SimulateFlags extends CommonFlags {
  cores?: number[];
  acquisitions?: number;
  steps?: number;
  seed?: number;
  csv?: boolean;
}

/** CSV has no place for a table's notes, so they go to standard error. */
function printCsv(text: string, notes: string[]): void {
  printText(text);
  printDiagnostics(
    notes.map((message) => ({ code: 'limit', message })),
    'warning',
  );
}

async function runCompare(locks: string[], flags: CompareFlags): Promise<void> {
  const { html, threads, starvation, distinct = false } = flags;
  reserveOutputs({ '--html': html });
  const limits = searchOptions(flags);
  let canReplay = true;
  const comparison = await compare({
    runner: runnerFor(flags, () => {
      canReplay = false;
    }),
    ...programOptions(flags),
    ...limits,
    locks,
    threads,
    starvation,
    distinctThreads: distinct,
    onProgress: (progress) => showProgress(progress, `${progress.lock}, ${progress.threads} threads: `),
  });
  const table = comparisonTable(comparison);
  if (!flags.json) printDiagnostics(comparison.warnings, 'warning');
  if (flags.json) printJson(comparison);
  else if (flags.csv) printCsv(comparisonCsv(comparison), csvNotes(comparison, table));
  else print(comparisonLines(comparison, table));
  process.exitCode = exitFor(
    ...comparison.rows.map(({ verdict, limit }) => (verdict === 'ok' && limit ? 'incomplete' : verdict)),
  );
  if (html === undefined) return;
  // The timeout is for each row, and the whole table may have taken longer.
  setDefaultLimits({ ...limits, timeout: undefined });
  // A player runs its trace on the files as they are. Without `program`, a row has its trace as text alone.
  const rows = canReplay ? comparison.rows : comparison.rows.map((row) => ({ ...row, program: undefined }));
  await afterResult(async () =>
    writeWhole(html, await (await import('../report/chart-pages.js')).comparisonPage({ ...comparison, rows }, table)),
  );
}

async function runSimulate(subjects: string[], flags: SimulateFlags): Promise<void> {
  const { html, cores, acquisitions, steps, seed } = flags;
  reserveOutputs({ '--html': html });
  const simulation = await simulate({
    ...programOptions(flags),
    subjects,
    cores,
    acquisitions,
    steps,
    seed,
    signal: searchOptions(flags).signal,
  });
  const { rows } = simulation;
  const table = simulationTable(simulation);
  if (!flags.json) printDiagnostics(simulation.warnings, 'warning');
  if (flags.json) printJson(simulation);
  else if (flags.csv) printCsv(simulationCsv(simulation), table.notes);
  else print([...simulationMethod(simulation), '', ...tableLines(table)]);
  process.exitCode = exitFor(...rows.map(({ verdict }) => verdict));
  if (html !== undefined)
    await afterResult(async () =>
      writeWhole(html, (await import('../report/chart-pages.js')).simulationPage(simulation)),
    );
}

function addTableFlags(command: Command): Command {
  return command
    .addOption(new Option('--csv', 'print the table as CSV').conflicts('json'))
    .option('--html <file>', 'write a page with charts and the table')
    .addHelpText('after', () => `\nThe gallery: ${galleryLocks().join(', ')}.`);
}

export function defineCompare(program: Command): void {
  const command = program
    .command('compare')
    .summary('check several locks under one driver, and count their states')
    .description(
      `Check several locks under one driver. Each cell stops at ${count(DEFAULT_CELL_STATES)} states unless --max-states says otherwise.`,
    )
    .argument('<locks...>', 'names from the gallery, or module files with Lock, acquire and release')
    .option('--threads <counts>', 'such as 2..6 or 2,4 (default: 2..4)', numbers)
    .option('-c, --const <NAME=VALUE>', 'give a constant another value in the locks that have it', assignment)
    .addOption(strictOption())
    .option('--distinct', 'tell the threads of every lock apart in the counts')
    .option('--reduce', 'count reduced states (the default)')
    .option('--no-reduce', 'count every state')
    .option('--no-symmetry', "visit states that differ only in the threads' numbers, too")
    .option('--no-starvation', 'leave out the search for starvation');
  addSweepFlags(addTableFlags(addSearchFlags(addMachineFlags(command))), 'row').action(runCompare);
  addExamples(
    command,
    ['compare spinlock ticket --threads 2..6', 'the classic pair'],
    ['compare ticket filter bakery --distinct', 'ratios to locks that tell their threads apart'],
    ['compare ticket mcs --threads 2,3 --memory tso --csv', 'on x86; a lock of your own goes by the name of its file'],
    [
      'compare ticket mcs --threads 2..5 --results saved',
      'keep each row, so that a second run does only what is missing',
    ],
  );
}

export function defineSimulate(program: Command): void {
  const command = program
    .command('simulate')
    .summary('count the cache traffic of locks or of a program')
    .description('Run locks or a program once on simulated cores with MESI caches, and count the traffic.')
    .argument('<subjects...>', 'names from the gallery, files of locks, or programs')
    .option('--cores <counts>', `for locks, up to ${MAX_CORES} (default: ${DEFAULTS.cores})`, numbers)
    .option('--acquisitions <count>', `end a lock's run after this many (default: ${DEFAULTS.acquisitions})`, number)
    .option('--steps <count>', `end any run after this many (default: ${DEFAULTS.steps})`, number)
    .option('--seed <number>', `seed the scheduler (default: ${DEFAULTS.seed})`, number)
    .option('--json', 'print the result as one line of JSON');
  addTableFlags(addSpuriousFlag(addProgramFlags(command))).action(runSimulate);
  addExamples(
    command,
    ['simulate spinlock ticket mcs --cores 4,16,64', 'which locks scale?'],
    ['simulate examples/cxl/spinlock.cxl -c N=8 --seed 7', 'one run of a program'],
  );
}
