import { Event, OutcomeFlag } from '../../isa/protocol.js';
import { Kind } from '../../isa/values.js';
import { spellInstruction } from '../compiler/listing.js';
import type { Value } from '../engine/core/exports.js';
import type { Configuration } from '../engine/loading/machine.js';
import { hasWindow } from '../engine/loading/memory-models.js';
import { locationOf } from '../frontend/common/source.js';
import { isCompletion } from '../trace/early-events.js';
import type { Inspector } from '../trace/inspector.js';
import type { Execution, Narrator } from '../trace/narrator.js';
import { Detail, type MachineEvent, type Transition } from '../trace/replayer.js';
import type { Issue, Trace, TraceEvent } from '../trace/trace.js';
import { windowText } from '../trace/window.js';
import type { EventView, Film, Frame, ThreadView } from './page/data.js';

/** Beyond this many frames, a move is one frame, so that a long trace still makes a page that opens. */
const DETAILED_FRAMES = 20_000;
/** A list or dictionary up to this size is shown cell by cell. */
const MAX_SPREAD = 16;
const MAX_CALLS = 12;
const MAX_OPERANDS = 16;

const brief = (events: TraceEvent[]): EventView[] =>
  events.map(({ kind, text, isStale, cures }) => ({ kind, text, isStale, cures }));

class Camera {
  readonly frames: Frame[] = [];
  private readonly inspector: Inspector;
  private cells = new Map<string, string>();
  private shown: Configuration = { world: 0, bag: [] };

  constructor(private readonly narrator: Narrator) {
    this.inspector = narrator.inspector;
  }

  private spread(name: string, value: Value, depth = 0): [string, string][] {
    const { values, formatter } = this.inspector;
    const kind = values.kind(value);
    const entries = depth < 2 && (kind === Kind.List || kind === Kind.Dict) ? values.entries(value) : [];
    if (entries.length === 0 || entries.length > MAX_SPREAD) return [[name, formatter.format(value)]];
    return entries.flatMap(([key, item]) => this.spread(name + formatter.selector(key), item, depth + 1));
  }

  private changedCells(world: number): Frame['cells'] {
    if (world === this.shown.world) return [];
    const { values, program } = this.inspector;
    const before = this.cells;
    this.cells = new Map(
      values.cells(world).flatMap((value, i) => (value ? this.spread(program.globals[i].name, value) : [])),
    );
    const gone = [...before.keys()].filter((name) => !this.cells.has(name)).map((name): [string] => [name]);
    return [...gone, ...[...this.cells].filter(([name, text]) => before.get(name) !== text)];
  }

  private siteOf(pc: number, context?: Value): number | undefined {
    return this.inspector.isFolded(pc) ? this.inspector.siteOf(pc, context) : undefined;
  }

  private view(configuration: Configuration, position: number, isAtRest: boolean): ThreadView {
    const { inspector } = this;
    const context = configuration.bag[position];
    if (!context) return { calls: [], buffer: [], window: [] };
    const format = (value: Value): string => inspector.formatter.format(value);
    const pc = Math.min(inspector.replayer.pcOf(context), inspector.program.code.length - 1);
    const next = isAtRest ? inspector.pending(configuration, position) : undefined;
    const frames = inspector.frames(context);
    const shown = frames.findLastIndex((frame) => !inspector.isFolded(frame.pc)) + 1 || frames.length;
    return {
      pc,
      site: this.siteOf(pc, context),
      next: next?.inside ? `at ${next.inside.call}, ${next.text}` : next?.text,
      calls: frames
        .slice(0, shown)
        .slice(-MAX_CALLS)
        .map(({ method, pc, variables, operands }) => ({
          method: method.name,
          pc,
          variables: variables.map(([name, value]) => [name, format(value)]),
          operands: operands.slice(-MAX_OPERANDS).map(format),
        })),
      buffer: inspector.bufferText(context),
      window: windowText(inspector, context),
    };
  }

  shoot(configuration: Configuration, isAtRest: boolean, frame: Omit<Frame, 'cells' | 'threads'>): void {
    const { firstThread } = this.narrator;
    const threads = configuration.bag.flatMap((context, position): Frame['threads'] => {
      const thread = position - firstThread;
      const isNew = thread >= 0 && (context !== this.shown.bag[position] || thread === frame.thread);
      return isNew ? [[thread, this.view(configuration, position, isAtRest)]] : [];
    });
    this.frames.push({ ...frame, cells: this.changedCells(configuration.world), threads });
    this.shown = configuration;
  }

  /** A frame for each instruction of a move. The last shows the move's result, with any new threads. */
  follow(transition: Transition, move: number): void {
    const { narrator } = this;
    const { before, position, failure } = transition;
    const thread = position - narrator.firstThread;
    const lastExecuted = failure
      ? -1
      : transition.events.findLastIndex(({ kind, pc }) => kind === Event.Executed && pc === transition.lastPc);
    let events: MachineEvent[] = [];
    let opening = narrator.opening(transition);
    let now = before;
    for (const [i, event] of transition.events.entries()) {
      events.push(event);
      if (event.kind !== Event.Executed || i === lastExecuted) continue;
      const site = this.siteOf(event.pc, now.bag[position]);
      now = { world: event.operands[1], bag: before.bag.with(position, event.operands[0]) };
      this.shoot(now, false, {
        move,
        thread,
        pc: event.pc,
        site,
        events: brief([...opening, ...narrator.accesses(transition, events)]),
      });
      [events, opening] = [[], []];
    }
    // An early access runs ahead of its thread, and a drain runs no instruction.
    const early = hasWindow(narrator.inspector.replayer.machine.memory) ? events.findLast(isCompletion) : undefined;
    const pc = transition.flags & OutcomeFlag.Drain ? early?.pc : transition.lastPc;
    const site = pc === undefined ? undefined : this.siteOf(pc, now.bag[position]);
    const rest = brief([...opening, ...narrator.accesses(transition, events), ...narrator.ending(transition)]);
    this.shoot(failure ? now : transition.after, !failure, { move, thread, pc, site, events: rest });
  }
}

export function filmOf(narrator: Narrator, execution: Execution, trace: Trace, issue?: Issue): Film {
  const { program, formatter, replayer } = narrator.inspector;
  const camera = new Camera(narrator);
  let now = execution.start;
  camera.shoot(now, true, { move: -1, thread: 0, events: [] });
  for (const [i, move] of execution.moves.entries()) {
    const detail = camera.frames.length < DETAILED_FRAMES ? Detail.Instructions : Detail.Accesses;
    const made = replayer.remake(now, move, detail);
    camera.follow(made, i);
    now = made.after;
  }

  const sources = [...new Set(program.code.map(({ at }) => at.source))];
  const failed = trace.threads.findIndex(({ state }) => state === 'failed');
  const place = (narrator.inspector.unfolds && issue?.inside) || issue;
  const file = sources.findIndex(({ name }) => name === place?.file);
  return {
    files: sources.map(({ name, text }) => ({ name, lines: text.split('\n') })),
    code: program.code.map((instruction) => ({
      text: spellInstruction(instruction, formatter),
      file: sources.indexOf(instruction.at.source),
      line: locationOf(instruction.at).line,
    })),
    threadNames: trace.threads.map(({ name }) => name),
    hasWindows: hasWindow(replayer.machine.memory),
    frames: camera.frames,
    cycleStart: execution.cycleStart,
    failure:
      place?.line === undefined || file < 0
        ? undefined
        : { file, line: place.line, thread: failed < 0 ? undefined : failed },
  };
}
