import { Fault } from '../../isa/faults.js';
import { EVENT_WORDS, Event, FAULT_SHIFT, Manner, OutcomeFlag, Register, Status } from '../../isa/protocol.js';
import type { CoreExports, StateKey, Value } from '../engine/core/exports.js';
import { type RaisedFault, smallOf, type Values } from '../engine/core/values.js';
import type { Configuration, Machine } from '../engine/loading/machine.js';
import type { TraceVersion } from '../engine/loading/trace-versions.js';
import type { Tagging } from '../engine/symmetry/tagging.js';

/** How much a replayed move reports. */
export const Detail = {
  Nothing: 0,
  Accesses: Manner.ReportsAccesses,
  Instructions: Manner.ReportsAccesses | Manner.ReportsInstructions,
  /** As `Instructions`, but the move ends after one. */
  OneInstruction: Manner.ReportsAccesses | Manner.ReportsInstructions | Manner.OneInstruction,
};
export type Detail = (typeof Detail)[keyof typeof Detail];

/** A thread, by its position in the bag, and one of its moves. */
export interface Move {
  position: number;
  move: number;
}

export interface MachineEvent {
  kind: Event;
  pc: number;
  operands: [Value, Value, Value];
}

export interface RacingAccess {
  cell: Value;
  /** Its `AccessFlag`s. */
  flags: number;
}

/** What it takes to make a move again. The context is a thread's or a predicate's. */
export interface Origin {
  before: Configuration;
  context: Value;
  move: number;
  manner: number;
}

export interface Failure extends RaisedFault {
  pc: number;
  origin: Origin;
}

export interface Transition extends Move {
  before: Configuration;
  after: Configuration;
  flags: number;
  events: MachineEvent[];
  /** The last instruction that the move executed. */
  lastPc: number;
  failure?: Failure;
}

/** A step as the search takes it, which may be several moves. */
export interface SearchStep {
  position: number;
  moves: number[];
  flags: number;
  /** Undefined if the step fails. */
  after?: Configuration;
  fault: Fault;
}

/** An output is refused after its move, which may have gone on beyond the print. */
function atItsPrint(failure: Failure, events: MachineEvent[]): Failure {
  const isRefused = ({ kind, operands }: MachineEvent): boolean =>
    kind === Event.Print && operands[0] === failure.operands[0];
  const print = failure.fault === Fault.UnexpectedOutput ? events.find(isRefused) : undefined;
  return print ? { ...failure, pc: print.pc } : failure;
}

export class Replayer {
  private readonly wasm: CoreExports;
  private readonly values: Values;
  /** A replay folds steps as the search does when it follows the search, but it forgets nothing. */
  private readonly folding: number;
  /** Running into a limit can take seconds, so no step is made to do it twice. */
  private readonly stepsAtLimit = new Map<string, SearchStep[]>();

  /** With `tagging`, steps lead to states with identities, as the search's do. */
  constructor(
    readonly machine: Machine,
    private readonly tagging?: Tagging,
  ) {
    this.wasm = machine.core.wasm;
    this.values = machine.core.values;
    this.folding = machine.searchManner & Manner.FoldsSteps;
    if (tagging) this.folding |= Manner.PushesIdentities;
  }

  register(context: Value, register: Register): Value {
    return this.values.word(context, register);
  }

  hasStatus(context: Value, status: number): boolean {
    return context !== 0 && (smallOf(this.register(context, Register.Status)) & status) !== 0;
  }

  /** Whether only eternal threads are left. */
  hasEnded({ bag }: Configuration): boolean {
    return bag.every((context) => !context || this.hasStatus(context, Status.Eternal));
  }

  /** The oldest version of saved traces that has an execution through these states. */
  versionFor(configurations: Configuration[]): TraceVersion {
    const { bufferSize, traceVersion } = this.machine;
    const isBeyondBound = (context: Value): boolean =>
      context !== 0 && this.values.words(this.register(context, Register.Buffer)).length > bufferSize;
    return configurations.some(({ bag }) => bag.some(isBeyondBound)) ? 3 : traceVersion;
  }

