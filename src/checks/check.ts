// The check of a program as it stands, with the checks that its dialect calls for.

import { Op } from '../../isa/opcodes.js';
import { Ending } from '../../isa/protocol.js';
import { Tag, UNKNOWN } from '../../isa/values.js';
import type { ProgramOptions } from '../compiler/compile.js';
import type { Instruction } from '../compiler/program.js';
import { refuseWarnings } from '../compiler/strictness.js';
import { tagged } from '../engine/core/values.js';
import type { Machine, MachineOptions } from '../engine/loading/machine.js';
import { hasWindow } from '../engine/loading/memory-models.js';
import { type Diagnostic, diagnose } from '../frontend/common/diagnostic.js';
import type { Execution } from '../trace/narrator.js';
import { watchOutputs } from './behavior/outputs.js';
import type { SearchOptions } from './options.js';
import type { CheckResult } from './result.js';
import { type Checks, type Run, withRun } from './run.js';
import { performCheck } from './verdict.js';

export interface CheckOptions extends ProgramOptions, MachineOptions, SearchOptions {
  /** Harmony's checks for data races and for active busy waiting. Both default to true. */
  races?: boolean;
  busyWaiting?: boolean;
  /** A `.hfa` file that the program's output must conform to. */
  specification?: string;
  /** That file's text, if it is not to be read from `specification`. */
  specificationSource?: string;
  /** Asks for `automaton` in the result. */
  wantsAutomaton?: boolean;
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

function suspectedRaces({ core, program }: Machine): Diagnostic[] {
  return program.globals
    .filter((_, variable) => core.wasm.isSuspect(tagged(Tag.Global, variable)))
    .map(({ name }) =>
      diagnose(
        'race',
        `two accesses to '${name}' race, though Harmony's rule passes them because a 'choose' follows one`,
        undefined,
        "Guard both with a lock or 'atomically', or declare the variable 'sequential' if the race is intended.",
      ),
    );
}

function missingOutputs({ missingOutput }: CheckResult): Diagnostic[] {
  if (!missingOutput) return [];
  const example = missingOutput.join(' ') || 'no output at all';
  return [diagnose('file', `the specification has outputs that the program never gives, such as: ${example}`)];
}

function blindSpots({ core, program }: Machine): Diagnostic[] {
  const describe = ({ op, at }: Instruction): Diagnostic =>
    op === Op.CompareAndSwap
      ? diagnose(
          'limit',
          'no store behind a later acquire was tried ahead of this comparison, which releases nothing if it fails',
          at,
          'Real hardware may do that. If a failure is to order what follows, leave out the order or make it .acq_rel.',
        )
      : diagnose(
          'limit',
          'no later access was tried ahead of the load that this depends on, and a larger --buffer does not change that',
          at,
          "Real hardware may guess here. If that load is to order what follows, make it a 'load_acquire'.",
        );
  return program.code.filter((_, pc) => core.wasm.hasReached(pc, UNKNOWN)).map(describe);
}

/** As `check`, for a program that is loaded. The execution is that of the trace, if there is one. */
export async function checkRun(run: Run, options: CheckOptions): Promise<[Checked, Execution | undefined]> {
  const checkReduced = (): Promise<Checked> => check({ ...options, reduce: true, onProgress: undefined });
  const [result, execution] = await performCheck(
    run,
    checksFor(run.machine, options),
    watchOutputs(run, options, checkReduced),
  );
  const suspected = result.verdict === 'ok' ? suspectedRaces(run.machine) : [];
  const blind = result.verdict === 'ok' && hasWindow(options.memory) ? blindSpots(run.machine) : [];
  if (options.strict && result.verdict === 'ok') refuseWarnings([...suspected, ...missingOutputs(result)]);
  return [{ ...result, warnings: [...result.warnings, ...suspected, ...blind] }, execution];
}

/** Tries every interleaving of a program. Bad input throws an `InputError`; a search that is cut short does not throw. */
export function check(options: CheckOptions): Promise<Checked> {
  return withRun(options, async (run) => (await checkRun(run, options))[0]);
}
