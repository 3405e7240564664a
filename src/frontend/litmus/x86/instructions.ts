// The x86 instructions of a litmus test: in Intel's syntax for 32-bit tests, and in AT&T's for 64-bit ones.

import { InputError } from '../../common/diagnostic.js';
import type { Span } from '../../common/source.js';
import { type Listing, splitInstruction } from '../listing.js';
import { CONDITIONS, type Condition } from './flags.js';
import { type Memory, type Operand, parseOperand } from './operands.js';
import type { Register, RegisterFile } from './registers.js';

interface Form {
  /** For each operand, what it may be: a register, memory or an immediate. */
  operands: string[];
  /** What it does with its first operand. */
  effect?: 'writes' | 'modifies';
  isLockable?: boolean;
  /** Whether herd7 runs it, and lets a result spill out of its destination. */
  spills?: boolean;
}

const BARE: Form = { operands: [] };
const COMPARISON: Form = { operands: ['rm', 'rmi'] };
const UNARY: Form = { operands: ['rm'], effect: 'modifies', isLockable: true };
const BINARY: Form = { ...UNARY, operands: ['rm', 'rmi'] };
const EXCHANGE: Form = { ...UNARY, operands: ['rm', 'r'] };
const BIT: Form = { ...UNARY, operands: ['rm', 'ri'] };
const SHIFT: Form = { ...BIT, isLockable: false };
const LOAD: Form = { operands: ['r', 'rm'], effect: 'writes' };
const spilling = (form: Form): Form => ({ ...form, spills: true });

const FORMS = {
  mov: spilling({ operands: ['rm', 'rmi'], effect: 'writes' }),
  movzx: LOAD,
  movsx: LOAD,
  cmov: LOAD,
  lea: { ...LOAD, operands: ['r', 'm'] },
  set: { operands: ['rm'], effect: 'writes' },
  xchg: spilling(EXCHANGE),
  cmpxchg: spilling(EXCHANGE),
  xadd: EXCHANGE,
  add: spilling(BINARY),
  and: spilling(BINARY),
  or: spilling(BINARY),
  xor: spilling(BINARY),
  sub: BINARY,
  adc: BINARY,
  sbb: BINARY,
  inc: spilling(UNARY),
  dec: spilling(UNARY),
  neg: UNARY,
  not: UNARY,
  shl: SHIFT,
  shr: SHIFT,
  sar: SHIFT,
  cmp: COMPARISON,
  test: COMPARISON,
  bt: { operands: BIT.operands },
  bts: BIT,
  btr: BIT,
  btc: BIT,
  jmp: BARE,
  loop: BARE,
  jcxz: BARE,
  mfence: BARE,
  sfence: BARE,
  lfence: BARE,
  nop: BARE,
} satisfies Record<string, Form>;

export type Mnemonic = keyof typeof FORMS;

const SUFFIX_BITS: Record<string, number | undefined> = { b: 8, w: 16, l: 32, q: 64 };
const COUNTER_BITS: Record<string, number | undefined> = { jcxz: 16, jecxz: 32, jrcxz: 64 };
const CONDITION = `(?<condition>${[...CONDITIONS.keys()].sort((a, b) => b.length - a.length).join('|')})`;
const SUFFIX = '(?<suffix>[bwlq]?)';

/** The spellings other than a mnemonic with its suffix. The suffix of `movzbl` and its kin is the size of the source. */
const SPELLINGS: [string, Mnemonic][] = [
  [`j${CONDITION}|retq?`, 'jmp'],
  ['j[er]cxz', 'jcxz'],
  [`set${CONDITION}b?`, 'set'],
  [`cmov${CONDITION}${SUFFIX}`, 'cmov'],
  ['movz(?<suffix>[bw])[wlq]', 'movzx'],
  ['movs(?<suffix>[bwl])[wlq]|movsxd', 'movsx'],
  [`sal${SUFFIX}`, 'shl'],
  ['pause|endbr(?:32|64)', 'nop'],
  ...(Object.keys(FORMS) as Mnemonic[])
    .filter((name) => name !== 'set' && name !== 'cmov')
    .map((name): [string, Mnemonic] => [name + SUFFIX, name]),
];
const PATTERNS = SPELLINGS.map(([pattern, mnemonic]) => ({ pattern: new RegExp(`^(?:${pattern})$`), mnemonic }));

