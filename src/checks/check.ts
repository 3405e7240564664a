// The check of a program as it stands, with the checks that its dialect calls for.

import { Ending } from '../../isa/protocol.js';
import type { ProgramOptions } from '../compiler/compile.js';
import { type CompilationCutShort, ifCutShort } from '../compiler/limits.js';
import { refuseWarnings } from '../compiler/strictness.js';
import type { Machine, MachineOptions } from '../engine/loading/machine.js';
import { dialectOf } from '../frontend/common/module-finder.js';
import type { Execution } from '../trace/narrator.js';
import { type OutputOptions, watchOutputs } from './behavior/outputs.js';
import { eternalDeadlock } from './gaps/eternal-deadlock.js';
import { mixedSizes } from './gaps/mixed-sizes.js';
import { onlyMethods } from './gaps/only-methods.js';
import type { SearchOptions } from './options.js';
import { blindSpots, idleSpawns, missingOutputs, suspectedRaces } from './reservations.js';
import type { CheckResult } from './result.js';
import { type Checks, invocationOf, type Run, withRun } from './run.js';
import { performCheck } from './verdict.js';

export interface CheckOptions extends ProgramOptions, MachineOptions, SearchOptions, OutputOptions {
  /** Harmony's checks for data races and for active busy waiting. Both default to true. */
  races?: boolean;
  busyWaiting?: boolean;
}

export interface Checked extends CheckResult {
  /** The text of a `.hfa` file, if it was asked for and the program is correct. */
  automaton?: string;
}

function checksFor({ program, hasLiveness }: Machine, options: CheckOptions): Checks {
  const isHarmony = program.dialect === 'harmony';
  // A program that states its own progress properties may run for ever, and they judge its waiting.
  const harmonyEnding = hasLiveness ? Ending.EternalOnly : Ending.Quiescent;
  return {
    ending: options.blocking ? Ending.Blocked : isHarmony ? harmonyEnding : Ending.Terminated,
    races: isHarmony && options.races !== false,
    busyWaiting: isHarmony && options.busyWaiting !== false && !hasLiveness,
    invariant: program.invariant,
    finally: program.finally,
  };
}

/** As `check`, for a program that is loaded. The execution is that of the trace, if there is one. */
export async function checkRun(run: Run, options: CheckOptions): Promise<[Checked, Execution | undefined]> {
  const checkReduced = (): Promise<Checked> => check({ ...options, reduce: true, onProgress: undefined });
  const [result, execution] = await performCheck(
    run,
    checksFor(run.machine, options),
    watchOutputs(run, options, checkReduced),
  );
  const { machine } = run;
  const uncovered = result.cutShort ? [] : mixedSizes(machine);
  if (result.verdict !== 'ok') return [{ ...result, warnings: [...result.warnings, ...uncovered] }, execution];
  const mistakes = [
    ...suspectedRaces(machine),
    ...idleSpawns(run),
    ...onlyMethods(machine.program),
    ...(await eternalDeadlock(run)),
  ];
  if (options.strict) refuseWarnings([...mistakes, ...missingOutputs(result)], uncovered);
  return [{ ...result, warnings: [...result.warnings, ...mistakes, ...uncovered, ...blindSpots(machine)] }, execution];
}

export const uncompiled = (options: CheckOptions, { cutShort, seconds }: CompilationCutShort): Checked => ({
  verdict: 'incomplete',
  states: 0,
  transitions: 0,
  symmetric: false,
  seconds,
  serialSeconds: seconds,
  bytes: 0,
  dialect: dialectOf(options.file),
  reduced: options.reduce ?? dialectOf(options.file) !== 'cxl',
  distinctThreads: options.distinctThreads ?? false,
  program: invocationOf(options),
  cutShort,
  warnings: [],
});

/** Tries every interleaving of a program. Bad input throws an `InputError`; a search that is cut short does not throw. */
export function check(options: CheckOptions): Promise<Checked> {
  return withRun(options, async (run) => (await checkRun(run, options))[0]).catch(
    ifCutShort((cut) => uncompiled(options, cut)),
  );
}
