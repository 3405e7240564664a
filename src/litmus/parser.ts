// herd's `.litmus` format, for X86 (Intel syntax) and X86_64 (AT&T syntax).

import { InputError } from '../language/diagnostic.js';
import type { Source, Span } from '../language/source.js';
import { MAX_NESTING } from '../language/token-stream.js';
import { type LitmusInstruction, parseInstruction, parseInteger, registerName } from './instructions.js';

/** `x` for memory, `0:rax` for a register. */
export type LocationName = string;

export type Proposition =
  | { kind: 'equals'; location: LocationName; value: bigint }
  | { kind: 'constant'; truth: boolean }
  | { kind: 'not'; operand: Proposition }
  | { kind: 'and' | 'or'; operands: Proposition[] };

export interface LitmusTest {
  name: string;
  at: Span;
  isIntel: boolean;
  /** A register may start with the name of a memory location, which it then points to. */
  initial: Map<LocationName, bigint | string>;
  threads: LitmusInstruction[][];
  quantifier: 'exists' | '~exists' | 'forall';
  condition: Proposition;
  conditionText: string;
  filter?: Proposition;
  /** What `locations` adds to those that the condition names. */
  locations: LocationName[];
}

const LOCATION = String.raw`(?:P?\d+\s*:\s*%?\w+|\[\s*[A-Za-z_]\w*\s*\]|[A-Za-z_]\w*)`;
const SECTION = /^[ \t]*(?:locations|filter|exists|~\s*exists|forall)\b/m;

class LitmusParser {
  /** The source with its comments blanked out. */
  private readonly text: string;
  private offset = 0;
  private isIntel = false;
  private threadCount = 0;

  constructor(private readonly source: Source) {
    this.text = source.text.replace(/\(\*[\s\S]*?(?:\*\)|$)/g, (comment) => comment.replace(/[^\n]/g, ' '));
  }

  private span(start = this.offset, end = start + 1): Span {
    return { source: this.source, start, end };
  }

  private refuse(message: string, hint?: string): never {
    this.take(/\s*/y);
    throw new InputError('syntax', message, this.span(Math.min(this.offset, this.text.trimEnd().length)), hint);
  }

  private take(pattern: RegExp): RegExpExecArray | undefined {
    while (/\s/.test(this.text[this.offset] ?? '')) this.offset++;
    pattern.lastIndex = this.offset;
    const match = pattern.exec(this.text) ?? undefined;
    this.offset += match?.[0].length ?? 0;
    return match;
  }

  private location(): LocationName {
    const start = this.offset;
    const [text] = this.take(new RegExp(LOCATION, 'y')) ?? this.refuse('expected a register or a memory location');
    const [first, register] = text.replace(/[\s[\]%]/g, '').split(':');
    if (register === undefined) return first;
    const thread = Number(first.replace('P', ''));
    if (this.threadCount > 0 && thread >= this.threadCount)
      throw new InputError('name', `there is no thread P${thread}`, this.span(start));
    return `${thread}:${registerName(register, this.isIntel, this.span(start))}`;
  }

  private integer(): bigint {
    const start = this.offset;
    return parseInteger((this.take(/-?\w+/y) ?? this.refuse('expected a number'))[0], this.span(start));
  }

