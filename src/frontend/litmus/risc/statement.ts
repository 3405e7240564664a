// An instruction as it was written. Reading its operands notes what it writes, what it accesses and where it jumps.

import { InputError } from '../../common/diagnostic.js';
import type { Span } from '../../common/source.js';
import { type Listing, splitInstruction } from '../listing.js';
import { parseInteger } from '../scanner.js';
import type { Processor, Register } from './processor.js';

/** Emits an instruction. */
export type Action = (processor: Processor) => void;

/** Each pattern must match a whole mnemonic, in lower case. Its reader gets the groups. */
export type InstructionSet = [RegExp, (statement: Statement, ...groups: string[]) => Action][];

const INSTRUCTION_BYTES = 4;

export class Statement {
  readonly mnemonic: string;
  readonly targets: string[] = [];
  access?: { base: string; bits: number; stores: boolean };
  /** The index of the instruction to which it may jump. */
  destination?: number;
  private readonly operands: string[];

  constructor(
    private readonly text: string,
    readonly at: Span,
    private readonly index: number,
    private readonly thread: Listing,
  ) {
    ({ mnemonic: this.mnemonic, operands: this.operands } = splitInstruction(text));
  }

  refuse(problem: string, hint?: string): never {
    throw new InputError('syntax', `the instruction '${this.text}' ${problem}`, this.at, hint);
  }

  /** The next operand, or '' after the last. */
  peek(): string {
    return this.operands[0] ?? '';
  }

  get hasMore(): boolean {
    return this.operands.length > 0;
  }

  next(what: string): string {
    return this.operands.shift() || this.refuse(`lacks ${what}`);
  }

  expected(what: string, found: string): never {
    return this.refuse(`needs ${what} in place of '${found}'`);
  }

  integer(text = this.next('a number')): bigint {
    return parseInteger(text.replace(/^# ?/, ''), this.at);
  }

  /** A number from 0 to `most`. */
  natural(most: number, text = this.next('a number')): number {
    const integer = this.integer(text);
    return integer >= 0n && integer <= most ? Number(integer) : this.expected(`a number from 0 to ${most}`, text);
  }

  writes(register: Register): Register {
    this.targets.push(register.name);
    return register;
  }

  /** A label, or a distance in bytes such as `.+8`. */
  label(): number {
    const text = this.next('a label');
    const distance = /^\. ?\+? ?(-?\d\w*)$/.exec(text)?.[1];
    const bytes = distance === undefined ? undefined : this.integer(distance);
    const { thread } = this;
    const index =
      bytes === undefined ? thread.destinationOf(text, this.index) : this.index + Number(bytes) / INSTRUCTION_BYTES;
    if (index === undefined || !Number.isInteger(index) || index < 0 || index > thread.instructions.length)
      this.refuse(`jumps to '${text}', which is not in its thread`);
    this.destination = index;
    return index;
  }

  /** For a jump to the end of the thread. */
  end(): number {
    this.destination = this.thread.instructions.length;
    return this.destination;
  }

  decode(instructions: InstructionSet): Action {
    for (const [pattern, read] of instructions) {
      const match = pattern.exec(this.mnemonic);
      if (!match) continue;
      const action = read(this, ...match.slice(1));
      return this.hasMore ? this.refuse('has too many operands') : action;
    }
    return this.refuse('is not supported', 'docs/litmus.md lists those that are.');
  }
}
