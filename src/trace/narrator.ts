import { Fault } from '../../isa/faults.js';
import { Op } from '../../isa/opcodes.js';
import { Event, OutcomeFlag, Register, Status } from '../../isa/protocol.js';
import { MARK } from '../../isa/values.js';
import { ItemFlag } from '../../isa/window.js';
import { describeFault } from '../compiler/faults.js';
import type { Value } from '../engine/core/exports.js';
import { smallOf } from '../engine/core/values.js';
import type { Configuration } from '../engine/loading/machine.js';
import { didYouMean } from '../frontend/common/diagnostic.js';
import { catchingUp, interruptsAhead, overtakings } from './early-events.js';
import type { Inspector } from './inspector.js';
import { contextsAtEvents, momentOfFailure } from './moments.js';
import { olderMeaningHint } from './older-hints.js';
import type { Failure, MachineEvent, Move, Transition } from './replayer.js';
import { localAddressHint, missingAddressHint, missingCommaHint } from './slip-hints.js';
import type { Issue, Place, Trace, TraceEvent, TraceThread, Turn } from './trace.js';
import { valueHint } from './value-hints.js';
import { windowOf, windowText } from './window.js';

/** A schedule, and the configuration that it starts from. */
export interface Execution {
  start: Configuration;
  moves: Move[];
  /** The moves from this one on repeat for ever. */
  cycleStart?: number;
}

export class Narrator {
  /** The monitor of `-B` comes first in the bag, and is no thread. */
  readonly firstThread: number;
  private readonly contexts = new WeakMap<Transition, Map<MachineEvent, Value>>();

  constructor(readonly inspector: Inspector) {
    const { replayer } = inspector;
    this.firstThread = Number(replayer.hasStatus(replayer.machine.initial.bag[0], Status.Monitor));
  }

  label(position: number): string {
    return `T${position - this.firstThread}`;
  }

  /** Such as "T1 worker(0)". */
  title({ bag }: Configuration, position: number): string {
    return `${this.label(position)} ${this.inspector.name(bag[position])}`;
  }

  /** The thread of a move as it was at one of its events. */
  contextAt(transition: Transition, event: MachineEvent): Value | undefined {
    const contexts = this.contexts.get(transition) ?? contextsAtEvents(this.inspector.replayer, transition);
    this.contexts.set(transition, contexts);
    return contexts.get(event);
  }

  private placeOfEvent(transition: Transition, event: MachineEvent): Place {
    const { inspector } = this;
    return inspector.place(event.pc, inspector.isFolded(event.pc) ? this.contextAt(transition, event) : undefined);
  }

  perform({ start, moves }: Execution): Transition[] {
    let now = start;
    return moves.map((move) => {
      const made = this.inspector.replayer.remake(now, move);
      now = made.after;
      return made;
    });
  }

  issueOf(failure: Failure): Issue {
    const { inspector } = this;
    const { formatter, program } = inspector;
    const moment = momentOfFailure(inspector.replayer, failure);
    const frames = moment ? inspector.frames(moment.context) : [];
    const hasWrongArguments = failure.fault === Fault.PatternMismatch && program.code[failure.pc].op === Op.Frame;
    const issue: Issue = {
      message: describeFault(failure, formatter, program.code[failure.pc]),
      ...inspector.blame(failure.pc, moment?.context, hasWrongArguments),
    };
    if (failure.fault === Fault.NotAnAddress)
      issue.hint =
        missingAddressHint(inspector, failure, frames, moment?.world) ??
        valueHint(inspector, failure) ??
        `Is a variable passed where its address, ${program.dialect === 'cxl' ? '&(x)' : '?x'}, is needed?`;
    if (failure.fault === Fault.UnsetShared || failure.fault === Fault.UndeclaredShared) {
      const name = formatter.cell(failure.operands[0]);
      const { method, global } = program.code[failure.pc];
      const known = [
        ...program.globals.filter(({ isAssigned }) => isAssigned),
        ...program.targets,
        ...method.variables,
      ].map((item) => item.name);
      const local = program.dialect === 'cxl' ? 'let' : 'var';
      if (global !== undefined) issue.hint = program.globals[global].hint;
      issue.hint ??= program.targets.some((target) => target.name === name)
        ? `Define or import '${name}' before this line.`
        : (didYouMean(name, known) ?? `Set it at the top level, or declare it with '${local}'.`);
    }
    const hint =
      issue.hint ??
      olderMeaningHint(inspector, failure) ??
      missingCommaHint(inspector, failure, frames) ??
      localAddressHint(inspector, failure, frames) ??
      valueHint(inspector, failure);
    return hint ? { ...issue, hint } : issue;
  }

