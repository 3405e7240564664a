// The thread itself comes to an instruction for which its window has an item. The functions for accesses return whether
// that was complete already; if not, the interpreter executes the instruction as it would under SC.

import { Fault } from '../../isa/faults';
import { Op, Trait } from '../../isa/opcodes';
import { Register } from '../../isa/protocol';
import { MARK, UNDEFINED } from '../../isa/values';
import { ItemFlag } from '../../isa/window';
import { breakOwnLink } from '../machine/cells';
import { Instruction } from '../machine/code';
import { addressOf, Effects } from '../machine/effects';
import { yieldsSuccess } from '../machine/interlock';
import { isSharedAddress, path, readPath } from '../machine/shared-access';
import { Thread } from '../machine/thread';
import { Failure, fail } from '../values/fault';
import { scratch, sealInternal } from '../values/intern';
import { Val, Value } from '../values/value';
import { applyTo, Item, isPendingAccess, loadsCallee, observedAt, takeLoadPath } from './items';
import { noteIfOverwritten } from './races';

function first(): Item {
  return Item.of(Thread.words[Register.Window], 0);
}

function dropFirst(): Item {
  const window = Thread.words[Register.Window];
  const start = scratch.length;
  scratch.append(Val.words(window).from(1), Val.length(window) - 1);
  Thread.words[Register.Window] = sealInternal(start);
  return Item.of(window, 0);
}

function isNext(): bool {
  return Thread.words[Register.Window] !== 0 && first().pc === Effects.pc;
}

/** Whether the next instruction or atomic block with an item is complete, so that nobody could tell a rest before it. */
export function isNextComplete(): bool {
  const window = Thread.words[Register.Window];
  for (let i = 0; i < Val.length(window) && (i === 0 || Item.of(window, i).has(ItemFlag.Joined)); i++) {
    if (isPendingAccess(Item.of(window, i).flags) || Item.of(window, i).has(ItemFlag.Interrupt)) return false;
  }
  return true;
}

function pushLoaded(value: Value, argument: Value): void {
  Thread.push(value && value !== MARK ? value : fail(Fault.LoadedTooEarly, addressOf(path.words, path.length)));
  if (argument && !Failure.raised) applyTo(argument);
}

/** Takes a load's operands into `path`. Returns the last one if that is the argument of a call. */
function takeOperands(instruction: Instruction): Value {
  const argument = loadsCallee(instruction) ? Thread.pop() : UNDEFINED;
  takeLoadPath(instruction, argument ? instruction.a - 1 : instruction.a);
  return argument;
}

function retireObservation(instruction: Instruction): bool {
  if (!first().value || !isWindowLoad(instruction, instruction.a)) return false;
  const argument = takeOperands(instruction);
  const observed = observedAt(first().value, addressOf(path.words, path.length));
  pushLoaded(observed ? observed : readPath(), argument);
  return true;
}

export function retireLoad(instruction: Instruction): bool {
  if (first().has(ItemFlag.Assertion)) return Thread.atomicDepth > 0 && retireObservation(instruction);
  if (!isNext() || !isWindowLoad(instruction, instruction.a)) return false;
  const item = dropFirst();
  if (!item.has(ItemFlag.Done)) return false;
  noteIfOverwritten(item);
  pushLoaded(item.value, takeOperands(instruction));
  return true;
}

/** For a store or a deletion, with `count` operands. */
export function retireStore(count: i32): bool {
  if (!isNext() || !isSharedAddress(Thread.firstOperand(count))) return false;
  const item = dropFirst();
  if (!item.has(ItemFlag.Done)) return false;
  Thread.length -= count;
  breakOwnLink(item.address);
  return true;
}

export function retireInterlock(instruction: Instruction): bool {
  if (!isNext()) return false;
  const op = instruction.op;
  const item = dropFirst();
  const write = op === Op.LoadLinked || op === Op.StoreConditional ? item : dropFirst();
  if (!write.has(ItemFlag.Done)) return false;
  noteIfOverwritten(item);
  Thread.length -= instruction.a;
  if (op === Op.LoadLinked) Thread.words[Register.Link] = item.has(ItemFlag.Stale) ? UNDEFINED : item.address;
  else if (op === Op.StoreConditional) Thread.words[Register.Link] = UNDEFINED;
  else if (!write.has(ItemFlag.Void)) breakOwnLink(item.address);
  Thread.push(yieldsSuccess(instruction) ? Val.bool(!write.has(ItemFlag.Void)) : item.value);
  return true;
}

export function retireOutput(): bool {
  return isNext() && dropFirst().has(ItemFlag.Done);
}

/** Whether a look ahead has decided that the thread is interrupted here. */
export function retireInterrupt(): bool {
  if (!isNext() || !first().has(ItemFlag.Interrupt)) return false;
  dropFirst();
  return true;
}

/** For a thread that is at an assertion: see `assertions.ts`. */
export function skipAssertion(): void {
  dropFirst();
  Thread.pc = Instruction.at(Thread.pc).c;
}

/** The option that was chosen, or `UNDEFINED`. */
export function retireChoice(): Value {
  return isNext() ? dropFirst().value : UNDEFINED;
}

/** Call at the end of an outermost atomic block. */
export function retireBlock(): void {
  if (first().has(ItemFlag.Assertion) && Instruction.at(first().pc).c === Thread.pc) dropFirst();
}

/** Whether a load takes part in the window: it is from shared memory that can change. */
export function isWindowLoad(instruction: Instruction, operands: i32): bool {
  return !(instruction.traits & Trait.Foldable) && isSharedAddress(Thread.firstOperand(operands));
}
