import { type Counterparts, counterpartsOf } from '../../isa/counterparts.js';
import { INSTRUCTIONS, spellOperator } from '../../isa/instructions.js';
import { Op } from '../../isa/opcodes.js';
import { type Location, locationOf } from '../frontend/common/source.js';
import type { Formatter } from './formatter.js';
import type { Instruction, Program } from './program.js';

export interface ListedInstruction extends Location {
  address: number;
  text: string;
  sourceLine: string;
  /** For an instruction that states an order: what it stands for. */
  hardware?: Counterparts;
}

/** An instruction as the CXL book prints it. */
export function spellInstruction(instruction: Instruction, formatter: Formatter): string {
  const { op, a, b, c, method, variable, order } = instruction;
  if (op === Op.Nary) return `${b}-ary ${spellOperator(a)}`;
  if (op === Op.Frame)
    return `Frame ${method.name} [${method.parameters.map((name) => `'${name}'`).join(', ')}] ${method.end - 1}`;
  if (op === Op.JumpCond) return `JumpCond ${formatter.format(b)} ${a}`;
  if (op === Op.Dup && a === 1) return 'Dup';
  const operands = INSTRUCTIONS[op].operands.flatMap(([kind], i) => {
    const word = [a, b, c][i];
    return kind === 'hidden' ? [] : kind === 'variable' ? variable : kind === 'value' ? formatter.format(word) : word;
  });
  return [Op[op], ...operands, ...(order ? [`.${order}`] : [])].join(' ');
}

export function listProgram(program: Program, formatter: Formatter): ListedInstruction[] {
  return program.code.map((instruction, address) => {
    const location = locationOf(instruction.at);
    return {
      address,
      text: spellInstruction(instruction, formatter),
      ...location,
      sourceLine: instruction.at.source.line(location.line),
      ...(instruction.order && { hardware: counterpartsOf(instruction.op, instruction.order) }),
    };
  });
}
