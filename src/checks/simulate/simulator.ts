import { FIRST_LIMIT } from '../../../isa/faults.js';
import { Op } from '../../../isa/opcodes.js';
import { Event, OutcomeFlag, Register, Setting, Status } from '../../../isa/protocol.js';
import { small, smallOf } from '../../engine/core/values.js';
import type { Configuration, Machine } from '../../engine/loading/machine.js';
import { InputError } from '../../frontend/common/diagnostic.js';
import { Inspector } from '../../trace/inspector.js';
import { Narrator } from '../../trace/narrator.js';
import { Replayer, type Transition } from '../../trace/replayer.js';
import type { Verdict } from '../result.js';
import { Cells } from './cells.js';
import { Caches } from './mesi.js';
import { seededRandom } from './random.js';

export const MAX_CORES = 64;
/** A lock's critical section increments this cell, and each store to it is one acquisition. */
export const COUNTER = 'acquisitions';

export interface Conclusion {
  verdict: Verdict;
  issue?: string;
}

function changesNothing({ before, after, events }: Transition): boolean {
  return (
    after.world === before.world &&
    after.bag.every((context, position) => context === before.bag[position]) &&
    !events.some(({ kind }) => kind === Event.Print)
  );
}

export class Simulator {
  readonly caches = new Caches();
  readonly acquisitionsByCore = new Map<number, number>();
  acquisitions = 0;
  steps = 0;
  now: Configuration;
  private readonly inspector: Inspector;
  private readonly cells: Cells;
  private readonly random: (bound: number) => number;
  /** The threads that have only waited since anything last changed. */
  private readonly waiting = new Set<number>();
  private movers: number[] = [0];

  constructor(
    machine: Machine,
    seed: number,
    private readonly isLock: boolean,
  ) {
    // Without their numbers, threads that stop in the same state are equal, and `go` wakes the first of them.
    if (isLock || machine.program.code.some(({ op }) => op === Op.Stop))
      machine.core.wasm.configure(Setting.NumberThreads, 1);
    this.inspector = new Inspector(new Replayer(machine));
    this.cells = new Cells(machine.core.values, this.caches);
    this.random = seededRandom(seed);
    this.now = machine.initial;
  }

  /** A lock's contenders are numbered from 0, and the threads that it starts itself from -1 down. */
  private coreOf({ before, position }: Transition): number {
    return this.isLock ? smallOf(this.inspector.replayer.register(before.bag[position], Register.Ident)) : position;
  }

  private account(made: Transition): Conclusion | undefined {
    const core = this.coreOf(made);
    for (const { kind, operands } of made.events) {
      const [address, value] = operands;
      if (kind === Event.Load) this.cells.load(core, address);
      if (kind === Event.Claim) this.cells.claim(core, address);
      if (kind !== Event.Store) continue;
      this.cells.store(core, address, value);
      if (!this.isLock || this.inspector.formatter.cell(address) !== COUNTER) continue;
      this.acquisitionsByCore.set(core, (this.acquisitionsByCore.get(core) ?? 0) + 1);
      if (value !== small(++this.acquisitions))
        return { verdict: 'safety', issue: 'two cores were in the critical section at once' };
    }
    return undefined;
  }

  private advance(made: Transition, wasOnlyMove: boolean): void {
    const { replayer } = this.inspector;
    const { position, after, events } = made;
    if (!this.isLock && after.bag.length > MAX_CORES + 1)
      throw new InputError('limit', `the program starts more threads than the ${MAX_CORES} cores`);
    if (wasOnlyMove && changesNothing(made)) this.waiting.add(position);
    else this.waiting.clear();
    const context = after.bag[position];
    // A lock may start a thread for every acquisition. Position 0 stays that of the initialisation.
    this.now = this.isLock && !context ? { ...after, bag: after.bag.filter((one, i) => one || i === 0) } : after;
    const isRoutine =
      context && this.movers.length > 1 && !replayer.hasStatus(context, Status.Exclusive | Status.Stopped);
    if (!isRoutine || events.some(({ kind }) => kind === Event.Start)) this.movers = replayer.movers(this.now);
  }

  /** Lets a random thread make a random one of its moves. Returns how the run ends, if it does. */
  step(): Conclusion | undefined {
    const { replayer } = this.inspector;
    const { now, movers, waiting } = this;
    if (movers.length === waiting.size) {
      // A lock's contenders never end of their own accord.
      const hasEnded = !this.isLock && replayer.hasEnded(now);
      return hasEnded ? { verdict: 'ok' } : { verdict: 'non-terminating', issue: 'no thread can go on' };
    }
    const position = movers[this.random(movers.length)];
    const moves = replayer.movesOf(now, position);
    const made = replayer.make(now, { position, move: moves[this.random(moves.length)] });
    if (!made) return undefined;
    if (made.failure) {
      const { message, file, line } = new Narrator(this.inspector).issueOf(made.failure);
      return {
        verdict: made.failure.fault >= FIRST_LIMIT ? 'incomplete' : 'safety',
        issue: `${file}:${line}: ${message}`,
      };
    }
    if (made.flags & OutcomeFlag.Diverged) return { verdict: 'non-terminating', issue: 'a thread loops for ever' };
    this.advance(made, moves.length === 1);
    if (position === 0) {
      // The caches are cold when initialisation ends.
      this.cells.enter(made.after.world);
      return undefined;
    }
    if (made.events.some(({ kind }) => kind === Event.Omitted))
      return { verdict: 'incomplete', issue: 'one step makes more accesses than can be counted' };
    this.steps++;
    return this.account(made);
  }
}
