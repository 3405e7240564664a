// Changes to a source text that leave the rest of it as it is.

import { blocksOf, type Statement } from '../../frontend/common/ast.js';
import { type Token, tokenize } from '../../frontend/common/lexer.js';
import type { Dialect, Source, Span } from '../../frontend/common/source.js';
import { Misprints } from '../../frontend/common/typography.js';

export interface Edit {
  start: number;
  end: number;
  text: string;
  /** Orders the edits at one offset, so that brackets nest. */
  rank: number;
}

/** An edit at the start of something `length` long. What is longer opens first, and after all has closed. */
export const opening = (start: number, end: number, text: string, length: number): Edit => ({
  start,
  end,
  text,
  rank: Number.MAX_SAFE_INTEGER - length,
});

export const closing = (start: number, end: number, text: string, length: number): Edit => ({
  start,
  end,
  text,
  rank: length,
});

export const lengthOf = ({ start, end }: Span): number => end - start;

export class EditedText {
  readonly text: string;
  private readonly edits: Edit[];

  constructor(
    private readonly source: Source,
    edits: Edit[],
  ) {
    this.edits = edits.toSorted((a, b) => a.start - b.start || a.rank - b.rank);
    this.text = this.pieces.map(({ text }) => text).join('');
  }

  /** With the file's byte-order mark, and each line's own end. A new line ends like the one that it is put into. */
  get saved(): string {
    const { source } = this;
    const lineEnds = source.saved.match(/\r\n?|\n/g) ?? ['\n'];
    const pieces = this.pieces.map(({ start, end, text }) => {
      let line = source.locate(start).line;
      const lastLine = Math.min(source.locate(end).line, lineEnds.length);
      return text.replaceAll('\n', () => lineEnds[Math.min(line++, lastLine) - 1]);
    });
    return (/^\uFEFF+/.exec(source.saved)?.[0] ?? '') + pieces.join('');
  }

  /** The edits, and what stays between them. */
  private get pieces(): Omit<Edit, 'rank'>[] {
    const { edits, source } = this;
    const kept = (start = 0, end = source.text.length) => ({ start, end, text: source.text.slice(start, end) });
    return [...edits.flatMap((edit, i) => [kept(edits[i - 1]?.end, edit.start), edit]), kept(edits.at(-1)?.end)];
  }

  /** The line that has the first visible character of an edit. */
  lineOf(edit: Pick<Edit, 'start' | 'rank' | 'text'>): string {
    const earlier = this.edits.filter(({ start, rank }) => (start - edit.start || rank - edit.rank) < 0);
    const shift = earlier.reduce((sum, { start, end, text }) => sum + text.length - (end - start), 0);
    const offset = edit.start + shift + Math.max(edit.text.search(/\S/), 0);
    return this.text.slice(this.text.lastIndexOf('\n', offset) + 1).split('\n', 1)[0];
  }
}

const OPENERS = ['(', '[', '{'];
const CLOSERS = [')', ']', '}'];

export const isSymbol = (token: Token | undefined, ...texts: string[]): boolean =>
  token?.kind === 'symbol' && texts.includes(token.text);
const isOpener = (token?: Token): boolean => isSymbol(token, ...OPENERS);
export const isCloser = (token?: Token): boolean => isSymbol(token, ...CLOSERS);

const startsOf = (block: Statement[]): number[] =>
  block.flatMap((statement) => [statement.at.start, ...blocksOf(statement).flatMap(startsOf)]);

/** A file's tokens, found by their offsets. */
export class Tokens {
  readonly all: Token[];
  readonly statementStarts: ReadonlySet<number>;

  constructor(
    readonly source: Source,
    readonly dialect: Dialect,
    statements: Statement[],
  ) {
    this.statementStarts = new Set(startsOf(statements));
    this.all = tokenize(source, dialect, new Misprints()).slice(0, -1);
  }

  before(offset: number): Token | undefined {
    return this.all.findLast(({ end }) => end <= offset);
  }

  after(offset: number): Token | undefined {
    return this.all.find(({ start }) => start >= offset);
  }

  /** Those between two offsets that are in no brackets there. The brackets themselves are among them. */
  outermost(start: number, end: number): Token[] {
    let depth = 0;
    return this.all.filter((token) => {
      if (token.start < start || token.end > end) return false;
      if (isCloser(token)) depth--;
      return (isOpener(token) ? depth++ : depth) === 0;
    });
  }

  hasLineBreak(start: number, end: number): boolean {
    return this.source.text.slice(start, end).includes('\n');
  }

  /** The comments and line breaks between two offsets, which must outlive the tokens there. */
  layoutBetween(start: number, end: number): string {
    if (!this.hasLineBreak(start, end)) return '';
    const inner = this.all.filter((token) => token.start >= start && token.end <= end);
    return [start, ...inner.map((token) => token.end)]
      .map((from, i) => this.source.text.slice(from, inner[i]?.start ?? end))
      .join('');
  }

  lineStart(offset: number): number {
    return offset === 0 ? 0 : this.source.text.lastIndexOf('\n', offset - 1) + 1;
  }

  /** The offset of the line's end, if only blanks and a comment come before it. */
  endOfLineAfter(offset: number): number | undefined {
    const rest = /^[^\S\n]*(?:#.*)?(?=\n|$)/.exec(this.source.text.slice(offset));
    return rest ? offset + rest[0].length : undefined;
  }

  /** The blanks before an offset, if nothing else is on its line before it. */
  indentationAt(offset: number): string | undefined {
    const blanks = this.source.text.slice(this.lineStart(offset), offset);
    return blanks.trim() === '' && this.after(offset)?.indentation !== undefined ? blanks : undefined;
  }
}
