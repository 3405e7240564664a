import { platform } from '#platform';
import type { ProgramOptions } from '../../compiler/compile.js';
import { refuseWarnings } from '../../compiler/strictness.js';
import { type Diagnostic, distinct, InputError } from '../../frontend/common/diagnostic.js';
import { extensionOf } from '../../frontend/common/file-names.js';
import { count } from '../../frontend/common/numbers.js';
import { driving, isBareLock, locateLock, parseFile } from '../locks/locks.js';
import { type RunOptions, requireWhole } from '../options.js';
import type { Verdict } from '../result.js';
import { withMachine } from '../run.js';
import type { Traffic } from './mesi.js';
import { COUNTER, type Conclusion, MAX_CORES, Simulator } from './simulator.js';

export const DEFAULTS = { cores: [2, 4, 8, 16, 32, 64], acquisitions: 500, steps: 2_000_000, seed: 1 };
const STEPS_BETWEEN_PAUSES = 4096;

const DRIVER = {
  harmony: `from implementation import Lock, acquire, release
${COUNTER} = 0
guard = Lock()

def contender():
    while True:
        acquire(?guard)
        ${COUNTER} += 1
        release(?guard)

for _ in { 1 .. THREADS }:
    spawn contender()
`,
  cxl: `import implementation;
${COUNTER} = 0;
guard = Lock();

def contender():
    while True:
        call acquire(&(guard));
        ${COUNTER} = ${COUNTER} + 1;
        call release(&(guard));
    ;
;
for i in 1..THREADS:
    spawn contender();
;
`,
};

export interface SimulateOptions extends Pick<ProgramOptions, 'constants' | 'modules' | 'spuriousFailures' | 'strict'> {
  /** Names from the gallery, files of locks, or files of whole programs. */
  subjects: string[];
  /** For locks. A program has a core for each of its threads. */
  cores?: number[];
  /** A lock's run ends after this many. */
  acquisitions?: number;
  /** Any run ends after this many. */
  steps?: number;
  seed?: number;
  signal?: AbortSignal;
}

export interface SimulationRow extends Traffic {
  subject: string;
  cores: number;
  steps: number;
  /** `ok` says only that this one run met no issue. */
  verdict: Verdict;
  issue?: string;
  /** The rest are for locks only. */
  acquisitions?: number;
  perAcquisition?: Traffic;
  acquisitionsByCore?: number[];
  /** Jain's index of `acquisitionsByCore`: 1 if all had the same share, 1/cores if one had all. */
  fairness?: number;
}

export interface Simulation {
  seed: number;
  rows: SimulationRow[];
  warnings: Diagnostic[];
}

const rounded = (number: number): number => Math.round(number * 100) / 100;

async function simulateOne(
  subject: string,
  program: RunOptions,
  isLock: boolean,
  options: SimulateOptions,
): Promise<SimulationRow> {
  const {
    acquisitions: wanted = DEFAULTS.acquisitions,
    steps = DEFAULTS.steps,
    seed = DEFAULTS.seed,
    signal,
  } = options;
  return withMachine({ ...program, reduce: false }, async (machine) => {
    const simulator = new Simulator(machine, seed, isLock);
    let ending: Conclusion | undefined;
    for (let tries = 1; !ending; tries++) {
      if (tries % STEPS_BETWEEN_PAUSES === 0) await platform.breathe();
      if (signal?.aborted) ending = { verdict: 'incomplete', issue: 'interrupted' };
      else if (tries > steps) ending = { verdict: 'incomplete', issue: `stopped after ${count(steps)} steps` };
      else
        ending =
          machine.core.unlessAborted(signal, () => simulator.step()) ??
          (isLock && simulator.acquisitions >= wanted ? { verdict: 'ok' } : undefined);
    }
    const { traffic } = simulator.caches;
    const cores = program.threadBound ?? simulator.now.bag.length - 1;
    const row: SimulationRow = { subject, cores, steps: simulator.steps, ...traffic, ...ending };
    const { acquisitions } = simulator;
    if (acquisitions === 0) return row;
    const shares = Array.from({ length: cores }, (_, core) => simulator.acquisitionsByCore.get(core) ?? 0);
    const each = (total: number): number => rounded(total / acquisitions);
    return {
      ...row,
      acquisitions,
      perAcquisition: {
        busTransactions: each(traffic.busTransactions),
        invalidations: each(traffic.invalidations),
        misses: each(traffic.misses),
        writeBacks: each(traffic.writeBacks),
      },
      acquisitionsByCore: shares,
      fairness: rounded(acquisitions ** 2 / (cores * shares.reduce((sum, share) => sum + share ** 2, 0))),
    };
  });
}

export async function simulate(options: SimulateOptions): Promise<Simulation> {
  const { subjects, cores = DEFAULTS.cores, seed = DEFAULTS.seed, constants, modules, spuriousFailures } = options;
  for (const number of cores) requireWhole('the number of cores', number, 1, MAX_CORES);
  requireWhole('the number of acquisitions', options.acquisitions, 1);
  requireWhole('the number of steps', options.steps, 1);
  requireWhole('the seed', seed, 0, 2 ** 32 - 1);
  const runs = subjects.flatMap((subject) => {
    const path = extensionOf(subject) === '' ? locateLock(subject) : subject;
    const isLock = isBareLock(parseFile(path));
    if (!isLock && options.cores) {
      throw new InputError(
        'usage',
        `${subject} is a program, which runs on a core for each of its threads`,
        undefined,
        'Leave out --cores, and set its size with -c.',
      );
    }
    const programs = isLock
      ? cores.map((number) => driving(locateLock(subject), number, DRIVER))
      : [{ file: path, modules: {} }];
    return programs.map((program) => ({
      subject,
      isLock,
      program: {
        ...program,
        signal: options.signal,
        constants,
        spuriousFailures,
        modules: { ...modules, ...program.modules },
      },
    }));
  });
  // A fault in a later subject, or in what it imports, should not wait for the runs before it.
  const found: Diagnostic[] = [];
  for (const [i, { subject, program }] of runs.entries())
    if (subject !== runs[i - 1]?.subject) found.push(...(await withMachine(program, (one) => one.program.warnings)));
  const warnings = distinct(found);
  if (options.strict) refuseWarnings(warnings);
  const rows: SimulationRow[] = [];
  for (const { subject, program, isLock } of runs) {
    rows.push(await simulateOne(subject, program, isLock, options));
    if (options.signal?.aborted) break;
  }
  return { seed, rows, warnings };
}
