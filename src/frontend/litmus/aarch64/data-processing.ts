// The instructions that compute in registers.

import type { Arithmetic, Shift } from '../arithmetic.js';
import { type Register, ZERO } from '../risc/processor.js';
import type { Action, InstructionSet, Statement } from '../risc/statement.js';
import { constant, low, ones, type Term } from '../words.js';
import { arithmeticFlags, FLAGS, logicalFlags } from './flags.js';
import { isImmediate, lastOperand, type Operand, register, SIZES, target } from './operands.js';

const OPERATIONS: Record<string, (alu: Arithmetic, a: Term, b: Term) => Term> = {
  add: (alu, a, b) => alu.add(a, b),
  sub: (alu, a, b) => alu.subtract(a, b),
  and: (alu, a, b) => alu.and(a, b),
  orr: (alu, a, b) => alu.or(a, b),
  eor: (alu, a, b) => alu.xor(a, b),
  bic: (alu, a, b) => alu.and(a, alu.not(b)),
  orn: (alu, a, b) => alu.or(a, alu.not(b)),
  eon: (alu, a, b) => alu.xor(a, alu.not(b)),
};
const COMPARISONS: Record<string, string> = { cmp: 'sub', cmn: 'add', tst: 'and' };

const zero = (bits: number): Register => ({ name: ZERO, bits });
const writing =
  (result: Register, operand: Operand): Action =>
  (cpu) =>
    cpu.write(result, () => operand(cpu));

function operate(statement: Statement, name: string, setsFlags: boolean, result: Register, a: Register): Action {
  const { bits } = result;
  const b = lastOperand(statement, bits);
  const word: Operand = (cpu) => OPERATIONS[name](cpu.alu, cpu.read(a), b(cpu));
  if (!setsFlags) return writing(result, word);
  statement.writes(FLAGS);
  const flags: Operand = (cpu) =>
    name === 'add' || name === 'sub'
      ? arithmeticFlags(cpu.alu, cpu.read(a), b(cpu), bits, name === 'sub')
      : logicalFlags(word(cpu), bits);
  if (result.name === ZERO) return writing(FLAGS, flags);
  return (cpu) =>
    cpu.writeBoth(
      result,
      () => word(cpu),
      FLAGS,
      () => flags(cpu),
    );
}

function binary(statement: Statement, name: string, s?: string): Action {
  const result = target(statement);
  return operate(statement, name, Boolean(s), result, register(statement, result.bits));
}

function fromZero(statement: Statement, name: string, s?: string): Action {
  const result = target(statement);
  return operate(statement, name, Boolean(s), result, zero(result.bits));
}

function moveWide(statement: Statement, kind: string): Action {
  const result = target(statement);
  const piece = BigInt(statement.natural(0xffff));
  const shift = statement.hasMore ? statement.next('a shift') : 'LSL 0';
  const places = BigInt(/^lsl ?#?(0|16|32|48)$/i.exec(shift)?.[1] ?? result.bits);
  if (places >= result.bits) statement.expected('LSL by a multiple of 16', shift);
  const placed = piece << places;
  return writing(result, (cpu) =>
    kind === 'k'
      ? cpu.alu.or(cpu.alu.and(cpu.read(result), constant(~(0xffffn << places))), constant(placed))
      : constant(kind === 'n' ? ~placed : placed),
  );
}

function multiply(statement: Statement, sign: string, name: string): Action {
  const result = target(statement, sign ? 64 : undefined);
  const bits = sign ? 32 : result.bits;
  const factors = [register(statement, bits), register(statement, bits)];
  const rest = name === 'madd' || name === 'msub' ? register(statement, result.bits) : zero(result.bits);
  return writing(result, (cpu) => {
    const [a, b] = factors.map((factor) => cpu.alu.extend(cpu.read(factor), bits, sign === 's'));
    return OPERATIONS[name === 'msub' || name === 'mneg' ? 'sub' : 'add'](
      cpu.alu,
      cpu.read(rest),
      cpu.alu.multiply(a, b),
    );
  });
}

function moveField(statement: Statement, sign: string, form: string): Action {
  const result = target(statement);
  const { bits } = result;
  const source = register(statement, bits);
  const [first, second] = [statement.natural(bits - 1), statement.natural(form === 'm' ? bits - 1 : bits)];
  const extracts = form === 'm' ? second >= first : form === 'x';
  const width = form !== 'm' ? second : extracts ? second - first + 1 : second + 1;
  const [from, to] = extracts ? [first, 0] : [0, form === 'm' ? bits - first : first];
  if (width < 1 || from + to + width > bits) statement.refuse('has a field that does not fit its register');
  return writing(result, (cpu) => {
    const { alu } = cpu;
    const field = alu.extend(alu.shift('lsr', cpu.read(source), BigInt(from), bits), width, sign === 's');
    const placed = alu.shift('lsl', field, BigInt(to), bits);
    return sign ? placed : alu.or(alu.and(cpu.read(result), constant(~(ones(width) << BigInt(to)))), placed);
  });
}

export const DATA_PROCESSING: InstructionSet = [
  [
    /^mov$/,
    (statement) => {
      const result = target(statement);
      return writing(result, lastOperand(statement, result.bits));
    },
  ],
  [/^(add|sub|and|bic)(s?)$/, binary],
  [/^(orr|eor|orn|eon)$/, binary],
  [
    /^(cmp|cmn|tst)$/,
    (statement, name) => {
      const a = register(statement);
      return operate(statement, COMPARISONS[name], true, zero(a.bits), a);
    },
  ],
  [/^neg(s?)$/, (statement, s) => fromZero(statement, 'sub', s)],
  [/^mvn$/, (statement) => fromZero(statement, 'orn')],
  [/^mov([zkn])$/, moveWide],
  [
    /^(lsl|lsr|asr|ror)v?$/,
    (statement, kind) => {
      const result = target(statement);
      const { bits } = result;
      const source = register(statement, bits);
      const by = isImmediate(statement.peek()) ? BigInt(statement.natural(bits - 1)) : register(statement, bits);
      return writing(result, (cpu) => {
        const amount = typeof by === 'bigint' ? by : low(cpu.alu.number(cpu.read(by)));
        return cpu.alu.shift(kind as Shift, cpu.read(source), amount, bits);
      });
    },
  ],
  [
    /^([su])xt([bhw])$/,
    (statement, sign, size) => {
      const [result, source] = [target(statement), register(statement, 32)];
      return writing(result, (cpu) => cpu.alu.extend(cpu.read(source), SIZES[size] ?? 64, sign === 's'));
    },
  ],
  [/^()(mul|mneg|madd|msub)$/, multiply],
  [/^([su])(mul|mneg|madd|msub)l$/, multiply],
  [/^([su])bf(m|x|iz)$/, moveField],
  [/^bf(m|xil|i)$/, (statement, form) => moveField(statement, '', form[0])],
  [/^(?:nop|yield)$/, () => () => {}],
];
