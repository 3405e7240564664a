import { Op } from '../../isa/opcodes.js';
import {
  BufferedWord,
  Event,
  FRAME_HEADER,
  Header,
  OutcomeFlag,
  RETURN_KIND_BITS,
  Register,
  ReturnKind,
  Status,
} from '../../isa/protocol.js';
import { RESULT_SLOT } from '../compiler/assembler.js';
import { Formatter } from '../compiler/formatter.js';
import type { Program, Routine } from '../compiler/program.js';
import type { Value } from '../engine/core/exports.js';
import { payloadOf, smallOf, type Values } from '../engine/core/values.js';
import type { Configuration } from '../engine/loading/machine.js';
import { hasWindow } from '../engine/loading/memory-models.js';
import { locationOf, type Span } from '../frontend/common/source.js';
import { Detail, type Replayer } from './replayer.js';
import type { Pending, SourceLine, ThreadState } from './trace.js';
import { isComplete, windowOf } from './window.js';

/** A thread that has visited this many contexts by itself without a change is taken to be running. */
const BLOCKED_SEARCH = 500;
const MAX_CALLS_SHOWN = 12;

export interface CallFrame {
  method: Routine;
  pc: number;
  variables: [name: string, value: Value][];
  operands: Value[];
}

export function sourceLineOf(at: Span): SourceLine {
  const location = locationOf(at);
  return { ...location, sourceLine: at.source.line(location.line) };
}

export class Inspector {
  readonly formatter: Formatter;
  readonly values: Values;
  readonly program: Program;
  readonly mainFile: string;

  constructor(readonly replayer: Replayer) {
    this.values = replayer.machine.core.values;
    this.program = replayer.machine.program;
    this.formatter = new Formatter(this.values, this.program);
    this.mainFile = this.lineAt(this.program.main.start).file;
  }

  lineAt(pc: number): SourceLine {
    return sourceLineOf(this.program.code[pc].at);
  }

  /** The variables that have a value, by name. */
  memory(world: number): Record<string, string> {
    const cells = this.values.cells(world);
    const entries = this.program.globals.flatMap(({ name }, i) =>
      cells[i] ? [[name, this.formatter.format(cells[i])]] : [],
    );
    return Object.fromEntries(entries.sort(([a], [b]) => (a < b ? -1 : 1)));
  }

  name(context: Value): string {
    return this.formatter.threadName(this.replayer.register(context, Register.Name));
  }

  /** A store in words. A value of `UNDEFINED` deletes. */
  storeText(address: Value, value: Value): string {
    const cell = this.formatter.cell(address);
    return value ? `${cell} := ${this.formatter.format(value)}` : `del ${cell}`;
  }

  /** The [address, value] of each buffered store, oldest first. */
  buffer(context: Value): [Value, Value][] {
    return this.values
      .words(context && this.replayer.register(context, Register.Buffer))
      .map((entry) => [this.values.word(entry, BufferedWord.Address), this.values.word(entry, BufferedWord.Value)]);
  }

  bufferText(context: Value): string[] {
    return this.buffer(context).map(([address, value]) => this.storeText(address, value));
  }

  /** From the thread's first method inwards. */
  frames(context: Value): CallFrame[] {
    this.replayer.machine.core.poll();
    const words = this.values.words(context);
    const frames: CallFrame[] = [];
    let pc = smallOf(words[Register.Pc]);
    for (let frame = smallOf(words[Register.Frame]), end = words.length; frame > 0; ) {
      const { method, op } = this.program.code[pc];
      const slots = op === Op.Frame ? 0 : method.slots;
      const isVisible = ({ name, slot, start, end: stop }: Routine['variables'][number]): boolean =>
        !name.startsWith('%') &&
        slot < slots &&
        start <= pc &&
        pc < stop &&
        words[frame + slot] !== 0 &&
        // A result that still has its default tells nothing.
        (slot !== RESULT_SLOT || words[frame] !== this.program.code[method.start].c);
      const variables = method.variables
        .filter(isVisible)
        .map(({ name, slot }): [string, Value] => [name, words[frame + slot]]);
      frames.push({ method, pc, variables, operands: words.slice(frame + slots, end) });
      end = frame - FRAME_HEADER;
      const returnWord = payloadOf(words[end + Header.ReturnWord]);
      const isInterrupt = (returnWord & ((1 << RETURN_KIND_BITS) - 1)) === ReturnKind.Interrupt;
      pc = (returnWord >> RETURN_KIND_BITS) - (isInterrupt ? 0 : 1);
      frame = smallOf(words[end + Header.Caller]);
    }
    return frames.reverse();
  }

