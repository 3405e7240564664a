import type { Encoding } from './encodings.js';

export type Dialect = 'cxl' | 'harmony';

/** A place in a file, counted from 1. */
export interface Location {
  file: string;
  line: number;
  column: number;
}

export class Source {
  /** With line feeds, and without a byte-order mark. `saved` has the line ends and the mark of the file. */
  readonly text: string;
  private lineStarts?: number[];

  /** `name` is what messages call the source; `path` is where it lies, if it is a file. */
  constructor(
    readonly name: string,
    readonly saved: string,
    readonly path?: string,
    readonly encoding: Encoding = 'utf-8',
  ) {
    this.text = saved.replace(/^\uFEFF+/, '').replace(/\r\n?/g, '\n');
  }

  locate(offset: number): Location {
    const starts = this.starts();
    let low = 0;
    for (let high = starts.length - 1; low < high; ) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    return { file: this.name, line: low + 1, column: offset - starts[low] + 1 };
  }

  line(number: number): string {
    const starts = this.starts();
    return this.text.slice(starts[number - 1], (starts[number] ?? this.text.length + 1) - 1);
  }

  private starts(): number[] {
    this.lineStarts ??= [0, ...Array.from(this.text.matchAll(/\n/g), (match) => match.index + 1)];
    return this.lineStarts;
  }
}

export interface Span {
  source: Source;
  start: number;
  end: number;
}

export const locationOf = (span: Span): Location => span.source.locate(span.start);

/** The text of a span, on one line. */
export const textOf = (span: Span): string => span.source.text.slice(span.start, span.end).replace(/\s+/g, ' ');

export const spanning = (first: Span, last: Span): Span => ({
  source: first.source,
  start: first.start,
  end: last.end,
});