  private initialState(): LitmusTest['initial'] {
    const initial: LitmusTest['initial'] = new Map();
    this.offset = Math.max(this.text.search(/^[ \t]*\{/m), this.offset);
    if (!this.take(/\{/y)) this.refuse("expected '{' and the initial state");
    while (!this.take(/\};?/y)) {
      if (this.take(/;/y)) continue;
      while (this.take(/(?:u?int\d*(?:_t)?|long|short|char|unsigned)\b[ *]+(?=[\w[])/y));
      const location = this.location();
      if (!this.take(/=/y)) continue;
      const pointee = location.includes(':') ? this.take(/&?([A-Za-z_]\w*)/y)?.[1] : undefined;
      initial.set(location, pointee ?? this.integer());
    }
    return initial;
  }

  private program(): LitmusInstruction[][] {
    const header =
      this.take(/P\d+(?:\s*\|\s*P\d+)*\s*;/y) ?? this.refuse("expected the threads' names", "Write 'P0 | P1 ;'.");
    const threads = header[0].split('|').map((): LitmusInstruction[] => []);
    const length = this.text.slice(this.offset).search(SECTION);
    const end = length < 0 ? this.text.length : this.offset + length;
    for (this.take(/\s*/y); this.offset < end; this.take(/\s*/y)) {
      let start = this.offset;
      const [row] =
        this.take(/(?:\block\s*;|[^;])*;/iy) ?? this.refuse("expected a row of instructions that ends with ';'");
      const cells = row.slice(0, -1).split('|');
      if (cells.length !== threads.length)
        throw new InputError('syntax', `expected ${threads.length} columns, found ${cells.length}`, this.span(start));
      cells.forEach((cell, thread) => {
        const at = this.span(start + cell.length - cell.trimStart().length, start + cell.trimEnd().length);
        if (cell.trim()) threads[thread].push(parseInstruction(cell.trim(), this.isIntel, at));
        start += cell.length + 1;
      });
    }
    this.threadCount = threads.length;
    return threads;
  }

  private proposition(depth = 0): Proposition {
    if (depth > MAX_NESTING) this.refuse(`the condition is nested more than ${MAX_NESTING} levels deep`);
    const joined = (kind: 'and' | 'or', operator: RegExp, operand: () => Proposition): Proposition => {
      const operands = [operand()];
      while (this.take(operator)) operands.push(operand());
      return operands.length === 1 ? operands[0] : { kind, operands };
    };
    const left = joined('or', /\\\//y, () => joined('and', /\/\\/y, () => this.atom(depth)));
    return this.take(/=>/y)
      ? { kind: 'or', operands: [{ kind: 'not', operand: left }, this.proposition(depth + 1)] }
      : left;
  }

  private atom(depth: number): Proposition {
    let isNegated = false;
    while (this.take(/not\b|~/y)) isNegated = !isNegated;
    let atom: Proposition;
    const constant = this.take(/(?:true|false)\b/y);
    if (constant) atom = { kind: 'constant', truth: constant[0] === 'true' };
    else if (this.take(/\(/y)) {
      atom = this.proposition(depth + 1);
      if (!this.take(/\)/y)) this.refuse("expected ')'");
    } else {
      const location = this.location();
      const [relation] = this.take(/==?|!=|<>/y) ?? this.refuse("expected '='");
      if (!relation.startsWith('=')) isNegated = !isNegated;
      atom = { kind: 'equals', location, value: this.integer() };
    }
    return isNegated ? { kind: 'not', operand: atom } : atom;
  }

  parse(): LitmusTest {
    const header =
      this.take(/(\w+)[ \t]+(\S+).*/y) ??
      this.refuse('expected an architecture and a name', "Start with a line such as 'X86_64 SB'.");
    const at = this.span(header.index);
    if (!/^X86(?:_64)?$/.test(header[1]))
      throw new InputError('syntax', `only X86 and X86_64 tests can be run, not ${header[1]}`, at);
    this.isIntel = header[1] === 'X86';
    const initial = this.initialState();
    const threads = this.program();
    const locations: LocationName[] = [];
    if (this.take(/locations\s*\[/y)) while (!this.take(/\]/y)) if (!this.take(/;/y)) locations.push(this.location());
    const filter = this.take(/filter\b/y) && this.proposition();
    const keyword = this.take(/(?:exists|~\s*exists|forall)\b/y)?.[0];
    const start = this.offset;
    const condition: Proposition = keyword ? this.proposition() : { kind: 'constant', truth: true };
    const conditionText = this.text.slice(start, this.offset).trim().replace(/\s+/g, ' ') || '(true)';
    this.take(/;/y);
    if (!this.take(/$|<<[\s\S]*/y)) this.refuse('expected the end of the test');
    const quantifier = keyword === 'exists' ? keyword : keyword?.startsWith('~') ? '~exists' : 'forall';
    return {
      name: header[2],
      at,
      isIntel: this.isIntel,
      initial,
      threads,
      quantifier,
      condition,
      conditionText,
      filter,
      locations,
    };
  }
}

export function parseLitmus(source: Source): LitmusTest {
  return new LitmusParser(source).parse();
}
