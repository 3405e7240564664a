// The instructions that build values and take them apart.

import { Fault } from '../../isa/faults';
import { MAX_ELEMENTS } from '../../isa/limits';
import { Op, UP_TO_MARK } from '../../isa/opcodes';
import { Setting } from '../../isa/protocol';
import { Kind, MARK } from '../../isa/values';
import { Settings } from '../memory/layout';
import { Words } from '../memory/words';
import { Identities } from '../symmetry/identities';
import { guardCollect } from '../symmetry/order-guards';
import { Duplicate, isTupleOf, makeTuple, sealDict, sealSet, valueAt } from '../values/collections';
import { fail } from '../values/fault';
import { intern, scratch } from '../values/intern';
import { Val, Value } from '../values/value';
import { Instruction } from './code';
import { Thread } from './thread';

/** `op` is `Tuple`, `Set` or `Dict`, whose words alternate between key and value in Harmony and the reverse in CXL. */
export function buildCollection(op: Op, words: Words, count: i32): Value {
  if (op === Op.Tuple) return count > MAX_ELEMENTS ? fail(Fault.TooManyElements) : makeTuple(words, count);
  const start = scratch.length;
  scratch.append(words, count);
  if (op === Op.Set) return sealSet(start);
  if (!Settings.on(Setting.Cxl)) return sealDict(start, Duplicate.KeepGreatest);
  for (let i = start; i < scratch.length; i += 2) scratch.words.from(i).reverse(2);
  return sealDict(start, Duplicate.KeepFirst);
}

export function collect(instruction: Instruction): void {
  let count = instruction.a;
  if (count === UP_TO_MARK) for (count = 0; Thread.peek(count) !== MARK; ) count++;
  const words = Thread.words.from(Thread.length - count);
  if (Identities.exist) guardCollect(instruction, words, count);
  const collection = buildCollection(instruction.op, words, count);
  Thread.length -= instruction.a === UP_TO_MARK ? count + 1 : count;
  Thread.push(collection);
}

export function makeClosure(count: i32): void {
  Thread.push(intern(Kind.Address, Thread.take(count), count));
}

export function split(count: i32): void {
  const tuple = Thread.pop();
  if (!isTupleOf(tuple, count)) fail(Fault.PatternMismatch, tuple, Val.small(count));
  // The elements end up as the operands of an instruction would.
  else for (let i = 0; i < count; i++) Thread.push(valueAt(tuple, Settings.on(Setting.Cxl) ? count - 1 - i : i));
}