export interface Instruction {
  at: Span;
  mnemonic: Mnemonic;
  isLocked: boolean;
  /** The size of a memory operand, and of the result. */
  bits: number;
  /** Whether a suffix or a `ptr` gave that size. */
  isSized: boolean;
  /** Whether herd7 lets the result spill out of its destination. */
  spills: boolean;
  /** Whether this is herd7's own spelling of `cmpxchg`, which no assembler has. */
  isHerdOnly: boolean;
  /** The destination first, as Intel writes them. */
  operands: Operand[];
  condition?: Condition;
  /** The index of the instruction to which it may jump. */
  destination?: number;
  /** The registers that it may write. */
  targets: Register[];
  access?: { memory: Memory; loads: boolean; stores: boolean };
}

/** The operands with the destination first. */
function ordered(mnemonic: Mnemonic, written: Operand[], isIntel: boolean): Operand[] {
  // An exchange is symmetric. herd7 wants the destination of `cmpxchg` first even in AT&T's syntax.
  const isReversed =
    mnemonic === 'xchg' || (mnemonic === 'cmpxchg' && !isIntel) ? written[1]?.kind === 'memory' : !isIntel;
  const operands = isReversed ? written.toReversed() : written;
  return FORMS[mnemonic] === SHIFT && operands.length === 1
    ? [...operands, { kind: 'immediate', value: 1n }]
    : operands;
}

function areAllowed(form: Form, operands: Operand[], hasLock: boolean): boolean {
  const [target, source] = operands;
  const isCounter = source?.kind !== 'register' || (source.bits === 8 && !source.offset && /cx$/i.test(source.name));
  return (
    operands.length === form.operands.length &&
    operands.every(({ kind }, i) => form.operands[i].includes(kind[0])) &&
    !(target?.kind === 'memory' && source?.kind === 'memory') &&
    (form !== SHIFT || isCounter) &&
    (!hasLock || (target?.kind === 'memory' && Boolean(form.isLockable)))
  );
}

class InstructionParser {
  private readonly isIntel: boolean;

  constructor(
    private readonly listing: Listing,
    private readonly index: number,
    private readonly registers: RegisterFile,
  ) {
    this.isIntel = registers.bits === 32;
  }

  private refuse(problem: string, hint?: string): never {
    const { text, at } = this.listing.instructions[this.index];
    throw new InputError('syntax', `the instruction '${text}' ${problem}`, at, hint);
  }

  /** Takes a jump's label from its operands. `ret` ends the thread. */
  private destination(word: string, operands: string[]): number {
    if (word.startsWith('ret')) return this.listing.instructions.length;
    const label = operands.shift() ?? this.refuse('lacks a label');
    return (
      this.listing.destinationOf(label, this.index) ?? this.refuse(`jumps to '${label}', which is not in its thread`)
    );
  }

  /** `stated` is what a suffix or a `ptr` says. */
  private size(mnemonic: Mnemonic, operands: Operand[], stated?: number): number {
    const [target, source] = operands;
    const widthOf = (operand?: Operand): number[] => (operand?.kind === 'register' ? [operand.bits] : []);
    const extend = mnemonic === 'movzx' || mnemonic === 'movsx';
    const widths = [...(extend ? [] : widthOf(target)), ...(FORMS[mnemonic] === SHIFT ? [] : widthOf(source))];
    const usual = mnemonic === 'set' ? 8 : this.registers.bits;
    const bits = Math.min(stated ?? widths[0] ?? usual, this.registers.bits);
    // Tests often write `%eax` and `%rax` for each other. Then the narrower of the suffix and the name counts.
    const isLoose = mnemonic !== 'cmpxchg' && Math.min(bits, ...widths) >= 32;
    if (!isLoose && widths.some((width) => width !== bits)) this.refuse('has operands of different sizes');
    if (extend && bits >= widthOf(target)[0]) this.refuse('needs a source that is narrower than its destination');
    return bits;
  }

