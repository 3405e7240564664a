// npm run bench -- [--only TEXT] [--runs N] [--peer-runs N] [--models FOLDER] [--large]
// docs/performance.md has the method.

import { cpSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { folderWith, hasProgram, ROOT } from '../support/run.js';
import { emptyNode, harmony, interlock, rumur, spin } from './measure.js';

const { values: flags } = parseArgs({
  options: {
    only: { type: 'string', default: '' },
    runs: { type: 'string', default: '5' },
    'peer-runs': { type: 'string', default: '3' },
    models: { type: 'string', default: join(ROOT, 'test', 'bench', 'models') },
    large: { type: 'boolean', default: false },
  },
});
const [runs, peerRuns] = [Number(flags.runs), Number(flags['peer-runs'])];
const { HARMONY, HARMONY_CODE } = process.env;

/** The numbers of threads at which each peer takes some seconds. */
const SPIN_SIZES = { tas: 17, ticket: 8, mcs: 5, filter: 5, diners: 10 };
const HARMONY_SIZES = { tas: 11, ticket: 7, mcs: 5, filter: 5, diners: 8 };
const MANY_THREADS = [
  'compare mcs --threads 10 --no-starvation',
  'compare clh --threads 8 --no-starvation',
  'compare mcs --threads 8',
  'compare spinlock --threads 64',
  'compare ticket --threads 32',
  'mcs.hny -c N=8',
  'spinlock.cxl -c N=32',
];
const SPINLOCK = resolve(flags.models, 'spinlock.cxl');
const spinlockStates = (n) => (n + 2) ** 2 * 4 ** (n - 1) + 1;

/** Harmony writes beside its input. */
function copyOf(folder) {
  const copy = folderWith();
  cpSync(resolve(folder), copy, { recursive: true });
  return copy;
}

const count = (number) => number.toLocaleString('en');
const megabytes = ({ peak }) => (peak ? Math.round(peak / 1e6) : '?');
const bytesPerState = ({ peak, states }) => (peak ? (peak / states).toFixed(1) : '?');
const printRow = (...cells) => console.log(`| ${cells.join(' | ')} |`);

function printHeader(...titles) {
  printRow(...titles);
  printRow('---', ...titles.slice(1).map(() => '--:'));
}

function expect(holds, complaint) {
  if (holds) return;
  console.error(`FAILED: ${complaint}`);
  process.exitCode = 1;
}

/** Each workload is a name, our run and the peer's. The two run back to back, so that they meet the same load. */
function race(peer, workloads) {
  printHeader('Workload', 'States', 'Seconds', 'MB', `${peer} states`, 'Seconds', 'MB', 'Times faster');
  const ratios = workloads.map(([name, runOurs, runTheirs]) => {
    const pair = [runOurs(), runTheirs()];
    const [ours, theirs] = pair;
    expect(ours.verdict === theirs.verdict, `${name} is ${ours.verdict}, and for ${peer} ${theirs.verdict}`);
    const ratio = theirs.seconds / ours.seconds;
    const figures = pair.flatMap((run) => [count(run.states), run.seconds.toFixed(2), megabytes(run)]);
    printRow(name, ...figures, ratio.toFixed(1));
    return ratio;
  });
  if (ratios.length > 1)
    console.log(`\nFrom ${Math.min(...ratios).toFixed(1)} to ${Math.max(...ratios).toFixed(1)} times.`);
}

function once(measure) {
  let result;
  return () => {
    result ??= measure();
    return result;
  };
}

/** A model whose threads have identities gets a second row, for the raw speed of the search. */
function lockRows(model, n, runTheirs) {
  const theirs = once(runTheirs);
  const row = (...extra) => [
    [`${model}, N=${n}`, ...extra.map((flag) => `\`${flag}\``)].join(', '),
    () => interlock(runs, [`-cN=${n}`, resolve(flags.models, `${model}.hny`), ...extra]),
    theirs,
  ];
  return model === 'mcs' ? [row(), row('--no-symmetry')] : [row()];
}

function againstSpin() {
  const rows = ([model, n]) => lockRows(model, n, () => spin(peerRuns, resolve(flags.models, `${model}.pml`), n));
  race('SPIN', Object.entries(SPIN_SIZES).flatMap(rows));
}

function againstRumur() {
  const [row] = lockRows('mcs', 6, () => rumur(peerRuns, resolve(flags.models, 'mcs.m'), 6));
  race('Rumur', [row]);
}

function byThreads() {
  printHeader('Command', 'States', 'Seconds', 'MB');
  for (const command of MANY_THREADS) {
    const run = interlock(1, command.split(' '), flags.models);
    expect(run.verdict === 'ok', `${command} is ${run.verdict}`);
    printRow(`\`${command}\``, count(BigInt(run.exactStates ?? run.states)), run.seconds.toFixed(1), megabytes(run));
  }
}

const onBoth = (name, args, cwd) => [name, () => interlock(runs, args, cwd), () => harmony(peerRuns, args, cwd)];

function againstHarmony() {
  const cwd = copyOf(flags.models);
  const rows = ([model, n]) => lockRows(model, n, () => harmony(peerRuns, [`-cN=${n}`, `${model}.hny`], cwd));
  race('Harmony', Object.entries(HARMONY_SIZES).flatMap(rows));
}

function onHarmonysPrograms() {
  const cwd = copyOf(HARMONY_CODE);
  race(
    'Harmony',
    ['2pc', 'bsort', 'chain', 'paxos'].map((name) => onBoth(name, [`${name}.hny`], cwd)),
  );
}

function unreducedSpinlock(times, n, ...args) {
  const run = interlock(times, [`-cN=${n}`, SPINLOCK, '--no-symmetry', ...args]);
  expect(run.verdict === 'ok' && run.states === spinlockStates(n), `N=${n} is ${run.verdict} in ${run.states} states`);
  return run;
}

/** Two sections need this figure, and it is measured once. */
const nineSpinners = once(() => unreducedSpinlock(runs, 9));

function onEqualStates() {
  const theirs = () => harmony(peerRuns, ['-cN=9', 'spinlock.hny'], copyOf(HARMONY_CODE));
  race('Harmony', [['spinlock, N=9', nineSpinners, theirs]]);
}

function byWorkers() {
  printHeader('Workers', 'Speed-up', 'Serial share');
  const cores = availableParallelism();
  let alone;
  for (const workers of new Set([1, 2, 4, 8, 16, 32, cores].filter((some) => some <= cores))) {
    const { seconds, serialShare } = workers === cores ? nineSpinners() : unreducedSpinlock(runs, 9, `-w${workers}`);
    alone ??= seconds;
    printRow(workers, (alone / seconds).toFixed(2), `${(100 * serialShare).toFixed(1)}%`);
  }
}

function bySize() {
  printHeader('N', 'States', 'Seconds', 'Million transitions a second', 'MB', 'Bytes a state');
  for (const n of flags.large ? [8, 10, 11, 12] : [8, 10]) {
    const run = unreducedSpinlock(1, n);
    const rate = (run.transitions / run.seconds / 1e6).toFixed(1);
    printRow(n, count(run.states), run.seconds.toFixed(1), rate, megabytes(run), bytesPerState(run));
  }
}

function startUp() {
  printHeader('Command', 'Milliseconds');
  const small = interlock(4 * runs, [join(ROOT, 'examples', 'cxl', 'peterson.cxl')]);
  printRow('`interlock examples/cxl/peterson.cxl`', Math.round(1000 * small.seconds));
  printRow('`node -e 0`', Math.round(1000 * emptyNode(4 * runs).seconds));
}

const noHarmony = !HARMONY && "HARMONY, Harmony's command";
const noCode = noHarmony || (!HARMONY_CODE && "HARMONY_CODE, Harmony's folder of example programs");
const SECTIONS = [
  ['Locks, against SPIN', againstSpin, !(hasProgram('spin', '-V') && hasProgram('gcc')) && 'spin and gcc'],
  ['MCS, against Rumur', againstRumur, !(hasProgram('rumur') && hasProgram('gcc')) && 'rumur and gcc'],
  ['Locks, against Harmony', againstHarmony, noHarmony],
  ["Harmony's programs", onHarmonysPrograms, noCode],
  ['The same states', onEqualStates, noCode],
  ['Many threads', byThreads],
  ['Workers', byWorkers],
  ['Size', bySize],
  ['Start-up', startUp],
];

console.log(`${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.versions.node}`);
for (const [title, measure, missing] of SECTIONS.filter(([title]) => title.includes(flags.only))) {
  console.log(`\n## ${title}\n`);
  if (missing) console.log(`Skipped, for want of ${missing}.`);
  else measure();
}
