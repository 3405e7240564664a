// The interlock instructions. Each drains the store buffer, then reads and writes one cell as one action.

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
import { report } from './effects';
import { mayChangeState, noteLoad, path, readPath, resolveShared, storeDirectly } from './shared-access';
import { Thread } from './thread';

function add(value: Value, amount: Value): Value {
  if (!isInteger(Identity.plain(value)) || !isInteger(Identity.plain(amount)))
    return fail(Fault.WrongTypes, value, amount);
  return guardedBinary(Operator.Add, value, amount);
}

/** What the instruction stores over `old`, or `UNDEFINED` if it stores nothing. */
function replacement(op: Op, old: Value, operands: Words): Value {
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

/** `count` is the number of operands, of which the first is the address. */
export function interlock(op: Op, count: i32): void {
  const operands = Thread.take(count);
  const address = operands[0];
  if (!resolveShared(operands, 1) || (op !== Op.LoadLinked && !mayChangeState())) return;
  Model.fence();
  if (op === Op.StoreConditional) {
    // A third operand is the choice of whether to fail spuriously.
    const linked = areEqual(Thread.words[Register.Link], address) && (count < 3 || operands[2] === FALSE);
    Thread.words[Register.Link] = UNDEFINED;
    if (linked) storeDirectly(operands[1], true);
    else report(Event.Claim, address);
    Thread.push(Val.bool(linked));
    return;
  }

  const old = readPath();
  if (Failure.raised) return;
  if (op !== Op.LoadLinked) report(Event.Claim, address);
  report(Event.Load, address, old);
  noteLoad(path.length, old, true);
  if (op === Op.LoadLinked) {
    Thread.words[Register.Link] = address;
    Thread.push(old);
    return;
  }
  const stored = replacement(op, old, operands);
  if (stored) storeDirectly(stored, true);
  Thread.push(op === Op.CompareAndSwap ? Val.bool(stored !== UNDEFINED) : old);
}
