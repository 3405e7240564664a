// A position in the text of a litmus test, which moves past blanks and comments.

import { checkpoint } from '../common/checkpoint.js';
import { InputError } from '../common/diagnostic.js';
import type { Source, Span } from '../common/source.js';

export function parseInteger(text: string, at: Span): bigint {
  if (!/^-?(?:\d+|0x[\da-f]+)$/i.test(text)) throw new InputError('syntax', `expected a number, found '${text}'`, at);
  const integer = text.startsWith('-') ? -BigInt(text.slice(1)) : BigInt(text);
  if (integer < -(2n ** 63n) || integer >= 2n ** 64n)
    throw new InputError('syntax', 'this number does not fit in 64 bits', at);
  return integer;
}

const BLANKS = /\s*/y;
const LINE_WITH_BRACE = /\n[ \t]*\{/;
const COMMENT_BRACKET = /\(\*|\*\)/g;

export class Scanner {
  offset = 0;
  /** In the description, herd7 lets a comment run up to the initial state. */
  isInDescription = true;
  /** The source, with the comments passed so far blanked out. */
  private readonly pieces: string[] = [];
  private copied = 0;

  constructor(private readonly source: Source) {}

  span(start: number, end = Math.max(this.offset, start + 1)): Span {
    return { source: this.source, start, end };
  }

  /** Moves to the next token, and returns its offset. */
  skip(): number {
    for (;;) {
      checkpoint();
      BLANKS.lastIndex = this.offset;
      BLANKS.test(this.source.text);
      this.offset = BLANKS.lastIndex;
      if (!this.source.text.startsWith('(*', this.offset)) return this.offset;
      this.skipComment();
    }
  }

  /** Comments nest, and a quotation mark means nothing within one. */
  private skipComment(): void {
    const { text } = this.source;
    const start = this.offset;
    COMMENT_BRACKET.lastIndex = start + 2;
    for (let depth = 1; depth > 0; ) {
      checkpoint();
      const bracket = COMMENT_BRACKET.exec(text);
      if (!bracket) break;
      depth += bracket[0] === '(*' ? 1 : -1;
    }
    // A search that fails leaves its index at 0.
    const toInitialState = (): number => (this.isInDescription ? text.slice(start).search(LINE_WITH_BRACE) + 1 : 0);
    this.offset = COMMENT_BRACKET.lastIndex || start + toInitialState();
    if (this.offset === start)
      throw new InputError('syntax', 'this comment never ends', this.span(start), "Each '(*' needs its own '*)'.");
    this.pieces.push(text.slice(this.copied, start), ' '.repeat(this.offset - start));
    this.copied = this.offset;
  }

  /** Whether only blanks stand before the next token on its line. */
  startsLine(): boolean {
    const { text } = this.source;
    let before = this.skip() - 1;
    while (text[before] === ' ' || text[before] === '\t') before--;
    return text[before] === '\n';
  }

  /** `pattern` must be sticky. */
  peek(pattern: RegExp): RegExpExecArray | undefined {
    pattern.lastIndex = this.skip();
    return pattern.exec(this.source.text) ?? undefined;
  }

  take(pattern: RegExp): RegExpExecArray | undefined {
    const match = this.peek(pattern);
    this.offset += match?.[0].length ?? 0;
    return match;
  }

  expect(pattern: RegExp, what: string, hint?: string): RegExpExecArray {
    return this.take(pattern) ?? this.refuse(`expected ${what}`, hint);
  }

  refuse(message: string, hint?: string): never {
    const start = Math.min(this.skip(), this.source.text.trimEnd().length);
    throw new InputError('syntax', message, this.span(start, start + 1), hint);
  }

  /** Items with `;` between them, up to `closer`. */
  list(closer: RegExp, closerText: string, item: () => void): void {
    while (!this.take(closer)) {
      if (this.take(/;/y)) continue;
      item();
      if (!this.peek(closer)) this.expect(/;/y, `';' or '${closerText}'`);
    }
  }

  integer(): bigint {
    const match = this.expect(/-?\w+/y, 'a number');
    return parseInteger(match[0], this.span(match.index));
  }

  /** What was passed since `start`, on one line and without comments. */
  textSince(start: number): string {
    const passed = this.pieces.join('') + this.source.text.slice(this.copied, this.offset);
    return passed.slice(start).trim().replace(/\s+/g, ' ');
  }
}
