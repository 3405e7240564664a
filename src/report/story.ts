// A counterexample in words: who ran, what they did on which line, and where they lost their turn.

import type { Pending, SourceLine, Trace, TraceEvent, TraceEventKind, Turn } from '../trace/trace.js';
import { type Line, type Segment, type Style, shorten, styled } from './text.js';

const MAX_CODE_WIDTH = 44;
const MAX_TEXT_WIDTH = 160;
/** A longer turn, or trace, loses its middle. `--json` and `--html` have all of it. */
const MAX_EVENTS = 40;
const MAX_TURNS = 120;

/** These events remark on an access, and are none themselves. */
const REMARK_STYLES: Partial<Record<TraceEventKind, Style>> = {
  overtake: 'red',
  guess: 'yellow',
  undo: 'yellow',
  'catch-up': 'dim',
};

function withoutMiddle<T>(items: T[], limit: number): (T | number)[] {
  if (items.length <= limit) return items;
  const head = limit >> 2;
  return [...items.slice(0, head), items.length - limit, ...items.slice(head - limit)];
}

const isWithin = (part = '', whole = ''): boolean => part.startsWith(whole) && !/^\w/.test(part.slice(whole.length));

/** A folded call is told by its effects, so it leaves out its reads of what it goes on to change, and repeated ones. */
export function withoutInsides(events: TraceEvent[]): TraceEvent[] {
  const kept: TraceEvent[] = [];
  let callStart = 0;
  for (const event of events) {
    const { inside, kind, cell, text, file, line, column } = event;
    const last = kept.at(-1);
    if (!inside || !last?.inside || last.file !== file || last.line !== line || last.column !== column)
      callStart = kept.length;
    callStart = Math.max(callStart, kept.length - MAX_EVENTS);
    if (kind === 'load' && kept.slice(callStart).some((earlier) => earlier.text === text)) continue;
    const isImplied = (earlier: TraceEvent): boolean =>
      (kind === 'store' || kind === 'delete') &&
      earlier.kind === 'load' &&
      !earlier.isStale &&
      isWithin(cell, earlier.cell);
    kept.push(...kept.splice(callStart).filter((earlier) => !isImplied(earlier)), event);
  }
  return kept;
}

/** Lays out events in columns: place, code, and what happened. */
export class EventColumns {
  private readonly placeWidth: number;
  private readonly codeWidth: number;

  constructor(
    events: SourceLine[],
    private readonly mainFile: string,
  ) {
    const widest = (text: (event: SourceLine) => string): number =>
      events.reduce((width, event) => Math.max(width, text(event).length), 0);
    this.placeWidth = widest((event) => this.place(event));
    this.codeWidth = widest(EventColumns.code);
  }

  private static code({ sourceLine }: SourceLine): string {
    return shorten(sourceLine.replace(/\s+#[^"']*$/, '').trim(), MAX_CODE_WIDTH);
  }

  place({ file, line }: SourceLine): string {
    return file === this.mainFile ? `line ${line}` : `${file}:${line}`;
  }

  private row(at: SourceLine, text: Segment, previous?: SourceLine): Line {
    const repeats = previous?.file === at.file && previous.line === at.line;
    const [place, code] = repeats ? ['', ''] : [this.place(at), EventColumns.code(at)];
    return ['  ', styled('dim', place.padEnd(this.placeWidth)), `  ${code.padEnd(this.codeWidth)}  `, text];
  }

  lines(events: TraceEvent[], next?: Pending): Line[] {
    let previous: SourceLine | undefined;
    const lines = withoutMiddle(withoutInsides(events), MAX_EVENTS).map((event): Line => {
      const before = previous;
      previous = typeof event === 'number' ? undefined : event;
      if (typeof event === 'number') return styled('dim', `  ... ${event} more events ...`);
      const text = shorten(event.text, MAX_TEXT_WIDTH);
      if (event.kind === 'end') return this.row(event, styled('dim', text), event);
      const style = REMARK_STYLES[event.kind];
      if (style) return this.row(event, styled(style, event.earlier ? `  ${text}` : text), before);
      if (event.kind === 'drain')
        return [`  ${'buffer'.padEnd(this.placeWidth + this.codeWidth + 4)}`, styled('cyan', text)];
      return this.row(
        event,
        event.isStale ? styled('red', text) : event.kind === 'load' ? text : styled('cyan', text),
        before,
      );
    });
    return next
      ? [...lines, this.row(next, styled('yellow', `... ${shorten(next.text, MAX_TEXT_WIDTH)}`), previous)]
      : lines;
  }
}

function threadLines({ threads }: Trace, columns: EventColumns): Line[] {
  return threads.flatMap(({ name, state, next, buffer, window }, number) => {
    if (state === 'terminated' || state === 'failed') return [];
    const call = next?.inside
      ? ` ${state === 'running' ? 'in' : 'at'} ${shorten(next.inside.call, MAX_CODE_WIDTH)}`
      : '';
    const where = next ? `${call}, ${next.text} (${columns.place(next)})` : '';
    const chain = next?.calls.slice(0, Math.max(0, next.calls.length - (next.inside?.depth ?? 0))) ?? [];
    const calls =
      chain.length > 1 || (call && chain.length > 0) ? [styled('dim', `      in ${chain.join(' > ')}`)] : [];
    const stores = buffer.length > 0 ? [`      store buffer: ${buffer.join(', ')}`] : [];
    return [
      [`  T${number} ${name}: `, styled(state === 'running' ? 'green' : 'yellow', state), where],
      ...calls,
      ...stores,
      ...(window ? [`      window: ${window.join(', ')}`] : []),
    ];
  });
}

export function memoryLines(memory: Record<string, string>): Line[] {
  return Object.entries(memory).map(([name, value]) => `  ${name} = ${shorten(value, MAX_TEXT_WIDTH)}`);
}

/** `showsThreads` adds where each thread is at the end, for the issues that are about that. */
export function storyLines(trace: Trace, mainFile: string, showsThreads: boolean): Line[] {
  const turns = withoutMiddle(trace.turns, MAX_TURNS);
  const shown = turns.filter((turn): turn is Turn => typeof turn !== 'number');
  const columns = new EventColumns(
    shown.flatMap(({ events, next }) => [
      ...events.slice(0, MAX_EVENTS),
      ...events.slice(-MAX_EVENTS),
      ...(next ? [next] : []),
    ]),
    mainFile,
  );
  const cycleStart = shown.find((turn) => turn.inCycle);
  const lines = turns.flatMap((turn): Line[] => {
    if (typeof turn === 'number') return [styled('dim', `... ${turn} more turns ...`)];
    const banner = turn === cycleStart ? ['', styled('yellow', 'From here on, these turns repeat for ever:')] : [];
    return [
      ...banner,
      styled('bold', `T${turn.thread} ${trace.threads[turn.thread].name}`),
      ...columns.lines(turn.events, turn.next),
    ];
  });
  const threads = showsThreads ? threadLines(trace, columns) : [];
  const memory = memoryLines(trace.memory);
  return [
    ...lines,
    ...(threads.length > 0 ? ['', 'Threads at the end:', ...threads] : []),
    ...(memory.length > 0 ? ['', 'Shared memory at the end:', ...memory] : []),
  ];
}
