// herd's `.litmus` format. Registers and instructions are left to the test's architecture.

import { InputError } from '../common/diagnostic.js';
import type { Source } from '../common/source.js';
import { parseObservations, parseProposition } from './conditions.js';
import { type Header, parseHeader } from './header.js';
import { InitialState } from './initial-state.js';
import { Listing } from './listing.js';
import { Scanner } from './scanner.js';
import {
  type Architecture,
  type Cell,
  cellsOf,
  compareMentions,
  type LitmusTest,
  type LocationName,
  type Mention,
  type Proposition,
} from './test.js';

const SECTION = /$|<<|(?:locations|filter|exists|~\s*exists|forall|final|[oO]bserved)\b(?!:)/y;
/** Text of a cell, up to the next blank or comment. */
const CELL_PIECE = /[^\s|;]+?(?=[\s|;]|\(\*|$)/y;
/** What other tools expect of a `final` condition under a model. */
const EXPECTATION = /\w+\s*:\s*(?:~\s*)?(?:exists|forall)\b\s*;?/y;

type Ending = Pick<LitmusTest, 'quantifier' | 'condition' | 'conditionText'>;

class BodyParser {
  private readonly state: InitialState;

  constructor(
    private readonly scanner: Scanner,
    private readonly architecture: Architecture,
  ) {
    this.state = new InitialState(scanner, architecture);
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

  private program(): Listing[] {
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
    return threads.map((cells) => new Listing(cells));
  }

  /** `mentions` gets the locations that the condition names. */
  private ending(mentions: Mention[]): Ending {
    const { scanner, state } = this;
    if (scanner.take(/[oO]bserved\b/y)) return { quantifier: 'exists', ...parseObservations(scanner, state, mentions) };
    const keyword = scanner.take(/(?:exists|~\s*exists|forall|final)\b/y)?.[0];
    const start = scanner.offset;
    const condition: Proposition = keyword
      ? parseProposition(scanner, state, mentions)
      : { kind: 'constant', truth: true };
    const conditionText = scanner.textSince(start) || '(true)';
    scanner.take(/;/y);
    if (keyword === 'final' && scanner.take(/with\b/y)) while (scanner.take(EXPECTATION));
    const quantifier = !keyword || keyword === 'forall' ? 'forall' : keyword.startsWith('~') ? '~exists' : 'exists';
    return { quantifier, condition, conditionText };
  }

  /** A thread's registers are in the order of their architecture. */
  private sorted(mentions: Mention[]): LocationName[] {
    const rank = ({ location }: Mention): number => this.architecture.registers.indexOf(location.split(':')[1]);
    const compare = (a: Mention, b: Mention): number =>
      a.thread !== undefined && a.thread === b.thread ? rank(a) - rank(b) : compareMentions(a, b);
    return [...new Set(mentions.toSorted(compare).map(({ location }) => location))];
  }

  parse(): Omit<LitmusTest, keyof Header> {
    const { scanner, state } = this;
    const { initial, arrays, declarations } = state;
    state.parse();
    const threads = this.program();
    const [mentions, filtered]: Mention[][] = [[], []];
    if (scanner.take(/locations\b/y)) {
      scanner.expect(/\[/y, "'['");
      scanner.list(/\]/y, ']', () => mentions.push(state.mention()));
    }
    const filter = scanner.take(/filter\b/y) && parseProposition(scanner, state, filtered);
    const ending = this.ending(mentions);
    // These blocks tell other tools what to draw.
    while (scanner.take(/<<[\s\S]*?>>/y));
    scanner.expect(/$/y, 'the end of the test');
    state.checkRegisters(threads.length);
    const shown = this.sorted(mentions);
    const cells = [...shown, ...filtered.map(({ location }) => location)].flatMap((name) => cellsOf(state, name));
    return {
      initial,
      arrays,
      threads,
      ...ending,
      filter,
      shown,
      observed: [...new Set(cells)],
      declarations,
      mentions,
    };
  }
}

export function parseLitmus(source: Source): LitmusTest {
  const scanner = new Scanner(source);
  const header = parseHeader(scanner);
  return { ...header, ...new BodyParser(scanner, header.architecture).parse() };
}
