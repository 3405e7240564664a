// The interlock instructions. Each waits for the stores that it orders, then reads and writes one cell as one action.

import { Fault } from '../../isa/faults';
import { Op, Operator } from '../../isa/opcodes';
import { Event, Register } from '../../isa/protocol';
import { FALSE, TRUE, UNDEFINED } from '../../isa/values';
import { Words } from '../memory/words';
import { Model } from '../models/model';
import { areEqual } from '../symmetry/clashes';
import { Identity } from '../symmetry/identities';
import { guardedBinary } from '../symmetry/operators';
import { Failure, fail } from '../values/fault';
import { isInteger } from '../values/integers';
import { Val, Value } from '../values/value';
import { noteIncrement } from '../window/counters';
import { retireInterlock } from '../window/retire';
import { Instruction } from './code';
import { report } from './effects';
import { mayChangeState, noteLoad, path, readPath, resolveShared, storePastBuffer } from './shared-access';
import { Sizes } from './sizes';
import { Thread } from './thread';

function add(value: Value, amount: Value): Value {
  if (!isInteger(Identity.plain(value)) || !isInteger(Identity.plain(amount)))
    return fail(Fault.WrongTypes, value, amount);
  return guardedBinary(Operator.Add, value, amount);
}

/** What the instruction stores over `old`, or `UNDEFINED` if it stores nothing. */
export function replacement(op: Op, old: Value, operands: Words): Value {
  switch (op) {
    case Op.TestAndSet:
      return TRUE;
    case Op.FetchAndIncrement:
      return guardedBinary(Operator.Remainder, add(old, Val.small(1)), operands[1]);
    case Op.FetchAndAdd:
      return add(old, operands[1]);
    case Op.CompareAndSwap:
      return areEqual(old, operands[1]) ? operands[2] : UNDEFINED;
  }
  return operands[1];
}

/** Whether the result is a Boolean that says if the instruction stored, and not the old value. */
export function yieldsSuccess(instruction: Instruction): bool {
  return instruction.op === Op.StoreConditional || (instruction.op === Op.CompareAndSwap && !instruction.b);
}

function storeInterlocked(value: Value): void {
  if (Sizes.matter) Sizes.noteStore(path.words, path.length, value, true);
  storePastBuffer(value, true);
}

/** The first operand is the address. */
export function interlock(instruction: Instruction): void {
  if (Thread.words[Register.Window] && retireInterlock(instruction)) return;
  const op = instruction.op;
  const count = instruction.a;
  const operands = Thread.take(count);
  const address = operands[0];
  if (!resolveShared(operands, 1) || (op !== Op.LoadLinked && !mayChangeState())) return;
  Model.prepareInterlock(instruction.c, address);
  if (op === Op.StoreConditional) {
    // A third operand is the choice of whether to fail spuriously.
    const linked = areEqual(Thread.words[Register.Link], address) && (count < 3 || operands[2] === FALSE);
    Thread.words[Register.Link] = UNDEFINED;
    if (linked) storeInterlocked(operands[1]);
    else report(Event.Claim, address);
    Thread.push(Val.bool(linked));
    return;
  }

  const old = readPath();
  if (Failure.raised) return;
  if (op !== Op.LoadLinked) report(Event.Claim, address);
  report(Event.Load, address, old);
  noteLoad(path.length, old, true);
  if (Sizes.matter) Sizes.noteLoad(path.words, path.length, old, true);
  if (op === Op.LoadLinked) {
    Thread.words[Register.Link] = address;
    Thread.push(old);
    return;
  }
  const stored = replacement(op, old, operands);
  if (stored) storeInterlocked(stored);
  if (op === Op.FetchAndIncrement) noteIncrement(address, stored, operands[1]);
  Thread.push(yieldsSuccess(instruction) ? Val.bool(stored !== UNDEFINED) : old);
}