  events(transition: Transition): TraceEvent[] {
    return [...this.opening(transition), ...this.accesses(transition, transition.events), ...this.ending(transition)];
  }

  opening(transition: Transition): TraceEvent[] {
    const { before, position, flags } = transition;
    if (!(flags & (OutcomeFlag.Interrupt | OutcomeFlag.ForeseenInterrupt)))
      return interruptsAhead(this.inspector, transition);
    const at = this.inspector.place(this.inspector.replayer.pcOf(before.bag[position]), before.bag[position]);
    return [{ kind: 'interrupt', text: 'is interrupted', ...at }];
  }

  /** Nobody can come between the loads of initialisation, and a load repeated on one line adds nothing. */
  accesses(transition: Transition, events: MachineEvent[]): TraceEvent[] {
    const isInitialising = this.isInitialising(transition);
    const told = events.flatMap((event) =>
      isInitialising && event.kind === Event.Load ? [] : (this.event(transition, event) ?? []),
    );
    const distinct = told.filter(
      ({ kind, text, line }, i) => kind !== 'load' || text !== told[i - 1]?.text || line !== told[i - 1].line,
    );
    return [...distinct, ...overtakings(this.inspector, events, transition.before.bag[transition.position])];
  }

  ending(transition: Transition): TraceEvent[] {
    return [...catchingUp(this.inspector, transition), ...this.halting(transition)];
  }

  private halting(transition: Transition): TraceEvent[] {
    const context = transition.after.bag[transition.position];
    const at = this.inspector.place(transition.lastPc, context);
    if (transition.failure) return [];
    if (this.inspector.replayer.hasStatus(context, Status.Stopped)) return [{ kind: 'stop', text: 'stops', ...at }];
    return context || this.isInitialising(transition) ? [] : [{ kind: 'end', text: 'terminates', ...at }];
  }

  private isInitialising({ before, position }: Transition): boolean {
    return this.inspector.replayer.hasStatus(before.bag[position], Status.Initialising);
  }

  private event(transition: Transition, event: MachineEvent): TraceEvent | undefined {
    const { before, position, events } = transition;
    const { kind, pc, operands } = event;
    const { formatter, program } = this.inspector;
    this.inspector.replayer.machine.core.poll();
    if ([Event.Executed, Event.Claim, Event.Overtakes, Event.Forwarded].includes(kind)) return undefined;
    const at = this.placeOfEvent(transition, event);
    if (kind === Event.Omitted) return { kind: 'omitted', text: 'makes more accesses than a trace lists', ...at };
    if (kind === Event.Choose || kind === Event.Print) {
      const value = kind === Event.Choose ? formatter.format(operands[0]) : formatter.symbol(operands[0]);
      return kind === Event.Choose
        ? { kind: 'choose', text: `chooses ${value}`, value, ...at }
        : { kind: 'print', text: `prints ${value}`, value, ...at };
    }
    if (kind === Event.Start) {
      const text = `${program.code[pc].op === Op.Go ? 'resumes' : 'spawns'} ${this.inspector.name(operands[0])}`;
      return { kind: 'start', text, ...at };
    }
    const cell = formatter.cell(operands[0]);
    const value = formatter.format(operands[1]);
    if (kind === Event.Undone && (!operands[1] || operands[1] === MARK))
      return { kind: 'undo', text: `takes back its early read of ${cell}`, cell, ...at };
    if (kind === Event.Undone)
      return { kind: 'undo', text: `takes back its early read of ${cell} = ${value}`, cell, value, ...at };
    if (kind === Event.Load && !operands[1]) return { kind: 'load', text: `finds no ${cell} yet`, cell, ...at };
    if (kind === Event.Load) {
      const isForwarded = events.some((other) => other.kind === Event.Forwarded && other.pc === pc);
      const { note, ...source } = isForwarded
        ? { note: ', forwarded from its own pending store', isForwarded }
        : this.sourceOfLoad(before, position, operands[0], operands[1]);
      return { kind: 'load', text: `reads ${cell} = ${value}${note}`, cell, value, ...source, ...at };
    }
    const store = this.inspector.storeText(operands[0], operands[1]);
    if (kind === Event.Buffered)
      return { kind: 'buffer', text: `${store} enters the store buffer`, cell, value, ...at };
    const old = operands[2] ? formatter.format(operands[2]) : undefined;
    const was = old === undefined ? '' : old === value ? ' (unchanged)' : ` (was ${old})`;
    if (kind === Event.Drained)
      return { kind: 'drain', text: `${store} reaches memory${was}`, cell, value, old, ...at };
    if (!operands[1]) return { kind: 'delete', text: `deletes ${cell}${was}`, cell, old, ...at };
    return { kind: 'store', text: store + was, cell, value, old, ...at };
  }

