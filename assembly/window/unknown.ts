import { Op, Operator, UP_TO_MARK } from '../../isa/opcodes';
import { Setting } from '../../isa/protocol';
import { Kind, MARK, TRUE, UNDEFINED, UNKNOWN } from '../../isa/values';
import { applyAll, isMethod, updateVariable } from '../machine/calls';
import { Instruction } from '../machine/code';
import { Thread } from '../machine/thread';
import { Settings } from '../memory/layout';
import { Record } from '../memory/record';
import { Words } from '../memory/words';
import { tryIndex } from '../values/collections';
import { Val, Value } from '../values/value';

/**
 * Values that depend on an incomplete load. A list or a dictionary with known keys may hold some, so that the arguments
 * of a call do not depend on each other. Anything else that depends on one is `UNKNOWN` as a whole.
 */
export class Unknown {
  /** Whether a thread is looking ahead. */
  static isPossible: bool = false;

  @inline static isIn(value: Value): bool {
    return (
      value === UNKNOWN || ((Val.is(value, Kind.List) || Val.is(value, Kind.Dict)) && Record.at(value).firstNote !== 0)
    );
  }

  static isAmong(words: Words, count: i32, stride: i32 = 1): bool {
    for (let i = 0; i < count; i += stride) if (Unknown.isIn(words[i])) return true;
    return false;
  }

  static annotate(record: Record): void {
    if (record.kind === Kind.List || record.kind === Kind.Dict)
      record.firstNote = <u32>Unknown.isAmong(record.words, record.length);
  }
}

function replaceOperands(count: i32): bool {
  Thread.length -= count;
  Thread.push(UNKNOWN);
  return true;
}

function topWords(count: i32): Words {
  return Thread.words.from(Thread.length - count);
}

function propagateThroughCollection(instruction: Instruction): bool {
  let count = instruction.a;
  if (count === UP_TO_MARK) for (count = 0; Thread.peek(count) !== MARK; ) count++;
  const isDict = instruction.op === Op.Dict;
  const firstKey = isDict && Settings.on(Setting.Cxl) ? 1 : 0;
  if (!Unknown.isAmong(topWords(count).from(firstKey), count - firstKey, isDict ? 2 : 1)) return false;
  return replaceOperands(instruction.a === UP_TO_MARK ? count + 1 : count);
}

function propagateThroughVariable(instruction: Instruction, operands: i32): bool {
  const slot = Thread.slot(instruction.a);
  if (instruction.b === 0 || !Thread.words[slot]) return false;
  const words = Thread.take(operands);
  let inner = Thread.words[slot];
  for (let i = 0; i < instruction.b && inner && inner !== UNKNOWN; i++) {
    if (Unknown.isIn(words[i])) inner = UNKNOWN;
    else if (i < instruction.b - 1) inner = tryIndex(inner, words[i]);
  }
  if (inner === UNKNOWN) Thread.words[slot] = UNKNOWN;
  else updateVariable(instruction.a, words, instruction.b, operands > instruction.b ? words[instruction.b] : UNDEFINED);
  return true;
}

/** Executes an instruction within the thread whose result is unknown. False if the interpreter can take it as it is. */
export function propagate(instruction: Instruction): bool {
  const a = instruction.a;
  switch (instruction.op) {
    case Op.Nary: {
      if (!Unknown.isAmong(topWords(instruction.b), instruction.b)) return false;
      if (a === Operator.If && Thread.peek(1) !== UNKNOWN) return false;
      if (a !== Operator.Index) return replaceOperands(instruction.b);
      const operands = Thread.take(instruction.b);
      applyAll(operands[0], operands.from(1), instruction.b - 1);
      return true;
    }
    case Op.Address:
    case Op.Closure:
      return Unknown.isAmong(topWords(a), a) && replaceOperands(a);
    case Op.Set:
    case Op.Dict:
      return propagateThroughCollection(instruction);
    case Op.Split:
      if (Thread.peek(0) !== UNKNOWN) return false;
      Thread.pop();
      for (let i = 0; i < a; i++) Thread.push(UNKNOWN);
      return true;
    case Op.StoreVar:
      return propagateThroughVariable(instruction, instruction.b + 1);
    case Op.DelVar:
      return propagateThroughVariable(instruction, instruction.b);
    case Op.Assert:
      // It fails when the thread gets there, if it is to.
      Thread.length -= a + 1;
      return true;
  }
  return false;
}

/** Whether an operator has an unknown operand, and so may yet divide by zero, miss a key or meet the wrong type. */
export function mayFailLater(instruction: Instruction): bool {
  const op = instruction.op;
  if (op === Op.Apply) return Unknown.isAmong(topWords(instruction.a + 2), instruction.a + 2) && !isCall(instruction);
  if (op === Op.Assert) return Thread.peek(instruction.a) !== TRUE;
  return op === Op.Nary && instruction.a >= Operator.Add && Unknown.isAmong(topWords(instruction.b), instruction.b);
}

function isCall(instruction: Instruction): bool {
  return isMethod(Thread.firstOperand(instruction.a + 2));
}
