import { checkpoint } from './checkpoint.js';
import { InputError } from './diagnostic.js';
import type { Token } from './lexer.js';
import { type Span, spanning } from './source.js';

/** The compiler recurses over the tree, so its depth has a limit. */
export const MAX_NESTING = 200;

const DESCRIPTIONS: Partial<Record<Token['kind'], string>> = {
  end: 'the end of the text',
  newline: 'the end of the line',
  indent: 'an indented block',
  dedent: 'the end of the block',
  string: 'a string',
};

function describeToken(token: Token): string {
  return DESCRIPTIONS[token.kind] ?? `'${token.kind === 'atom' ? '.' : ''}${token.text}'`;
}

/** A cursor over tokens, with the errors that any parser needs. */
export class TokenStream {
  protected position = 0;
  private depth = 0;

  constructor(protected readonly tokens: Token[]) {}

  get next(): Token {
    return this.tokens[this.position];
  }

  get previous(): Token {
    return this.tokens[Math.max(this.position - 1, 0)];
  }

  peek(ahead: number): Token {
    checkpoint();
    return this.tokens[Math.min(this.position + ahead, this.tokens.length - 1)];
  }

  advance(): Token {
    const token = this.next;
    if (token.kind !== 'end') this.position++;
    return token;
  }

  /** Whether a word or symbol comes next, or `ahead` tokens after that. */
  sees(text: string, ahead = 0): boolean {
    const token = this.peek(ahead);
    return token.text === text && (token.kind === 'name' || token.kind === 'symbol');
  }

  accept(text: string): boolean {
    const seen = this.sees(text);
    if (seen) this.position++;
    return seen;
  }

  expect(text: string, hint?: string): Token {
    return this.sees(text) ? this.advance() : this.expected(`'${text}'`, hint);
  }

  /** What is missing at the end of a line is reported there, not at the start of the next. */
  expected(what: string, hint?: string): never {
    const { next, previous } = this;
    const at = next.indentation !== undefined && this.position > 0 ? { ...previous, start: previous.end } : next;
    throw new InputError('syntax', `expected ${what}, found ${describeToken(next)}`, at, hint);
  }

  since(first: Span): Span {
    return spanning(first, this.previous);
  }

  /** One or more items with commas between them. */
  separated<T>(item: () => T): T[] {
    const items = [item()];
    while (this.accept(',')) items.push(item());
    return items;
  }

  /** Goes one level deeper in the tree, until the enclosing `nested` returns. */
  deepen(): void {
    if (++this.depth <= MAX_NESTING) return;
    const hint = 'Give some of the parts names, or move them to methods.';
    throw new InputError('limit', `this is nested more than ${MAX_NESTING} levels deep`, this.next, hint);
  }

  nested<T>(parse: () => T): T {
    const depth = this.depth;
    this.deepen();
    const result = parse();
    this.depth = depth;
    return result;
  }
}