  private sourceOfLoad(
    { bag }: Configuration,
    position: number,
    address: Value,
    loaded: Value,
  ): { note: string; isStale?: true; isForwarded?: true } {
    const { values } = this.inspector;
    const path = values.words(address);
    const overlaps = ([other]: [Value, Value]): boolean =>
      values.words(other, path.length).every((word, i) => word === path[i]);
    if (this.inspector.buffer(bag[position]).some(([other]) => other === address))
      return { note: ', from its own store buffer', isForwarded: true };
    for (const [other, context] of bag.entries()) {
      const newer = other === position ? undefined : this.pendingStores(context).findLast(overlaps);
      if (!newer || (newer[0] === address && newer[1] === loaded)) continue;
      const store = this.inspector.storeText(...newer);
      const where = windowOf(this.inspector, context).length > 0 ? 'window' : 'store buffer';
      return { note: `, which is stale: ${store} is still in ${this.label(other)}'s ${where}`, isStale: true };
    }
    return { note: '' };
  }

  /** The stores that a thread has buffered, or has gone past and is sure to make. */
  private pendingStores(context: Value): [Value, Value][] {
    const stores = this.inspector.buffer(context);
    for (const { flags, address, value } of windowOf(this.inspector, context)) {
      if (flags & ItemFlag.Guess) break;
      if (flags & ItemFlag.Store && !(flags & ItemFlag.Done) && address && value) stores.push([address, value]);
    }
    return stores;
  }

  /** The threads of the last configuration. The others supply the names of those that have ended. */
  private threads(configurations: Configuration[], failed?: number): TraceThread[] {
    const { inspector } = this;
    const end = configurations[configurations.length - 1];
    return [...end.bag.keys()].slice(this.firstThread).map((position) => {
      const context = configurations.find(({ bag }) => bag[position])?.bag[position] ?? 0;
      const ident = context && inspector.replayer.register(context, Register.Ident);
      const window = windowText(inspector, end.bag[position]);
      return {
        name: context ? inspector.name(context) : 'thread',
        number: ident ? smallOf(ident) : undefined,
        state: position === failed ? 'failed' : inspector.state(end, position),
        next: position === failed ? undefined : inspector.pending(end, position),
        buffer: inspector.bufferText(end.bag[position]),
        window: window.length > 0 ? window : undefined,
      };
    });
  }

  tell(execution: Execution, transitions = this.perform(execution)): Trace {
    const { cycleStart = Number.POSITIVE_INFINITY } = execution;
    const turns: Turn[] = [];
    transitions.forEach((transition, i) => {
      const { position, move, after, failure } = transition;
      const startsTurn = transitions[i - 1]?.position !== position || i === cycleStart;
      if (startsTurn)
        turns.push({
          thread: position - this.firstThread,
          moves: [],
          events: [],
          inCycle: i >= cycleStart || undefined,
        });
      const turn = turns[turns.length - 1];
      turn.moves.push(move);
      for (const event of this.events(transition)) turn.events.push(event);
      const endsTurn = transitions[i + 1]?.position !== position || i + 1 === cycleStart;
      if (endsTurn && !failure) turn.next = this.inspector.pending(after, position);
    });
    const configurations = [execution.start, ...transitions.map(({ after }) => after)];
    const last = transitions.at(-1);
    return {
      version: this.inspector.replayer.versionFor(configurations),
      threads: this.threads(configurations, last?.failure && last.position),
      turns,
      memory: this.inspector.memory(configurations[configurations.length - 1].world),
    };
  }
}
