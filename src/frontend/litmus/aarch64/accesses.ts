// Loads, stores, atomics and barriers.

import { Ordering } from '../../../../isa/orders.js';
import type { Operation } from '../arithmetic.js';
import { type Access, type Register, ZERO } from '../risc/processor.js';
import type { Action, InstructionSet, Statement } from '../risc/statement.js';
import { constant } from '../words.js';
import { isImmediate, modified, type Operand, register, SIZES, target } from './operands.js';

const { Stated, Acquire, Release, Strong } = Ordering;
const OPERATIONS: Record<string, Operation> = {
  add: 'add',
  clr: 'clear',
  eor: 'xor',
  set: 'or',
  smax: 'smax',
  smin: 'smin',
  umax: 'umax',
  umin: 'umin',
};
const ATOMIC = `(${Object.keys(OPERATIONS).join('|')})`;

const orderOf = (acquires: string, releases: string): number =>
  Stated | (acquires ? Acquire | Strong : 0) | (releases ? Release | Strong : 0);

/** An atomic that returns nothing does not acquire. */
const atomicOrder = (a: string, l: string, result: Register): number =>
  result.name === ZERO ? orderOf('', l) | Ordering.NoReturn : orderOf(a, l);

/** The register for a byte or a halfword is a W register. */
const widthFor = (size: string): number | undefined => (size ? 32 : undefined);

/** Reads the address, which is the last operand, and returns the whole instruction with its write-back. */
function accessing(
  statement: Statement,
  { bits, order, stores }: { bits: number; order: number; stores: boolean },
  perform: (access: Access) => Action,
): Action {
  const text = statement.next('an address');
  const [, inside, preIndex] = /^\[(.*)\] ?(!?)$/.exec(text) ?? statement.expected('an address such as [X1]', text);
  const [name, index = '0', modifier, excess] = inside.split(',').map((part) => part.trim());
  const base = register(statement, 64, name);
  const postIndex = statement.hasMore && !inside.includes(',') && !preIndex ? statement.integer() : undefined;
  if (excess !== undefined || (preIndex && !isImmediate(index))) statement.expected('an address such as [X1]', text);
  const offset = modified(statement, 64, index, modifier);
  const address: Operand = (cpu) => cpu.alu.add(cpu.read(base), offset(cpu));
  statement.access = { base: base.name, bits, stores };
  const action = perform({ bits, order, address });
  if (!preIndex && postIndex === undefined) return action;
  if (statement.targets.includes(base.name)) statement.refuse('writes its base register twice');
  statement.writes(base);
  return (cpu) => {
    action(cpu);
    cpu.write(base, () => cpu.alu.add(address(cpu), constant(postIndex ?? 0n)));
  };
}

function load(statement: Statement, order: number, size: string, isSigned = false): Action {
  const result = { ...target(statement, isSigned ? undefined : widthFor(size)), isSigned };
  const bits = SIZES[size] ?? result.bits;
  return accessing(statement, { bits, order, stores: false }, (from) => (cpu) => cpu.load(result, from));
}

function store(statement: Statement, order: number, size: string): Action {
  const source = register(statement, widthFor(size));
  const bits = SIZES[size] ?? source.bits;
  return accessing(statement, { bits, order, stores: true }, (to) => (cpu) => cpu.store(source, to));
}

function atomic(
  statement: Statement,
  operation: Operation | 'swap',
  a: string,
  l: string,
  size: string,
  returns = true,
): Action {
  const source = register(statement, widthFor(size));
  const result = returns ? target(statement, source.bits) : { name: ZERO, bits: source.bits };
  const shape = { bits: SIZES[size] ?? source.bits, order: atomicOrder(a, l, result), stores: true };
  return accessing(statement, shape, (cell) => (cpu) => cpu.readModifyWrite(operation, result, source, cell));
}

const fence =
  (order: number): Action =>
  (cpu) => {
    if (order) cpu.fence(Stated | order);
  };

/** All threads share the inner domain, so a barrier for less than that orders nothing among them. */
function barrier(statement: Statement, kind: string): Action {
  const text = statement.hasMore ? statement.next('an option').toUpperCase() : 'SY';
  const [, domain, accesses] = /^(?:SY|(ISH|OSH|NSH)?(LD|ST)?)$/.exec(text) ?? statement.expected('SY, LD or ST', text);
  if (domain === 'NSH') return fence(0);
  if (accesses === 'LD') return fence(Ordering.LoadLoad | Ordering.LoadStore);
  // After `DSB`, no instruction at all begins until the stores are done.
  if (accesses === 'ST') return fence(Ordering.StoreStore | (kind === 'dsb' ? Ordering.StoreLoad : 0));
  return fence(Ordering.Full);
}

export const ACCESSES: InstructionSet = [
  [/^ldu?r([bh]?)$/, (statement, size) => load(statement, 0, size)],
  [/^stu?r([bh]?)$/, (statement, size) => store(statement, 0, size)],
  [/^ldu?rs([bhw])$/, (statement, size) => load(statement, 0, size, true)],
  [/^ldar([bh]?)$/, (statement, size) => load(statement, Stated | Acquire | Strong, size)],
  [/^ldapu?r([bh]?)$/, (statement, size) => load(statement, Stated | Acquire, size)],
  [/^ldapurs([bhw])$/, (statement, size) => load(statement, Stated | Acquire, size, true)],
  [/^stlu?r([bh]?)$/, (statement, size) => store(statement, Stated | Release | Strong, size)],
  [/^(dmb|dsb)$/, barrier],
  [
    /^isb$/,
    (statement) => {
      if (statement.peek().toUpperCase() === 'SY') statement.next('an option');
      return fence(Ordering.Synchronises);
    },
  ],
  [
    /^ld(a?)xr([bh]?)$/,
    (statement, a, size) => {
      const result = target(statement, widthFor(size));
      const shape = { bits: SIZES[size] ?? result.bits, order: orderOf(a, ''), stores: false };
      return accessing(statement, shape, (from) => (cpu) => cpu.loadLinked(result, from));
    },
  ],
  [
    /^st(l?)xr([bh]?)$/,
    (statement, l, size) => {
      const [status, source] = [target(statement, 32), register(statement, widthFor(size))];
      const shape = { bits: SIZES[size] ?? source.bits, order: orderOf('', l), stores: true };
      return accessing(statement, shape, (to) => (cpu) => cpu.storeConditional(status, source, to));
    },
  ],
  [
    /^cas(a?)(l?)([bh]?)$/,
    (statement, a, l, size) => {
      const expected = target(statement, widthFor(size));
      const source = register(statement, expected.bits);
      const shape = { bits: SIZES[size] ?? source.bits, order: atomicOrder(a, l, expected), stores: true };
      return accessing(statement, shape, (cell) => (cpu) => cpu.compareAndSwap(expected, source, cell));
    },
  ],
  [/^swp(a?)(l?)([bh]?)$/, (statement, a, l, size) => atomic(statement, 'swap', a, l, size)],
  [
    new RegExp(`^ld${ATOMIC}(a?)(l?)([bh]?)$`),
    (statement, name, a, l, size) => atomic(statement, OPERATIONS[name], a, l, size),
  ],
  [
    new RegExp(`^st${ATOMIC}(l?)([bh]?)$`),
    (statement, name, l, size) => atomic(statement, OPERATIONS[name], '', l, size, false),
  ],
];
