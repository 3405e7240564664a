// Turns what the search found into a schedule: moves of the program as written, with nothing folded.

import { OutcomeFlag, Status } from '../../isa/protocol.js';
import type { Configuration } from '../engine/loading/machine.js';
import { Detail, type Move, type Replayer, type SearchStep } from './replayer.js';

/** The replay follows several shortest paths at once, and about this many steps in all. */
const BEAM_BUDGET = 4000;
const MAX_BEAM = 24;
/** A level costs the square of the number of threads, so beyond this many the beam narrows. */
const MANY_THREADS = 16;

interface Path {
  end: Configuration;
  /** How often the path has changed threads, and the thread that moved last. */
  turns: number;
  mover: number;
  step?: SearchStep;
  earlier?: Path;
}

/** An invisible step can be put off until its thread's next turn, so it starts none. */
function extend(path: Path, step: SearchStep, observesThreads: boolean): Path {
  const isInvisible = !observesThreads && step.after !== undefined && (step.flags & OutcomeFlag.Local) !== 0;
  const mover = isInvisible ? path.mover : step.position;
  return { end: step.after ?? path.end, turns: path.turns + Number(mover !== path.mover), mover, step, earlier: path };
}

/** Threads in the same context have the same steps. One stands for all: the last to move, or else the first. */
function distinctMovers(replayer: Replayer, { end, mover }: Path): number[] {
  const { bag } = end;
  return replayer
    .movers(end)
    .filter((position) => position === (bag[position] === bag[mover] ? mover : bag.indexOf(bag[position])));
}

const byTurns = (a: Path, b: Path): number => a.turns - b.turns;

/**
 * A shortest path through the marked cone, with few changes of thread. `isLastStep` picks a step to add
 * after it. Threads and their steps are tried in a fixed order, so the path is the same on every run.
 */
export function followCone(
  replayer: Replayer,
  length: number,
  isLastStep?: (step: SearchStep) => boolean,
): SearchStep[] {
  const { core, initial, observesThreads } = replayer.machine;
  const fullWidth = Math.min(MAX_BEAM, BEAM_BUDGET / (length + 1));
  const onwards = (path: Path): Path[] =>
    distinctMovers(replayer, path).flatMap((position) =>
      replayer.stepsOf(path.end, position).map((step) => extend(path, step, observesThreads)),
    );

  let beam: Path[] = [{ end: initial, turns: 0, mover: -1 }];
  for (let level = 1; level <= length; level++) {
    const crowding = Math.max(1, (beam[0].end.bag.length / MANY_THREADS) ** 2);
    const width = Math.max(1, Math.floor(fullWidth / crowding));
    const next = new Map<string, Path>();
    for (const path of beam.flatMap(onwards).sort(byTurns)) {
      if (next.size === width) break;
      const key = path.step?.after && replayer.keyOf(path.end);
      if (key && core.wasm.isInCone(key, level) && !next.has(`${key} ${path.mover}`))
        next.set(`${key} ${path.mover}`, path);
    }
    beam = [...next.values()];
    if (beam.length === 0) throw new Error('the replay could not follow the search');
  }
  // A limit can also be met in a predicate, and then there is no such step.
  const ended = isLastStep ? beam.flatMap(onwards).filter(({ step }) => step && isLastStep(step)) : [];
  if (ended.length > 0) beam = ended.sort(byTurns);

  const steps: SearchStep[] = [];
  for (let path: Path | undefined = beam[0]; path?.step; path = path.earlier) steps.push(path.step);
  return steps.reverse();
}

/** The steps of the lasso that the core has found, and how many come before its cycle. */
export function followLasso(replayer: Replayer): { steps: SearchStep[]; prefix: number } {
  const { wasm } = replayer.machine.core;
  let end = replayer.machine.initial;
  const steps = Array.from({ length: wasm.lassoLength() }, (_, edge) => {
    const { bag } = end;
    const isEdge = ({ position, flags, after }: SearchStep): boolean =>
      after !== undefined &&
      wasm.actorOf(bag[position], flags) === wasm.lassoActor(edge) &&
      replayer.exactKeyOf(after) === wasm.lassoState(edge);
    const mayAct = (position: number): boolean =>
      [0, OutcomeFlag.Interrupt, OutcomeFlag.Drain | OutcomeFlag.OldestDrain].some(
        (flags) => wasm.actorOf(bag[position], flags) === wasm.lassoActor(edge),
      );
    const step = replayer
      .movers(end)
      .filter(mayAct)
      .flatMap((position) => replayer.stepsOf(end, position))
      .find(isEdge);
    if (!step?.after) throw new Error('the replay could not follow the lasso');
    end = step.after;
    return step;
  });
  return { steps, prefix: wasm.lassoPrefix() };
}

/**
 * Splits steps of the search into the moves that the unreduced machine makes. They end at the first that fails: a step
 * may go on to a choice after a print that turns out to be wrong.
 */
export function splitSteps(replayer: Replayer, start: Configuration, steps: SearchStep[]): Move[][] {
  let now = start;
  let hasFailed = false;
  return steps.map(({ position, moves }) =>
    moves.flatMap((first) => {
      if (hasFailed) return [];
      const goal = replayer.makeFolded(now, { position, move: first });
      const parts: Move[] = [];
      for (let hasArrived = false; !hasArrived; ) {
        const part = { position, move: parts.length === 0 ? first : 0 };
        const made = replayer.make(now, part, Detail.Nothing);
        if (!made || !goal) throw new Error('the replay could not repeat a step');
        parts.push(part);
        now = made.after;
        hasFailed = made.failure !== undefined;
        hasArrived = hasFailed || (!goal.failure && now.bag[position] === goal.after.bag[position]);
      }
      return parts;
    }),
  );
}

/**
 * Puts off each invisible move until its thread's next visible one, which saves changes of thread. Those
 * that are left at the end are dropped, unless the last state must be just as the search found it.
 */
export function gatherTurns(replayer: Replayer, start: Configuration, moves: Move[], keepsEveryMove: boolean): Move[] {
  const result: Move[] = [];
  const waiting = new Map<number, Move[]>();
  let now = start;
  for (let i = 0; i < moves.length; ) {
    // A thread that is choosing moves on at once, so its moves stay together.
    const { position } = moves[i];
    const run = waiting.get(position) ?? [];
    let isInvisible = true;
    do {
      const made = replayer.make(now, moves[i], Detail.Nothing);
      isInvisible &&= made !== undefined && !made.failure && (made.flags & OutcomeFlag.Local) !== 0;
      now = made?.after ?? now;
      run.push(moves[i++]);
    } while (i < moves.length && replayer.hasStatus(now.bag[position], Status.Exclusive));
    waiting.delete(position);
    if (isInvisible && result.at(-1)?.position !== position && i < moves.length) waiting.set(position, run);
    else {
      if (i === moves.length && keepsEveryMove) for (const move of [...waiting.values()].flat()) result.push(move);
      for (const move of run) result.push(move);
    }
  }
  return result;
}
