// RV64I, with multiplication and the atomics.

import { Ordering } from '../../../../isa/orders.js';
import { type Arithmetic, anyBits, differ, type Operation, type Shift, same, xor, zeroBit } from '../arithmetic.js';
import { type Access, type Processor, type Register, ZERO } from '../risc/processor.js';
import type { Action, InstructionSet, Statement } from '../risc/statement.js';
import { constant, low, pair, type Term } from '../words.js';
import { registerNamed } from './registers.js';

const SIZES: Record<string, number> = { b: 8, h: 16, w: 32, d: 64 };
const SHIFTS: Record<string, Shift> = { sll: 'lsl', srl: 'lsr', sra: 'asr' };
const AMOS: Record<string, Operation | 'swap'> = {
  swap: 'swap',
  add: 'add',
  and: 'and',
  or: 'or',
  xor: 'xor',
  max: 'smax',
  min: 'smin',
  maxu: 'umax',
  minu: 'umin',
};
const X0: Register = { name: ZERO, bits: 64 };

function register(statement: Statement, text = statement.next('a register')): Register {
  const name = /^%\w+$/.test(text) ? text : (registerNamed(text) ?? statement.expected('a register', text));
  return name === 'x0' ? X0 : { name, bits: 64 };
}

const target = (statement: Statement): Register => statement.writes(register(statement));

function orderOf(annotations: string, isAtomic: boolean): number {
  const order =
    (annotations.includes('aq') ? Ordering.Acquire : 0) | (annotations.includes('rl') ? Ordering.Release : 0);
  if (!isAtomic) return order && order | Ordering.Stated;
  return Ordering.Stated | order | (order && Ordering.Strong);
}

function access(statement: Statement, size: string, order: number, stores: boolean): Access {
  const text = statement.next('an address');
  const [, offset, name] = /^(\S*) ?\( ?(\S+) ?\)$/.exec(text) ?? statement.expected('an address such as 0(x5)', text);
  const [base, bits, bytes] = [register(statement, name), SIZES[size], statement.integer(offset || '0')];
  statement.access = { base: base.name, bits, stores };
  return { bits, order, address: (cpu) => cpu.alu.add(cpu.read(base), constant(bytes)) };
}

function operate(alu: Arithmetic, name: string, a: Term, b: Term, bits: number): Term {
  if (name === 'add' || name === 'and' || name === 'or' || name === 'xor') return alu[name](a, b);
  if (name === 'sub') return alu.subtract(a, b);
  if (name === 'mul') return alu.multiply(a, b);
  if (name in SHIFTS) return alu.shift(SHIFTS[name], a, low(alu.number(b)), bits);
  return pair(alu.isLess(alu.number(a), alu.number(b), name === 'slt'), 0n);
}

/** The forms that end in `w` work on 32 bits, and extend the sign. */
function binary(statement: Statement, name: string, immediate = '', w = ''): Action {
  const [result, a, bits] = [target(statement), register(statement), w ? 32 : 64];
  const b = !immediate
    ? register(statement)
    : name in SHIFTS
      ? BigInt(statement.natural(bits - 1))
      : statement.integer();
  return (cpu) =>
    cpu.write(result, () => {
      const word = operate(cpu.alu, name, cpu.read(a), typeof b === 'bigint' ? constant(b) : cpu.read(b), bits);
      return cpu.alu.extend(word, bits, true);
    });
}

const unary =
  (compute: (alu: Arithmetic, word: Term, ...groups: string[]) => Term) =>
  (statement: Statement, ...groups: string[]): Action => {
    const [result, source] = [target(statement), register(statement)];
    return (cpu) => cpu.write(result, () => compute(cpu.alu, cpu.read(source), ...groups));
  };

function holds({ alu }: Processor, relation: string, a: Term, b: Term, isSigned: boolean): Term {
  if (relation === 'eq' || relation === 'ne') return (relation === 'eq' ? same : differ)(alu.difference(a, b), 0n);
  const [left, right] = relation === 'lt' || relation === 'ge' ? [a, b] : [b, a];
  return same(alu.isLess(alu.number(left), alu.number(right), isSigned), relation.endsWith('t') ? 1n : 0n);
}

function branch(statement: Statement, relation: string, suffix = ''): Action {
  const [a, b, place] = [register(statement), suffix === 'z' ? X0 : register(statement), statement.label()];
  return (cpu) => cpu.branch(place, () => holds(cpu, relation, cpu.read(a), cpu.read(b), suffix !== 'u'));
}

