import { checkpoint } from './checkpoint.js';
import { InputError } from './diagnostic.js';
import type { Dialect, Source, Span } from './source.js';
import { type Misprints, NO_WIDTH, straighten } from './typography.js';

export type TokenKind = 'name' | 'number' | 'string' | 'atom' | 'symbol' | 'newline' | 'indent' | 'dedent' | 'end';

export interface Token extends Span {
  kind: TokenKind;
  /** Without the quotes of a string or the dot of an atom. */
  text: string;
  /** For the first token of a line: the white space before it. */
  indentation?: string;
}

const BLANK = new RegExp(`[ \\t${NO_WIDTH}]+`, 'y');
const ASCII_NAME = /[A-Za-z_]\w*/y;
/** This takes 8 ms to compile, so it serves only for the files that need it. */
const UNICODE_NAME = String.raw`[\p{L}_][\p{L}\p{M}\p{N}_]*`;
const NUMBER = /[0-9]\w*/y;
/** As in `1if`, where Harmony needs no space. */
const NUMBER_BEFORE_KEYWORD = /[0-9]+(?=(?:and|else|end|for|if|in|mod|not|or|where)\b)/y;
const HEX_ATOM = /0X[0-9a-fA-F]+/y;
const VALID_NUMBER = /^(?:[0-9]+|0x[0-9a-fA-F]+|0b[01]+|0o[0-7]+)$/;
const WORD_UPDATE = /^(?:and|or|mod)$/;
const MAX_DIGITS = 100;
/** No program has an operator, spaces and then `=`, so such a gap is the typesetter's. */
const GAPPED = /[-+*/%&|^<>=!] +=(?![=>])|[-=] +>(?!=)/y;
const SIGNS: Record<string, string> = { '≤': '<=', '≥': '>=', '≠': '!=', '→': '->', '⇒': '=>' };
const SYMBOL = /=>=?|(?:\*\*|\/\/|<<|>>|[-+*/%&|^<>=!])=|\*\*|\/\/|<<|>>|->|~>|\.\.|[-+*/%&|^<>=!?~@()[\]{},:;]/y;
const STRING =
  /"""(?:[^\\]|\\[\s\S])*?"""|'''(?:[^\\]|\\[\s\S])*?'''|"(?:[^"\\\n]|\\[\s\S])*"|'(?:[^'\\\n]|\\[\s\S])*'/y;

/** Cuts a source into tokens. Both dialects have the same ones; the parsers tell keywords from names. */
class Lexer {
  private readonly plain: string;
  private readonly tokens: Token[] = [];
  private readonly namePattern: RegExp;
  private offset = 0;
  private indentation?: string = '';

  constructor(
    private readonly source: Source,
    private readonly dialect: Dialect,
    private readonly misprints: Misprints,
  ) {
    this.plain = straighten(source.text);
    this.namePattern = /[^\s -~]/.test(this.plain) ? new RegExp(UNICODE_NAME, 'uy') : ASCII_NAME;
  }

  run(): Token[] {
    while (this.offset < this.plain.length) {
      checkpoint();
      if (!this.skipBlank() && !this.skipComment()) this.readToken();
    }
    const end = this.tokens.at(-1)?.end ?? 0;
    this.tokens.push({ kind: 'end', text: '', source: this.source, start: end, end });
    return this.tokens;
  }

  private match(pattern: RegExp, text = this.plain, offset = this.offset): string | undefined {
    pattern.lastIndex = offset;
    return pattern.exec(text)?.[0];
  }

  private here(length = 1): Span {
    return { source: this.source, start: this.offset, end: this.offset + length };
  }

  private skipBlank(): boolean {
    const blank = this.match(BLANK);
    if (blank) {
      this.misprints.noteCharacters(this.source, this.offset, this.offset + blank.length);
      const startsLine = this.offset === 0 || this.plain[this.offset - 1] === '\n';
      if (startsLine && this.indentation === '') this.indentation = blank.replaceAll(NO_WIDTH, '');
      this.offset += blank.length;
      return true;
    }
    const lineEnd = this.match(/(?:\\[ \t]*)?\n/y);
    if (lineEnd === '\n') this.indentation = '';
    this.offset += lineEnd?.length ?? 0;
    return lineEnd !== undefined;
  }

