// AArch64's registers, and the shifts and extensions that may follow an operand.

import type { Shift } from '../arithmetic.js';
import { type Processor, type Register, ZERO } from '../risc/processor.js';
import type { Statement } from '../risc/statement.js';
import { constant, type Term } from '../words.js';

export const REGISTERS = [...Array.from({ length: 31 }, (_, number) => `X${number}`), 'SP'];
export const SIZES: Record<string, number | undefined> = { b: 8, h: 16, w: 32, x: 64 };

export type Operand = (processor: Processor) => Term;

export function registerNamed(text: string): Register | undefined {
  const [, width, symbolic] = /^([WX]?)(%\w+)$/i.exec(text) ?? [];
  if (symbolic) return { name: symbolic, bits: width.toUpperCase() === 'W' ? 32 : 64 };
  const upper = text.toUpperCase();
  const name = upper === 'LR' ? 'X30' : upper === 'WSP' ? 'SP' : upper.replace(/^W/, 'X');
  const bits = upper.startsWith('W') ? 32 : 64;
  return name === 'XZR' ? { name: ZERO, bits } : REGISTERS.includes(name) ? { name, bits } : undefined;
}

/** `bits` is the width that it must have, if any. */
export function register(statement: Statement, bits?: number, text = statement.next('a register')): Register {
  const found = registerNamed(text) ?? statement.expected('a register', text);
  if (bits && found.bits !== bits) statement.expected(bits === 32 ? 'a W register' : 'an X register', text);
  return found;
}

export const target = (statement: Statement, bits?: number): Register => statement.writes(register(statement, bits));

export const isImmediate = (text: string): boolean => /^[#\d-]/.test(text);

/** A register or a number of `bits` bits, after its `modifier`, such as `LSL #2` or `SXTW`. */
export function modified(statement: Statement, bits: number, text: string, modifier = ''): Operand {
  const [, shift, sign, size, amount] =
    /^(?:(lsl|lsr|asr|ror)|([su])xt([bhwx]))? ?(.*)$/.exec(modifier.toLowerCase()) ?? [];
  if (amount ? !shift && !sign : shift) statement.expected('a shift or an extension', modifier);
  const places = amount ? BigInt(statement.natural(bits - 1, amount)) : 0n;
  const source = isImmediate(text) ? statement.integer(text) : register(statement, sign ? undefined : bits, text);
  return (cpu) => {
    const { alu } = cpu;
    const word = typeof source === 'bigint' ? constant(source) : cpu.read(source);
    const extended = alu.cut(alu.extend(word, SIZES[size] ?? 64, sign === 's'), bits);
    return places ? alu.shift((shift ?? 'lsl') as Shift, extended, places, bits) : extended;
  };
}

/** The last operand of an instruction, with its modifier. */
export function lastOperand(statement: Statement, bits: number): Operand {
  const text = statement.next('a register or a number');
  return modified(statement, bits, text, statement.hasMore ? statement.next('a shift') : '');
}
