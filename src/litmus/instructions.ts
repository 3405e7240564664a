// The x86 instructions of a litmus test, in either syntax.

import { InputError } from '../language/diagnostic.js';
import type { Span } from '../language/source.js';

export type Operand =
  | { kind: 'immediate'; value: bigint }
  | { kind: 'register'; name: string }
  /** A location by name, or through a register that the initial state points at one. */
  | { kind: 'memory'; name: string; isIndirect: boolean };

const OPERAND_COUNTS = { mov: 2, xchg: 2, add: 2, xadd: 2, cmpxchg: 2, inc: 1, dec: 1, mfence: 0, nop: 0 };
export type Mnemonic = keyof typeof OPERAND_COUNTS;

export interface LitmusInstruction {
  at: Span;
  mnemonic: Mnemonic;
  isLocked: boolean;
  /** The destination first, as Intel writes them. */
  operands: Operand[];
}

const REGISTER = /^(?:[er]([abcd]x|[sd]i|[sb]p)|(r(?:[89]|1[0-5]))d?)$/i;

/** All widths of a register go by one name, as herd prints it. */
export function registerName(text: string, isIntel: boolean, at: Span): string {
  const [, classic, numbered] = REGISTER.exec(text) ?? [];
  if (!classic && !numbered) throw new InputError('syntax', `'${text}' is not a 32-bit or 64-bit register`, at);
  return isIntel ? (numbered ?? `E${classic}`).toUpperCase() : (numbered ?? `r${classic}`).toLowerCase();
}

export function parseInteger(text: string, at: Span): bigint {
  if (!/^-?(?:\d{1,17}|0x[\da-f]{1,14})$/i.test(text))
    throw new InputError('syntax', `expected a number of up to 17 digits, found '${text}'`, at);
  return text.startsWith('-') ? -BigInt(text.slice(1)) : BigInt(text);
}

function parseOperand(text: string, isIntel: boolean, at: Span): Operand {
  const inside = /^(?:\[(.*)\]|\((.*)\))$/.exec(text)?.slice(1).join('').trim();
  const name = (inside ?? text).replace(/^%/, '');
  if (inside === undefined && /^[$\d-]/.test(text))
    return { kind: 'immediate', value: parseInteger(text.replace(/^\$/, ''), at) };
  if (inside === undefined) return { kind: 'register', name: registerName(name, isIntel, at) };
  if (REGISTER.test(name)) return { kind: 'memory', name: registerName(name, isIntel, at), isIndirect: true };
  if (/^[A-Za-z_]\w*$/.test(name)) return { kind: 'memory', name, isIndirect: false };
  throw new InputError(
    'syntax',
    `'${text}' is not a plain memory location`,
    at,
    'Offsets and mixed sizes are not supported.',
  );
}

export function parseInstruction(text: string, isIntel: boolean, at: Span): LitmusInstruction {
  const [, lock, word = '', rest = ''] = /^(lock[\s;]+)?(\w+)\s*([\s\S]*)$/i.exec(text) ?? [];
  const mnemonic = [word, word.replace(/[lq]$/i, '')]
    .map((name) => name.toLowerCase())
    .find((name): name is Mnemonic => Object.hasOwn(OPERAND_COUNTS, name));
  if (!mnemonic)
    throw new InputError(
      'syntax',
      `the instruction '${text}' is not supported`,
      at,
      `These are: ${Object.keys(OPERAND_COUNTS).join(', ')}.`,
    );
  const operands = rest ? rest.split(',').map((operand) => parseOperand(operand.trim(), isIntel, at)) : [];
  if (!isIntel) operands.reverse();
  // An exchange is symmetric, so its memory operand can always come first.
  if (mnemonic === 'xchg' && operands[1]?.kind === 'memory') operands.reverse();
  const [target, source] = operands;
  const needsRegister = mnemonic === 'xchg' || mnemonic === 'xadd' || mnemonic === 'cmpxchg';
  const isValid =
    operands.length === OPERAND_COUNTS[mnemonic] &&
    target?.kind !== 'immediate' &&
    !(target?.kind === 'memory' && source?.kind === 'memory') &&
    (!needsRegister || source.kind === 'register') &&
    (!lock || (target?.kind === 'memory' && mnemonic !== 'mov'));
  if (!isValid) throw new InputError('syntax', `'${text}' does not have operands that x86 allows`, at);
  return { at, mnemonic, isLocked: Boolean(lock) || (mnemonic === 'xchg' && target.kind === 'memory'), operands };
}
