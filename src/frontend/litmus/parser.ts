// herd's `.litmus` format. Registers and instructions are left to the test's architecture.

import { InputError } from '../common/diagnostic.js';
import type { Source, Span } from '../common/source.js';
import { AARCH64 } from './aarch64/architecture.js';
import { locationsIn, parseProposition } from './conditions.js';
import { RISCV } from './riscv/architecture.js';
import { Scanner } from './scanner.js';
import {
  type Architecture,
  type Cell,
  type IntegerType,
  isRegister,
  type LitmusTest,
  type LocationName,
  type Proposition,
} from './test.js';
import { INT, truncate, typeNamed, typeOf } from './types.js';
import { X86, X86_64 } from './x86/architecture.js';

const ARCHITECTURES: Record<string, Architecture> = { X86, X86_64, AArch64: AARCH64, RISCV };

/** The `Key=value` lines that change what a test means. The others say where it came from, or how to draw it. */
const MEANINGFUL_KEY = /^(?:variant|mt|memorytype|tthm|el0|cachetype)$/i;

/** Two words in a row, or a word and a star, begin with a type. */
const TYPE = /(?:unsigned\s+(?:char|short|int|long)\b|[A-Za-z_]\w*\b)(?=\s*\*|\s+[\w[%])/y;
const SECTION = /$|<<|(?:locations|filter|exists|~\s*exists|forall|final)\b/y;
/** Text of a cell, up to the next blank or comment. */
const CELL_PIECE = /[^\s|;]+?(?=[\s|;]|\(\*|$)/y;

interface RegisterUse {
  location: LocationName;
  thread: number;
  bits: number;
  at: Span;
}

/** Reads the first line, and passes the description that follows it. */
function parseHeader(scanner: Scanner): Pick<LitmusTest, 'name' | 'at' | 'architecture'> {
  const header = scanner.expect(
    /(\w+)[ \t]+((?!\(\*)[^\s"{]+?)(?=[\s"{]|\(\*|$)/y,
    'an architecture and a name',
    "Start with a line such as 'X86_64 SB'.",
  );
  const at = scanner.span(header.index);
  if (!Object.hasOwn(ARCHITECTURES, header[1])) {
    const known = Object.keys(ARCHITECTURES)
      .join(', ')
      .replace(/, (?!.*,)/, ' and ');
    throw new InputError('syntax', `only ${known} tests can be run, not ${header[1]}`, at);
  }
  while (!scanner.peek(/\{|$/y)) {
    const key = scanner.peek(/(\w+)[ \t]*=[ \t]*\S/y)?.[1];
    if (key && MEANINGFUL_KEY.test(key)) scanner.refuse(`'${key}' changes what the test means, and is not supported`);
    scanner.expect(/\w+[ \t]*=.*|"[^"]*"|\w+|[^"]/y, 'this string to end');
  }
  scanner.isInDescription = false;
  return { name: header[2].replace(/(?<=.)\.litmus$/, ''), at, architecture: ARCHITECTURES[header[1]] };
}

class BodyParser {
  private readonly initial: LitmusTest['initial'] = new Map();
  private readonly registerUses: RegisterUse[] = [];

  constructor(
    private readonly scanner: Scanner,
    private readonly architecture: Architecture,
  ) {}

  /** `bits` is how much of a register its name covers. */
  private location(): { location: LocationName; bits: number } {
    const { scanner } = this;
    const register = scanner.take(/P?(\d+)\s*:\s*%?(\w+)/y);
    if (register) {
      const [thread, at] = [Number(register[1]), scanner.span(register.index)];
      const { name, bits } = this.architecture.register(register[2], at);
      const use = { location: `${thread}:${name}`, thread, bits, at };
      this.registerUses.push(use);
      return use;
    }
    const memory = scanner.expect(/\[\s*([A-Za-z_]\w*)\s*\]|([A-Za-z_]\w*)/y, 'a register or a memory location');
    if (scanner.peek(/\[\s*\d/y)) scanner.refuse('arrays are not supported');
    return { location: memory[1] ?? memory[2], bits: this.architecture.bits };
  }

  private type(): IntegerType {
    const { scanner, architecture } = this;
    const name = scanner.peek(TYPE)?.[0].replace(/\s+/, ' ');
    const type = name ? typeNamed(name, architecture.bits) : INT;
    if (!type || type.bits > architecture.bits)
      return scanner.refuse(`the type '${name}' is not supported`, `Use int, or int8_t to uint${architecture.bits}_t.`);
    scanner.take(TYPE);
    return scanner.take(/\*/y) ? { bits: architecture.bits, isSigned: false } : type;
  }

  private declaration(): void {
    const { scanner } = this;
    const type = this.type();
    const start = scanner.skip();
    const symbolic = scanner.take(/%\w+/y)?.[0];
    const { location, bits } = symbolic ? { location: symbolic, bits: 64 } : this.location();
    const at = scanner.span(start);
    if (this.initial.has(location)) throw new InputError('name', `${location} is in the initial state twice`, at);
    const content = scanner.take(/=/y) ? (scanner.take(/&?([A-Za-z_]\w*)/y)?.[1] ?? scanner.integer()) : 0n;
    if (typeof content === 'string' && scanner.peek(/[:(]/y))
      scanner.refuse('addresses of code, tags and page tables are not supported');
    // A register starts with all its bits, whatever its type.
    this.initial.set(location, {
      at,
      type,
      content: truncate(content, symbolic || isRegister(location) ? bits : type.bits),
    });
  }

  /** Items with `;` between them, up to `closer`. */
  private list(closer: RegExp, closerText: string, item: () => void): void {
    while (!this.scanner.take(closer)) {
      if (this.scanner.take(/;/y)) continue;
      item();
      if (!this.scanner.peek(closer)) this.scanner.expect(/;/y, `';' or '${closerText}'`);
    }
  }

  private cell(): Cell | undefined {
    const { scanner } = this;
    const pieces: string[] = [];
    const start = scanner.skip();
    let end = start;
    for (let piece = scanner.take(CELL_PIECE); piece; piece = scanner.take(CELL_PIECE)) {
      pieces.push(piece[0]);
      end = scanner.offset;
      if (this.architecture.prefix?.test(piece[0])) scanner.take(/;/y);
    }
    return pieces.length > 0 ? { text: pieces.join(' '), at: scanner.span(start, end) } : undefined;
  }

  private program(): Cell[][] {
    const { scanner } = this;
    const threads: Cell[][] = [];
    do {
      const name = `P${threads.length}`;
      if (scanner.peek(/\w+/y)?.[0] !== name)
        scanner.refuse(`expected ${name}`, "Name the threads in order: 'P0 | P1 ;'.");
      scanner.take(/\w+/y);
      threads.push([]);
    } while (scanner.take(/\|/y));
    scanner.expect(/;/y, "'|' or ';'");
    while (!scanner.peek(SECTION)) {
      const start = scanner.offset;
      const row = [this.cell()];
      while (scanner.take(/\|/y)) row.push(this.cell());
      if (!scanner.take(/;/y))
        throw new InputError('syntax', "expected a row of instructions that ends with ';'", scanner.span(start));
      if (row.length !== threads.length)
        throw new InputError('syntax', `expected ${threads.length} columns, found ${row.length}`, scanner.span(start));
      for (const [thread, cell] of row.entries()) if (cell) threads[thread].push(cell);
    }
    return threads;
  }

  private checkRegisters(threadCount: number): void {
    for (const { location, thread, bits, at } of this.registerUses) {
      if (thread >= threadCount) throw new InputError('name', `there is no thread P${thread}`, at);
      if (bits < typeOf({ initial: this.initial }, location).bits)
        throw new InputError('name', `this names only a part of ${location}`, at, `Write ${location}.`);
    }
  }

  /** Registers come first, by thread, and then memory. */
  private sorted(locations: LocationName[]): LocationName[] {
    const { registers } = this.architecture;
    const rank = (location: LocationName): number =>
      Number.parseInt(location, 10) * registers.length + registers.indexOf(location.split(':')[1]);
    const distinct = [...new Set(locations)];
    return [
      ...distinct.filter(isRegister).sort((a, b) => rank(a) - rank(b)),
      ...distinct.filter((location) => !isRegister(location)).sort(),
    ];
  }

  parse(): Omit<LitmusTest, 'name' | 'at' | 'architecture'> {
    const { scanner, initial } = this;
    const location = (): LocationName => this.location().location;
    scanner.expect(/\{/y, "'{' and the initial state");
    this.list(/\}/y, '}', () => this.declaration());
    scanner.take(/;/y);
    const threads = this.program();
    const listed: LocationName[] = [];
    if (scanner.take(/locations\b/y)) {
      scanner.expect(/\[/y, "'['");
      this.list(/\]/y, ']', () => listed.push(location()));
    }
    const filter = scanner.take(/filter\b/y) && parseProposition(scanner, location);
    const keyword = scanner.take(/(?:exists|~\s*exists|forall|final)\b/y)?.[0];
    const start = scanner.offset;
    const condition: Proposition = keyword ? parseProposition(scanner, location) : { kind: 'constant', truth: true };
    const conditionText = scanner.textSince(start) || '(true)';
    scanner.take(/;/y);
    // These blocks tell other tools what to draw.
    while (scanner.take(/<<[\s\S]*?>>/y));
    scanner.expect(/$/y, 'the end of the test');
    this.checkRegisters(threads.length);
    const quantifier = !keyword || keyword === 'forall' ? 'forall' : keyword.startsWith('~') ? '~exists' : 'exists';
    const shown = this.sorted([...locationsIn(condition), ...listed]);
    const observed = [...new Set([...shown, ...locationsIn(filter)])];
    return { initial, threads, quantifier, condition, conditionText, filter, shown, observed };
  }
}

export function parseLitmus(source: Source): LitmusTest {
  const scanner = new Scanner(source);
  const header = parseHeader(scanner);
  return { ...header, ...new BodyParser(scanner, header.architecture).parse() };
}