  private skipComment(): boolean {
    if (this.plain[this.offset] === '#') {
      const end = this.plain.indexOf('\n', this.offset);
      this.offset = end < 0 ? this.plain.length : end;
      return true;
    }
    if (this.dialect !== 'harmony' || !this.plain.startsWith('(*', this.offset)) return false;
    const end = this.plain.indexOf('*)', this.offset + 2);
    if (end < 0) throw new InputError('syntax', 'this comment is never closed', this.here(2), "End it with '*)'.");
    this.offset = end + 2;
    return true;
  }

  private add(kind: TokenKind, length: number, text: string): void {
    const { source, offset, indentation } = this;
    this.tokens.push({ kind, text, source, start: offset, end: offset + length, indentation });
    this.indentation = undefined;
    this.offset += length;
  }

  private readToken(): void {
    const first = this.plain[this.offset];
    const name = this.match(this.namePattern);
    const afterDot = (pattern: RegExp): string | undefined => this.match(pattern, this.plain, this.offset + 1);
    const atom = first === '.' && (afterDot(this.namePattern) ?? afterDot(HEX_ATOM));
    if (name && WORD_UPDATE.test(name) && this.match(/\w+=(?!=)/y)) this.add('symbol', name.length + 1, `${name}=`);
    else if (name) this.add('name', name.length, name.normalize());
    else if (atom) this.add('atom', atom.length + 1, atom.normalize());
    else if (first >= '0' && first <= '9') this.readNumber();
    else if (first === '"' || first === "'") this.readString();
    else this.readSymbol();
  }

  private readNumber(): void {
    const digits = this.match(NUMBER_BEFORE_KEYWORD) ?? this.match(NUMBER) ?? '';
    if (!VALID_NUMBER.test(digits) || digits.length > MAX_DIGITS) {
      throw new InputError('syntax', 'this is not a number', this.here(), 'A name cannot start with a digit.');
    }
    this.add('number', digits.length, digits);
  }

  /** A string in straight quotes may hold curly ones; one in curly quotes ends at the next quote of either kind. */
  private readString(): void {
    const isCurly = this.source.text[this.offset] !== this.plain[this.offset];
    const quoted = (isCurly ? undefined : this.match(STRING, this.source.text)) ?? this.match(STRING);
    if (!quoted) throw new InputError('syntax', 'this string is never closed', this.here(), 'End it on the same line.');
    const quotes = quoted.length >= 6 && quoted.startsWith(quoted[0].repeat(3)) ? 3 : 1;
    const end = this.offset + quoted.length;
    this.misprints.noteCharacters(this.source, this.offset, this.offset + 1);
    this.misprints.noteCharacters(this.source, end - 1, end);
    this.add('string', quoted.length, this.source.text.slice(this.offset + quotes, end - quotes));
  }

  private readSymbol(): void {
    const character = String.fromCodePoint(this.plain.codePointAt(this.offset) ?? 0);
    const printed = SIGNS[character] ? character : (this.match(GAPPED) ?? this.match(SYMBOL));
    if (!printed) {
      const code = (character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0');
      const hint =
        character === '.'
          ? 'Numbers are whole, and an atom is a dot and then a name.'
          : 'Remove it, or put it in a string.';
      throw new InputError('syntax', `unexpected character '${character}' (U+${code})`, this.here(), hint);
    }
    const symbol = SIGNS[printed] ?? printed.replaceAll(' ', '');
    this.misprints.noteCharacters(this.source, this.offset, this.offset + printed.length);
    if (symbol !== printed) this.misprints.note(this.here(), `'${printed}'`, `'${symbol}'`);
    this.add('symbol', printed.length, symbol);
  }
}

export function tokenize(source: Source, dialect: Dialect, misprints: Misprints): Token[] {
  return new Lexer(source, dialect, misprints).run();
}