  pcOf(context: Value): number {
    return smallOf(this.register(context, Register.Pc));
  }

  /** The positions of the threads that may move. */
  movers({ bag }: Configuration): number[] {
    const exclusive = bag.findIndex((context) => this.hasStatus(context, Status.Exclusive));
    if (exclusive >= 0) return [exclusive];
    return [...bag.keys()].filter(
      (position) => bag[position] && !this.hasStatus(bag[position], Status.Stopped | Status.Monitor),
    );
  }

  /** As `movers`, less those that the reduced search leaves for later. */
  searchMovers(configuration: Configuration): number[] {
    const sole = this.wasm.soleMoverOf(this.keyOf(configuration));
    return this.movers(configuration).filter(
      (position) => !sole || this.wasm.canonicalContext(configuration.bag[position]) === sole,
    );
  }

  movesOf({ world, bag }: Configuration, position: number): number[] {
    return Array.from({ length: bag[position] ? this.wasm.countMoves(world, bag[position]) : 0 }, (_, i) =>
      this.wasm.listedMove(i),
    );
  }

  keyOf(configuration: Configuration): StateKey {
    this.passBag(configuration);
    return this.wasm.bagKey(configuration.world);
  }

  /** As `keyOf`, but of this very state, and not of its orbit. */
  exactKeyOf(configuration: Configuration): StateKey {
    this.passBag(configuration);
    return this.wasm.exactKey(configuration.world);
  }

  /** A state of the search as a configuration. Its threads are in no particular order. */
  configurationOf(key: StateKey): Configuration {
    this.wasm.loadBag(key);
    return { world: this.wasm.worldOfState(key), bag: this.takeBag() };
  }

  stepsOf(configuration: Configuration, position: number): SearchStep[] {
    const key = (): string => `${configuration.world} ${configuration.bag[position]}`;
    const known = this.stepsAtLimit.size > 0 ? this.stepsAtLimit.get(key()) : undefined;
    if (known) return known.map((step) => ({ ...step, position }));
    const steps = this.replaySteps(configuration, position).filter(({ fault }) => fault !== Fault.CellHeld);
    if (this.tagging && this.hasStatus(configuration.bag[position], Status.Initialising)) {
      for (const step of steps) {
        if (step.after && !this.hasStatus(step.after.bag[position], Status.Initialising))
          step.after = this.tagging.apply(step.after);
      }
    }
    if (steps.length > 0 && steps.every(({ fault }) => fault === Fault.TooManyJumps))
      this.stepsAtLimit.set(key(), steps);
    return steps;
  }

  private replaySteps(configuration: Configuration, position: number): SearchStep[] {
    const { wasm } = this;
    this.machine.core.poll();
    this.passBag(configuration);
    const length = wasm.replayOutcomes(configuration.world, configuration.bag[position], this.folding);
    return Array.from({ length }, (_, i) => {
      const flags = wasm.outcomeFlags(i);
      const moves = this.values.words(wasm.outcomeMoveList(i)).map(smallOf);
      this.passBag(configuration);
      if (wasm.mustWait(position, wasm.outcomeEffects(i))) return { position, moves, flags, fault: Fault.CellHeld };
      if (flags & OutcomeFlag.Failed) return { position, moves, flags, fault: flags >>> FAULT_SHIFT };
      if (!wasm.applyToBag(position, wasm.outcomeContext(i), wasm.outcomeEffects(i)))
        return { position, moves, flags, fault: wasm.lastFault() };
      return { position, moves, flags, fault: Fault.None, after: { world: wasm.outcomeWorld(i), bag: this.takeBag() } };
    });
  }

  /** The position of a thread that the search found to wait busily here, or -1. */
  busyWaiter(configuration: Configuration): number {
    this.passBag(configuration);
    return this.wasm.busyWaiter(configuration.world);
  }

  /** A store of one thread and the access of another that it races with, if there are such. */
  raceBetween(configuration: Configuration, writer: number, other: number): RacingAccess[] {
    const { world, bag } = configuration;
    this.passBag(configuration);
    return this.values.words(this.wasm.raceBetween(world, bag[writer], bag[other])).map((access) => {
      const [cell, flags] = this.values.words(access);
      return { cell, flags: smallOf(flags) };
    });
  }