  pending(configuration: Configuration, position: number): Pending | undefined {
    const context = configuration.bag[position];
    if (!context) return undefined;
    const { replayer } = this;
    const frames = this.frames(context).slice(-MAX_CALLS_SHOWN);
    const calls = frames.map(({ method, pc }) => `${method.name} (${this.lineAt(pc).file}:${this.lineAt(pc).line})`);
    const pc = replayer.pcOf(context) - Number(replayer.hasStatus(context, Status.Stopped));
    return { text: this.intention(configuration, position), ...this.lineAt(pc), calls };
  }

  private intention(configuration: Configuration, position: number): string {
    const { replayer, formatter } = this;
    const context = configuration.bag[position];
    if (replayer.hasStatus(context, Status.Stopped)) return "waiting for a 'go'";
    if (replayer.hasStatus(context, Status.Diverged)) return 'in an endless loop';
    if (replayer.hasStatus(context, Status.Finished)) return 'waiting for its stores to reach memory';
    const { op, method } = this.program.code[replayer.pcOf(context)];
    if (op === Op.Frame) return `about to start ${method.name}`;
    if (op === Op.Choose) return 'about to choose';
    const made = replayer.make(configuration, { position, move: 0 });
    if (!made)
      return hasWindow(replayer.machine.memory)
        ? 'waiting for another thread to finish its read-modify-write'
        : 'waiting for room in its store buffer';
    const event = made.events.find(({ kind }) => kind !== Event.Drained && kind !== Event.Undone);
    if (!event && windowOf(this, context).some(isComplete)) return 'about to catch up with what it did early';
    if (op === Op.AtomicInc)
      return event?.kind === Event.Load
        ? `about to read ${formatter.cell(event.operands[0])} atomically`
        : 'about to run an atomic section';
    if (!event || event.pc !== replayer.pcOf(context)) return `about to execute ${Op[op]}`;
    const [first, second] = event.operands;
    if (op === Op.Print) return `about to print ${formatter.symbol(first)}`;
    if (op === Op.Load) return `about to load ${formatter.cell(first)}`;
    if (op === Op.Store) return `about to store ${formatter.format(second)} into ${formatter.cell(first)}`;
    return `about to execute ${Op[op]} on ${formatter.cell(first)}`;
  }

  /** A thread is blocked if by itself it can neither end nor change anything. */
  state(configuration: Configuration, position: number): ThreadState {
    const { replayer } = this;
    const context = configuration.bag[position];
    if (!context) return 'terminated';
    if (replayer.hasStatus(context, Status.Stopped)) return 'stopped';
    const seen = new Set([context]);
    for (const current of seen) {
      const before = { world: configuration.world, bag: configuration.bag.with(position, current) };
      for (const move of replayer.movesOf(before, position)) {
        const made = replayer.make(before, { position, move }, Detail.Nothing);
        if (!made) continue;
        const { world, bag } = made.after;
        const changes =
          world !== before.world || bag.length > before.bag.length || (made.flags & OutcomeFlag.Failed) !== 0;
        if (changes || !bag[position] || seen.add(bag[position]).size > BLOCKED_SEARCH) return 'running';
      }
    }
    return 'blocked';
  }
}
