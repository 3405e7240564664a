// The x86 instructions of a litmus test: in Intel's syntax for 32-bit tests, and in AT&T's for 64-bit ones.

import { InputError } from '../../common/diagnostic.js';
import type { Span } from '../../common/source.js';
import { parseInteger } from '../scanner.js';
import type { Cell } from '../test.js';
import type { Register, RegisterFile } from './registers.js';

/** A location by name, or through the register of that name. */
export interface Memory {
  kind: 'memory';
  name: string;
  isIndirect: boolean;
}

export type Operand = Register | Memory | { kind: 'immediate'; value: bigint };

const OPERAND_COUNTS = { mov: 2, xchg: 2, add: 2, xadd: 2, cmpxchg: 2, inc: 1, dec: 1, mfence: 0, nop: 0 };
export type Mnemonic = keyof typeof OPERAND_COUNTS;

const SUFFIX_BITS: Record<string, number | undefined> = { b: 8, w: 16, l: 32, q: 64 };
const INSTRUCTION = new RegExp(`^(lock )?(${Object.keys(OPERAND_COUNTS).join('|')})([bwlq]?)\\b ?(.*)$`, 'i');

export interface Instruction {
  at: Span;
  mnemonic: Mnemonic;
  isLocked: boolean;
  /** The size of a memory operand. */
  bits: number;
  /** Whether a suffix gave that size. */
  hasSuffix: boolean;
  /** Whether this is herd7's own spelling of `cmpxchg`, which no assembler has. */
  isHerdOnly: boolean;
  /** The destination first, as Intel writes them. */
  operands: Operand[];
}

function parseOperand(text: string, registers: RegisterFile, at: Span): Operand {
  const inside = /^0? ?(?:\[(.*)\]|\((.*)\))$/.exec(text)?.slice(1).join('').trim();
  if (inside === undefined && !/[[\]()]/.test(text)) {
    if (/^[$\d-]/.test(text)) return { kind: 'immediate', value: parseInteger(text.replace(/^\$/, ''), at) };
    return registers.find(text.replace(/^%/, '')) ?? registers.refuse(text, at);
  }
  if (inside === undefined || !/^%?[A-Za-z_]\w*$/.test(inside))
    throw new InputError('syntax', `'${text}' is not a plain memory location`, at, 'Offsets are not supported.');
  const base = registers.findWide(inside.replace(/^%/, ''));
  if (!base && inside.startsWith('%')) registers.refuse(inside, at);
  return { kind: 'memory', name: base?.name ?? inside, isIndirect: Boolean(base) };
}

/** The operands with the destination first. */
function ordered(mnemonic: Mnemonic, written: Operand[], isIntel: boolean): Operand[] {
  // An exchange is symmetric. herd7 wants the destination of `cmpxchg` first even in AT&T's syntax.
  const isReversed =
    mnemonic === 'xchg' || (mnemonic === 'cmpxchg' && !isIntel) ? written[1]?.kind === 'memory' : !isIntel;
  return isReversed ? written.toReversed() : written;
}

function areAllowed(mnemonic: Mnemonic, operands: Operand[], hasLock: boolean): boolean {
  const [target, source] = operands;
  const needsRegister = mnemonic === 'xchg' || mnemonic === 'xadd' || mnemonic === 'cmpxchg';
  return (
    operands.length === OPERAND_COUNTS[mnemonic] &&
    target?.kind !== 'immediate' &&
    !(target?.kind === 'memory' && source?.kind === 'memory') &&
    (!needsRegister || source.kind === 'register') &&
    (!hasLock || (target?.kind === 'memory' && mnemonic !== 'mov'))
  );
}

export function parseInstruction({ text, at }: Cell, registers: RegisterFile): Instruction {
  const refuse = (problem: string, hint?: string): never => {
    throw new InputError('syntax', `the instruction '${text}' ${problem}`, at, hint);
  };
  const [, lock, word, suffix, rest] =
    INSTRUCTION.exec(text) ?? refuse('is not supported', `These are: ${Object.keys(OPERAND_COUNTS).join(', ')}.`);
  const mnemonic = word.toLowerCase() as Mnemonic;
  const isIntel = registers.bits === 32;
  const written = rest ? rest.split(',').map((operand) => parseOperand(operand.trim(), registers, at)) : [];
  const operands = ordered(mnemonic, written, isIntel);
  if (!areAllowed(mnemonic, operands, Boolean(lock))) refuse('does not have operands that x86 allows');

  const widths = operands.flatMap((operand) => (operand.kind === 'register' ? operand.bits : []));
  const bits = Math.min(SUFFIX_BITS[suffix.toLowerCase()] ?? widths[0] ?? registers.bits, registers.bits);
  // Tests often write `%eax` and `%rax` for each other. Then the narrower of the suffix and the name counts.
  const isLoose = mnemonic !== 'cmpxchg' && Math.min(bits, ...widths) >= 32;
  if (!isLoose && widths.some((width) => width !== bits)) refuse('has operands of different sizes');
  const isHerdOnly = mnemonic === 'cmpxchg' && !isIntel && operands[0] === written[0];
  // Here herd7 would take all 64 bits, whatever the registers' names.
  if (!suffix && !isIntel && bits < (isHerdOnly ? 64 : 32)) refuse('needs a suffix for its size', 'Add b, w or l.');
  return {
    at,
    mnemonic,
    isLocked: Boolean(lock) || (mnemonic === 'xchg' && operands[0].kind === 'memory'),
    bits,
    hasSuffix: suffix !== '',
    isHerdOnly,
    operands: operands.map((operand) =>
      operand.kind === 'register' && suffix ? { ...operand, bits: Math.min(operand.bits, bits) } : operand,
    ),
  };
}
