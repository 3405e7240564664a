import { Op } from '../../isa/opcodes.js';
import { BufferedWord, Event, OutcomeFlag, Register, Status } from '../../isa/protocol.js';
import { Formatter } from '../compiler/formatter.js';
import type { Program } from '../compiler/program.js';
import type { Value } from '../engine/core/exports.js';
import type { Values } from '../engine/core/values.js';
import type { Configuration } from '../engine/loading/machine.js';
import { hasWindow } from '../engine/loading/memory-models.js';
import { isStandard } from '../frontend/common/module-finder.js';
import { locationOf, type Source, type Span, textOf } from '../frontend/common/source.js';
import { IMPLEMENTATION } from '../frontend/services/inverse.js';
import { type CallFrame, framesOf } from './frames.js';
import { Detail, type Replayer } from './replayer.js';
import type { Issue, Pending, Place, SourceLine, ThreadState } from './trace.js';
import { isComplete, windowOf } from './window.js';

/** A thread that has visited this many contexts by itself without a change is taken to be running. */
const BLOCKED_SEARCH = 500;
const MAX_CALLS_SHOWN = 12;

export function sourceLineOf(at: Span): SourceLine {
  const location = locationOf(at);
  return { ...location, sourceLine: at.source.line(location.line) };
}

export class Inspector {
  readonly formatter: Formatter;
  readonly values: Values;
  readonly program: Program;
  readonly mainFile: string;
  private readonly standardSources = new Map<Source, boolean>();

  /** With `unfolds`, a trace goes into the standard modules. */
  constructor(
    readonly replayer: Replayer,
    readonly unfolds = false,
  ) {
    this.values = replayer.machine.core.values;
    this.program = replayer.machine.program;
    this.formatter = new Formatter(this.values, this.program);
    // A driver is not the user's file. The top level begins with the modules', so only its end is the main file's.
    const [driven] = this.program.moduleMethods.get(IMPLEMENTATION) ?? [];
    this.mainFile = this.lineAt(driven?.start ?? this.program.main.end - 1).file;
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
    return framesOf(this.replayer.machine, context);
  }

  private isStandard(pc: number): boolean {
    const { source } = this.program.code[pc].at;
    const known = this.standardSources.get(source) ?? (source.path !== undefined && isStandard(source.path));
    this.standardSources.set(source, known);
    return known;
  }

  /** Whether a trace shows an instruction at the call that led to it. */
  isFolded(pc: number): boolean {
    return !this.unfolds && this.isStandard(pc);
  }

  /** The addresses of the calls that led a thread to `pc`, and then `pc`. It may be ahead of the thread, or behind. */
  private chain(pc: number, context?: Value): number[] {
    const frames = context ? this.frames(context) : [];
    const depth = frames.findLastIndex(({ method }) => method === this.program.code[pc].method);
    return [...frames.slice(0, Math.max(0, depth)).map((frame) => frame.pc), pc];
  }

  /** The address at which a trace shows `pc`. */
  siteOf(pc: number, context?: Value): number {
    return (this.isFolded(pc) ? this.chain(pc, context).findLast((call) => !this.isStandard(call)) : pc) ?? pc;
  }

  private placeIn(chain: number[], shown: number): Place {
    const depth = chain.length - 1 - shown;
    const innermost = this.lineAt(chain[chain.length - 1]);
    if (shown < 0 || depth === 0) return innermost;
    const call = textOf(this.program.code[chain[shown]].at);
    return { ...this.lineAt(chain[shown]), inside: { ...innermost, call, depth } };
  }

  /** Where a trace shows `pc`, which the thread in `context` has come to. */
  place(pc: number, context?: Value): Place {
    if (!this.isFolded(pc)) return this.lineAt(pc);
    const chain = this.chain(pc, context);
    return this.placeIn(
      chain,
      chain.findLastIndex((call) => !this.isStandard(call)),
    );
  }

  /** Where an issue at `pc` is. It is never in a standard module if the user's code called that. */
  blame(pc: number, context?: Value, isCallersFault = false): Place & Pick<Issue, 'calls'> {
    const chain = this.chain(pc, context);
    const suspects = isCallersFault ? chain.slice(0, -1) : chain;
    const place = this.placeIn(
      chain,
      suspects.findLastIndex((call) => !this.isStandard(call)),
    );
    const isRemote = place.inside !== undefined || (place.file !== this.mainFile && chain.length > 1);
    return isRemote ? { ...place, calls: this.callsText(chain) } : place;
  }

  private callsText(chain: number[]): string[] {
    return chain.slice(-MAX_CALLS_SHOWN).map((pc) => {
      const { file, line } = this.lineAt(pc);
      return `${this.program.code[pc].method.name} (${file}:${line})`;
    });
  }

  /** The instruction at which a thread rests. */
  restingPc(context: Value): number {
    return this.replayer.pcOf(context) - Number(this.replayer.hasStatus(context, Status.Stopped));
  }

  pending(configuration: Configuration, position: number): Pending | undefined {
    const context = configuration.bag[position];
    if (!context) return undefined;
    const calls = this.callsText(this.frames(context).map(({ pc }) => pc));
    return { text: this.intention(configuration, position), ...this.place(this.restingPc(context), context), calls };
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
