// One check of one candidate. Its input and its result are plain data, so any thread can make it.

import { Op } from '../../../isa/opcodes.js';
import { Tally } from '../../../isa/protocol.js';
import type { DriverOptions } from '../../compiler/compile.js';
import type { Program } from '../../compiler/program.js';
import { isInterlock } from '../../engine/loading/traits.js';
import { accessesOf } from '../../trace/accesses.js';
import { findRace, isEarly, type Racer } from '../../trace/race.js';
import { precedesInProgram, type Reordering, tellingReorderings } from '../../trace/reorderings.js';
import type { Transition } from '../../trace/replayer.js';
import { accessName } from '../../trace/window.js';
import { type Checked, type CheckOptions, checkRun } from '../check.js';
import { type Run, withRun } from '../run.js';

export type TrialOptions = CheckOptions & Pick<DriverOptions, 'texts' | 'threadBound' | 'ignoresOtherConstants'>;

/** Accesses go by their index in `landmarksOf`, which is the same in every candidate. */
export interface Overtaking {
  earlier: number;
  later: number;
  between: number[];
  /** Such as "store to x". */
  earlierName: string;
  laterName: string;
}

export interface Trial {
  result: Checked;
  /** Whether the bound was met so soon that it may hide a missing barrier. */
  isBoundClose: boolean;
  /** Those that led to the failure, as far as that can be told. */
  overtakings: Overtaking[];
  /** For a data race: its two accesses. An order also exempts an access from the check. */
  racers: number[];
}

const LANDMARKS = [Op.Load, Op.Store, Op.Del, Op.Print, Op.AtomicInc];

/** The addresses of the instructions that can be out of order. No barrier adds or moves one. */
export const landmarksOf = ({ code }: Program): number[] =>
  code.flatMap(({ op }, pc) => (LANDMARKS.includes(op) || isInterlock(op) ? pc : []));

function racersOf({ machine }: Run, racers: Racer[]): number[] {
  const landmarks = landmarksOf(machine.program);
  return racers.map(({ event }) => landmarks.indexOf(event.pc));
}

/** `early` are the accesses of a race that were made ahead of their turn. */
function overtakingsOf({ inspector, machine }: Run, past: Transition[], early: Racer[]): Overtaking[] {
  const transitions = [...past, ...early.flatMap(({ made }) => (past.includes(made) ? [] : made))];
  const accesses = accessesOf(inspector, transitions);
  const racing = accesses.filter(({ time }) => early.some(({ made }) => made === transitions[time]));
  const telling = [
    ...racing.flatMap((later) => later.passed.map((one): Reordering => [one, later])),
    ...tellingReorderings(accesses, past.at(-1)?.failure !== undefined),
  ];
  const all = (): Reordering[] => accesses.flatMap((later) => later.passed.map((one): Reordering => [one, later]));
  const landmarks = landmarksOf(machine.program);
  return (telling.length > 0 ? telling : all()).map(([earlier, later]) => ({
    earlier: landmarks.indexOf(earlier.item.pc),
    later: landmarks.indexOf(later.item.pc),
    between: accesses
      .filter(
        (one) => one !== earlier && one !== later && precedesInProgram(earlier, one) && precedesInProgram(one, later),
      )
      .map(({ item }) => landmarks.indexOf(item.pc)),
    earlierName: accessName(inspector, earlier.item),
    laterName: accessName(inspector, later.item),
  }));
}

export function runTrial(options: TrialOptions): Promise<Trial> {
  return withRun(options, async (run) => {
    const [result, execution] = await checkRun(run, options);
    const isBoundClose = run.machine.core.wasm.tally(Tally.BoundMetClose) > 0;
    const trial: Trial = { result, isBoundClose, overtakings: [], racers: [] };
    await run.attempt(async () => {
      if (!execution) return;
      const transitions = run.narrator.perform(execution);
      const racers = result.verdict === 'data-race' ? findRace(run.narrator, transitions) : [];
      trial.overtakings = overtakingsOf(run, transitions, racers.filter(isEarly));
      // An access that races only by being early needs to be kept in order, and not to be exempted.
      if (!racers.some(isEarly)) trial.racers = racersOf(run, racers);
    });
    return trial;
  });
}
