// Branches, and the other instructions that read the flags.

import { anyBits, bitOf, differ, same } from '../arithmetic.js';
import { type Processor, type Register, ZERO } from '../risc/processor.js';
import type { Action, InstructionSet, Statement } from '../risc/statement.js';
import { constant, not, type Term } from '../words.js';
import { arithmeticFlags, CONDITION_NAMES, condition, FLAGS } from './flags.js';
import { modified, type Operand, register, target } from './operands.js';

function branch(statement: Statement, truth?: Operand): Action {
  const place = statement.label();
  return (cpu) => cpu.branch(place, truth && (() => truth(cpu)));
}

function changed(cpu: Processor, change: string, source: Register): Term {
  const [{ alu }, word] = [cpu, cpu.read(source)];
  if (change === 'inc') return alu.add(word, constant(1n));
  return change === 'inv' ? alu.not(word) : change === 'neg' ? alu.subtract(constant(0n), word) : word;
}

function select(statement: Statement, change: string): Action {
  const result = target(statement);
  const [yes, no, truth] = [register(statement, result.bits), register(statement, result.bits), condition(statement)];
  return (cpu) =>
    cpu.pick(
      result,
      () => truth(cpu),
      () => cpu.read(yes),
      () => changed(cpu, change, no),
    );
}

/** The aliases that change one register, or zero, if the condition holds. */
function changeIf(statement: Statement, change: string, hasSource: boolean): Action {
  const result = target(statement);
  const source = hasSource ? register(statement, result.bits) : { name: ZERO, bits: result.bits };
  const truth = condition(statement);
  return (cpu) =>
    cpu.pick(
      result,
      () => not(truth(cpu)),
      () => cpu.read(source),
      () => changed(cpu, change, source),
    );
}

export const CONDITIONALS: InstructionSet = [
  [/^b$/, (statement) => branch(statement)],
  [
    new RegExp(`^b\\.?(${CONDITION_NAMES.join('|')})$`),
    (statement, name) => branch(statement, condition(statement, name)),
  ],
  [
    /^cb(n?)z$/,
    (statement, n) => {
      const source = register(statement);
      return branch(statement, (cpu) => (n ? differ : same)(anyBits(cpu.read(source)), 0n));
    },
  ],
  [
    /^tb(n?)z$/,
    (statement, n) => {
      const source = register(statement);
      const bit = statement.natural(source.bits - 1);
      return branch(statement, (cpu) => same(bitOf(cpu.alu.number(cpu.read(source)), bit), n ? 1n : 0n));
    },
  ],
  [
    /^ret$/,
    (statement) => {
      const place = statement.end();
      return (cpu) => cpu.branch(place);
    },
  ],
  [/^cs(el|inc|inv|neg)$/, select],
  [/^c(inc|inv|neg)$/, (statement, change) => changeIf(statement, change, true)],
  [/^cset(m?)$/, (statement, m) => changeIf(statement, m ? 'inv' : 'inc', false)],
  [
    /^ccm([pn])$/,
    (statement, kind) => {
      const a = register(statement);
      const b = modified(statement, a.bits, statement.next('a register or a number'));
      const [otherwise, truth] = [constant(BigInt(statement.natural(15))), condition(statement)];
      statement.writes(FLAGS);
      return (cpu) =>
        cpu.pick(
          FLAGS,
          () => truth(cpu),
          () => arithmeticFlags(cpu.alu, cpu.read(a), b(cpu), a.bits, kind === 'p'),
          () => otherwise,
        );
    },
  ],
];