/** Devices are not modelled, so `i` and `o` order nothing. */
function fenceOrder(statement: Statement): number {
  if (!statement.hasMore) return Ordering.Full;
  const [before, after] = [0, 1].map(() => {
    const text = statement.next('a set of accesses').toLowerCase();
    return /^i?o?r?w?$/.test(text) ? text : statement.expected('r, w or rw', text);
  });
  const bit = (first: string, second: string, order: Ordering): number =>
    before.includes(first) && after.includes(second) ? order : 0;
  return (
    bit('r', 'r', Ordering.LoadLoad) |
    bit('r', 'w', Ordering.LoadStore) |
    bit('w', 'r', Ordering.StoreLoad) |
    bit('w', 'w', Ordering.StoreStore)
  );
}

const fence =
  (order: number): Action =>
  (cpu) => {
    if (order) cpu.fence(Ordering.Stated | order);
  };

const annotated = (stem: string): RegExp => new RegExp(`^${stem}((?:\\.aq)?(?:\\.rl)?|\\.aqrl)$`);

export const INSTRUCTIONS: InstructionSet = [
  [
    annotated('l([bhw]u?|d)'),
    (statement, [size, u], annotations) => {
      const result = { ...target(statement), isSigned: !u };
      const from = access(statement, size, orderOf(annotations, false), false);
      return (cpu) => cpu.load(result, from);
    },
  ],
  [
    annotated('s([bhwd])'),
    (statement, size, annotations) => {
      const [source, to] = [register(statement), access(statement, size, orderOf(annotations, false), true)];
      return (cpu) => cpu.store(source, to);
    },
  ],
  [
    annotated('lr\\.([wd])'),
    (statement, size, annotations) => {
      const result = { ...target(statement), isSigned: true };
      const from = access(statement, size, orderOf(annotations, true), false);
      return (cpu) => cpu.loadLinked(result, from);
    },
  ],
  [
    annotated('sc\\.([wd])'),
    (statement, size, annotations) => {
      const [status, source] = [target(statement), register(statement)];
      const to = access(statement, size, orderOf(annotations, true), true);
      return (cpu) => cpu.storeConditional(status, source, to);
    },
  ],
  [
    annotated(`amo(${Object.keys(AMOS).join('|')}|cas)\\.([bhwd])`),
    (statement, name, size, annotations) => {
      const [result, source] = [{ ...target(statement), isSigned: true }, register(statement)];
      const cell = access(statement, size, orderOf(annotations, true), true);
      return (cpu) =>
        name === 'cas'
          ? cpu.compareAndSwap(result, source, cell)
          : cpu.readModifyWrite(AMOS[name], result, source, cell);
    },
  ],
  [/^fence$/, (statement) => fence(fenceOrder(statement))],
  [/^fence\.tso$/, () => fence(Ordering.Full & ~Ordering.StoreLoad)],
  [/^(?:fence\.i|nop)$/, () => fence(0)],
  [/^(add|sll|srl|sra)(i?)(w?)$/, binary],
  [/^(and|or|xor|slt)(i?)$/, binary],
  [/^(sub|mul)()(w?)$/, binary],
  [/^slt(i?)u$/, (statement, immediate) => binary(statement, 'sltu', immediate)],
  [
    /^l(u?)i$/,
    (statement, upper) => {
      const result = target(statement);
      const integer = upper ? BigInt.asIntN(32, statement.integer() << 12n) : statement.integer();
      return (cpu) => cpu.write(result, () => constant(integer));
    },
  ],
  [/^mv$/, unary((_, word) => word)],
  [/^not$/, unary((alu, word) => alu.not(word))],
  [/^neg(w?)$/, unary((alu, word, w) => alu.extend(alu.subtract(constant(0n), word), w ? 32 : 64, true))],
  [/^([sz])ext\.([bhw])$/, unary((alu, word, kind, size) => alu.extend(word, SIZES[size], kind === 's'))],
  [/^s(eq|ne)z$/, unary((_, word, relation) => pair(xor(zeroBit(anyBits(word)), relation === 'ne' ? 1n : 0n), 0n))],
  [/^b(eq|ne)(z?)$/, branch],
  [/^b(lt|le|gt|ge)([uz]?)$/, branch],
  [
    /^j$/,
    (statement) => {
      const place = statement.label();
      return (cpu) => cpu.branch(place);
    },
  ],
];