  /** The cell of an early load that has raced, if the thread now comes to one. */
  overwrittenCell(configuration: Configuration, position: number): Value {
    this.passBag(configuration);
    return this.wasm.overwrittenCell(configuration.world, configuration.bag[position]);
  }

  /** Undefined if the move is not possible now. */
  make(before: Configuration, move: Move, detail: Detail = Detail.Accesses): Transition | undefined {
    return this.transition(before, move, detail);
  }

  /** A move with its events, even if it has to wait for a held cell. It leads nowhere. */
  preview(before: Configuration, { position, move }: Move): Transition | undefined {
    const made = this.run({ before, context: before.bag[position], move, manner: Detail.Accesses });
    return made && { position, move, before, after: before, ...made };
  }

  /** Makes a move that goes as far as the search's would. */
  makeFolded(before: Configuration, move: Move): Transition | undefined {
    return this.transition(before, move, this.folding);
  }

  private transition(before: Configuration, { position, move }: Move, manner: number): Transition | undefined {
    const origin = { before, context: before.bag[position], move, manner };
    const made = this.run(origin);
    const { wasm } = this;
    if (!made || wasm.mustWait(position, wasm.movedEffects())) return undefined;
    const succeeded = !made.failure && wasm.applyToBag(position, wasm.movedContext(), wasm.movedEffects());
    const failure = succeeded ? undefined : (made.failure ?? atItsPrint(this.lastFailure(origin), made.events));
    if (failure?.fault === Fault.CellHeld) return undefined;
    return { position, move, before, after: { world: wasm.movedWorld(), bag: this.takeBag() }, ...made, failure };
  }

  /** Makes a move of a trace, which must be possible. */
  remake(before: Configuration, move: Move, detail?: Detail): Transition {
    const made = this.make(before, move, detail);
    if (!made) throw new Error('the trace does not replay');
    return made;
  }

  /** Makes a step as the search took it, and returns its last move, or the first that fails. */
  makeStep(before: Configuration, { position, moves }: SearchStep): Transition | undefined {
    return moves.reduce<Transition | undefined>(
      (made, move) => (made?.failure ? made : this.makeFolded(made?.after ?? before, { position, move })),
      undefined,
    );
  }

  /** Why a predicate does not hold in a configuration. */
  refute(configuration: Configuration, predicate: Value): Failure | undefined {
    return this.run({ before: configuration, context: predicate, move: 0, manner: Detail.Nothing })?.failure;
  }

  /** The events of a move, with one for each of its first instructions. */
  instructionsOf(origin: Origin): MachineEvent[] {
    return this.run({ ...origin, manner: origin.manner | Detail.Instructions })?.events ?? [];
  }

  private run(origin: Origin): Pick<Transition, 'flags' | 'events' | 'lastPc' | 'failure'> | undefined {
    const { wasm } = this;
    this.machine.core.poll();
    this.passBag(origin.before);
    if (!wasm.replayMove(origin.before.world, origin.context, origin.move, origin.manner)) return undefined;
    const events: MachineEvent[] = [];
    for (let at = 0, end = wasm.eventWords(); at < end; at += EVENT_WORDS) {
      const word = (i: number): number => wasm.eventWord(at + i);
      events.push({ kind: word(0), pc: word(1), operands: [word(2), word(3), word(4)] });
    }
    const flags = wasm.movedFlags();
    return {
      flags,
      events,
      lastPc: wasm.movedPc(),
      failure: flags & OutcomeFlag.Failed ? this.lastFailure(origin) : undefined,
    };
  }

  private lastFailure(origin: Origin): Failure {
    return { ...this.values.lastFault(), pc: this.wasm.movedPc(), origin };
  }

  private passBag({ bag }: Configuration): void {
    this.wasm.clearBag();
    for (const context of bag) this.wasm.addToBag(context);
  }

  private takeBag(): Value[] {
    const bag: Value[] = [];
    for (let i = 0, size = this.wasm.bagSize(); i < size; i++) bag.push(this.wasm.bagItem(i));
    return bag;
  }
}