  private targets(mnemonic: Mnemonic, operands: Operand[], bits: number): Register[] {
    const { effect }: Form = FORMS[mnemonic];
    const written = operands.slice(0, mnemonic === 'xchg' || mnemonic === 'xadd' ? 2 : effect ? 1 : 0);
    if (mnemonic === 'cmpxchg') written.push(this.registers.accumulator(bits));
    if (mnemonic === 'loop') written.push(this.registers.counter(bits));
    return written.filter((operand) => operand.kind === 'register');
  }

  parse(): Instruction {
    const { registers, isIntel } = this;
    const { text, at } = this.listing.instructions[this.index];
    // `rep nop` is the old spelling of `pause`.
    const [, lock, rest] = /^(?:(lock) |rep (?=nop$))?(.*)$/i.exec(text) ?? [];
    const { mnemonic: word, operands: texts } = splitInstruction(rest);
    const { pattern, mnemonic } =
      PATTERNS.find((one) => one.pattern.test(word)) ??
      this.refuse('is not supported', 'docs/litmus.md lists those that are.');
    const { suffix = '', condition = '' } = pattern.exec(word)?.groups ?? {};
    const form: Form = FORMS[mnemonic];
    const jumps = mnemonic === 'jmp' || mnemonic === 'loop' || mnemonic === 'jcxz';
    const destination = jumps ? this.destination(word, texts) : undefined;
    // The operand of a long `nop` only makes it longer.
    const written = word.startsWith('nop') ? [] : texts.map((operand) => parseOperand(operand, registers, at));
    const whole = ordered(mnemonic, written, isIntel);
    if (!areAllowed(form, whole, Boolean(lock))) this.refuse('does not have operands that x86 allows');

    const memory = whole.find((operand) => operand.kind === 'memory');
    if (mnemonic === 'lea' && memory?.location)
      this.refuse('takes the address of a location', 'Give a register that address in the initial state.');
    const stated = SUFFIX_BITS[suffix] ?? memory?.bits ?? COUNTER_BITS[word] ?? (word === 'movsxd' ? 32 : undefined);
    const bits = this.size(mnemonic, whole, stated);
    const isHerdOnly = mnemonic === 'cmpxchg' && !isIntel && whole[0] === written[0];
    // Here herd7 would take all 64 bits, whatever the registers' names.
    if (form.spills && !stated && !isIntel && bits < (isHerdOnly ? 64 : 32))
      this.refuse('needs a suffix for its size', 'Add b, w or l.');
    const narrows = stated !== undefined && mnemonic !== 'movzx' && mnemonic !== 'movsx';
    const operands = whole.map((operand) =>
      operand.kind === 'register' && narrows ? { ...operand, bits: Math.min(operand.bits, bits) } : operand,
    );
    const stores = memory === operands[0] && form.effect !== undefined;
    return {
      at,
      mnemonic,
      isLocked: Boolean(lock) || (mnemonic === 'xchg' && stores),
      bits,
      isSized: stated !== undefined,
      spills: Boolean(form.spills),
      isHerdOnly,
      operands,
      condition: CONDITIONS.get(condition),
      destination,
      targets: this.targets(mnemonic, operands, bits),
      access:
        memory && mnemonic !== 'lea' ? { memory, loads: !stores || form.effect === 'modifies', stores } : undefined,
    };
  }
}

export const parseInstructions = (listing: Listing, registers: RegisterFile): Instruction[] =>
  listing.instructions.map((_, index) => new InstructionParser(listing, index, registers).parse());
