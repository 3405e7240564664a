// Who waits for whom, in a state where no thread can get on. A thread waits for another if that one, were it let past its
// own wait, would go on to free the first.

import { Op } from '../../../isa/opcodes.js';
import { Event, Register, Status } from '../../../isa/protocol.js';
import { Kind, NONE, TRUE } from '../../../isa/values.js';
import { RESULT_SLOT } from '../../compiler/assembler.js';
import type { Value } from '../../engine/core/exports.js';
import { bool, small, smallOf } from '../../engine/core/values.js';
import type { Configuration, Machine } from '../../engine/loading/machine.js';
import { framesOf } from '../../trace/frames.js';
import { Detail, type Replayer, type Transition } from '../../trace/replayer.js';

/** How far a thread is followed. */
const MAX_MOVES = 200;

interface Wait {
  /** The moves in which the thread goes round. One that is stopped has none. */
  round: Transition[];
  /** The instructions at which it rests on the way. */
  places: Set<number>;
  /** The cells that it reads. */
  cells: string;
}

const replacing = ({ world, bag }: Configuration, position: number, context: Value): Configuration => ({
  world,
  bag: bag.map((other, i) => (i === position ? context : other)),
});

export class Waits {
  private readonly machine: Machine;
  private readonly waits: Wait[];

  /** The core must be set to a memory without buffers or windows, so that a move can be taken up in its middle. */
  constructor(
    private readonly replayer: Replayer,
    private readonly ending: Configuration,
  ) {
    this.machine = replayer.machine;
    this.waits = ending.bag.map((context, position) => {
      const round = this.isStopped(context) ? [] : [...this.alone(ending, position, Detail.Instructions)];
      const loads = round.flatMap(({ events }) => events.filter(({ kind }) => kind === Event.Load));
      return {
        round,
        places: new Set(round.map(({ after }) => replayer.pcOf(after.bag[position]))),
        cells: [...new Set(loads.map(({ operands }) => operands[0]))].sort().join(),
      };
    });
  }

  /** The positions of the threads that wait for the one at `position`. */
  waitersFor(position: number): Set<number> {
    // Two that wait for the very same thing are rivals, as workers are for a job.
    const isRival = (other: number, now: Configuration): boolean =>
      this.waits[other].cells === this.waits[position].cells && this.getsOut(position, now);
    return new Set(
      [...this.waysPast(position)].flatMap((start) =>
        this.freedBy(replacing(this.ending, position, start), position, isRival),
      ),
    );
  }

  /** The positions of the threads that wait for a client: one that has ended would free them, if it ran again. */
  waitersForClient(client: Value): number[] {
    const { world, bag } = this.ending;
    return this.freedBy({ world, bag: [...bag, client] }, bag.length, () => false);
  }

  private freedBy(
    start: Configuration,
    position: number,
    isRival: (other: number, now: Configuration) => boolean,
  ): number[] {
    const freed = new Set<number>();
    for (const { before, after } of this.alone(start, position)) {
      if (after.world === before.world) continue;
      for (const other of this.waits.keys()) {
        if (other !== position && !freed.has(other) && this.isFreed(other, after) && !isRival(other, after))
          freed.add(other);
      }
    }
    return [...freed];
  }

  private isStopped(context: Value): boolean {
    return this.replayer.hasStatus(context, Status.Stopped);
  }

  /** The moves of one thread until it ends, fails or goes round. */
  private *alone(start: Configuration, position: number, detail = Detail.Nothing): Generator<Transition> {
    const seen = new Set<string>();
    for (let now = start; seen.size < MAX_MOVES; ) {
      const context = now.bag[position];
      if (!context || this.isStopped(context) || seen.has(`${now.world} ${context}`)) return;
      seen.add(`${now.world} ${context}`);
      const made = this.replayer.make(now, { position, move: 0 }, detail);
      const after = made?.failure ? this.pastAssertion(made) : made?.after;
      if (!made || !after) return;
      yield { ...made, after };
      now = after;
    }
  }

  /** A thread that was let past its wait may well break an assertion, which says nothing of what it would do next. */
  private pastAssertion({ before, position, lastPc }: Transition): Configuration | undefined {
    const { op, a: messages } = this.machine.program.code[lastPc];
    if (op !== Op.Assert) return undefined;
    const events = this.replayer.instructionsOf({
      before,
      context: before.bag[position],
      move: 0,
      manner: Detail.Nothing,
    });
    const [context, world] = events.findLast(({ kind }) => kind === Event.Executed)?.operands ?? [];
    if (!context || world === undefined || this.replayer.pcOf(context) !== lastPc) return undefined;
    return replacing({ ...before, world }, position, this.withOperand(context, messages, TRUE));
  }

  private withOperand(context: Value, depth: number, value: Value): Value {
    const { wasm, values } = this.machine.core;
    return wasm.withRegister(context, values.unfolded(context).length - 1 - depth, value);
  }

  /** The thread as it would be if it were resumed, if a test in its wait went the other way, or if its method returned. */
  private waysPast(position: number): Set<Value> {
    const { core, program } = this.machine;
    const context = this.ending.bag[position];
    if (this.isStopped(context)) return new Set([core.wasm.resumedContext(context, core.values.record(Kind.List, []))]);
    const turned = this.waits[position].round
      .flatMap(({ events }) => events.filter(({ kind }) => kind === Event.Executed).map(({ operands }) => operands[0]))
      .filter((moment) => program.code[this.replayer.pcOf(moment)].op === Op.JumpCond)
      .map((moment) => this.withOperand(moment, 0, bool(core.values.words(moment).at(-1) !== TRUE)));
    return new Set([...turned, ...this.returning(context)]);
  }

  /** A method such as `get` cannot go on without what it waits for, but its caller may. */
  private returning(context: Value): Value[] {
    const { wasm } = this.machine.core;
    const frames = framesOf(this.machine, context);
    if (frames.length < 2) return [];
    const result = smallOf(this.replayer.register(context, Register.Frame)) + RESULT_SLOT;
    const atReturn = wasm.withRegister(context, Register.Pc, small(frames[frames.length - 1].method.end - 1));
    return [wasm.withRegister(atReturn, result, NONE)];
  }

  private isFreed(position: number, now: Configuration): boolean {
    const context = this.ending.bag[position];
    return this.isStopped(context) ? now.bag[position] !== context : this.getsOut(position, now);
  }

  /** Whether a thread that spins would leave its wait, if memory were as it is `now`. */
  private getsOut(position: number, { world }: Configuration): boolean {
    for (const { after } of this.alone({ world, bag: this.ending.bag }, position)) {
      const context = after.bag[position];
      if (after.world !== world || !context || !this.waits[position].places.has(this.replayer.pcOf(context)))
        return true;
    }
    return false;
  }
}
