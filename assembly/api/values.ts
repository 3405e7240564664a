import { Fault } from '../../isa/faults';
import { Op, Operator } from '../../isa/opcodes';
import { Register, Status } from '../../isa/protocol';
import { Kind, UNDEFINED } from '../../isa/values';
import { beginContext, sealContext } from '../machine/context';
import { buildCollection } from '../machine/expressions';
import { internWorld } from '../machine/world';
import { Words } from '../memory/words';
import { Failure } from '../values/fault';
import { integerOf, makeInteger } from '../values/integers';
import { emptyOf, intern, internRecord, measure, pairOf, scratch } from '../values/intern';
import { applyOperator } from '../values/operators';
import { Val, Value } from '../values/value';

export function pushOperand(word: u32): void {
  scratch.push(word);
}

function operands(count: i32): Words {
  Failure.clear();
  return scratch.words.from(scratch.length - count);
}

/** Pops the operands, and returns the result, or `UNDEFINED` after a fault. */
function finish(count: i32, result: Value): Value {
  scratch.length -= count;
  return Failure.raised ? UNDEFINED : result;
}

/** The words must be in the order that the kind requires. */
export function makeRecord(kind: Kind, count: i32): Value {
  const words = operands(count);
  return finish(count, kind === Kind.Internal ? internRecord(kind, words, count, measure) : intern(kind, words, count));
}

export function makeCollection(op: Op, count: i32): Value {
  return finish(count, buildCollection(op, operands(count), count));
}

export function operate(operator: Operator, count: i32): Value {
  return finish(count, applyOperator(operator, operands(count), count));
}

export function makeWorld(count: i32): u32 {
  return finish(count, internWorld(operands(count), count));
}

export function boxInteger(integer: i64): Value {
  Failure.clear();
  return finish(0, makeInteger(integer));
}

export function unboxInteger(value: Value): i64 {
  return integerOf(value);
}

export function recordLength(record: Value): i32 {
  return Val.length(record);
}

export function recordWord(record: Value, index: i32): Value {
  return Val.word(record, index);
}

export function lastFault(): Fault {
  return Failure.fault;
}

export function faultOperand(index: i32): Value {
  return index === 0 ? Failure.first : Failure.second;
}

/** The thread that runs the program's top level, whose code starts at address 0. */
export function initialContext(name: Value, variables: i32): Value {
  const threadLocal = emptyOf(Kind.Dict);
  const fullName = pairOf(name, makeCollection(Op.Tuple, 0));
  const start = beginContext(0, Status.Initialising | Status.Exclusive, 1);
  for (let slot = 0; slot < variables; slot++) scratch.push(UNDEFINED);
  scratch[start + Register.Name] = fullName;
  scratch[start + Register.ThreadLocal] = threadLocal;
  return sealContext(start, 0, false);
}

/** A context that calls the method at `pc`, atomically and without changing anything. */
export function predicateContext(pc: i32): Value {
  const argument = makeCollection(Op.Tuple, 0);
  const start = beginContext(pc, Status.Predicate | Status.Exclusive, 1);
  scratch.push(argument);
  scratch[start + Register.ReadOnlyDepth] = Val.small(1);
  return sealContext(start, 0, false);
}
