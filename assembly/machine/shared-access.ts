// The instructions that load and store through addresses.

import { Fault } from '../../isa/faults';
import { Op, Trait } from '../../isa/opcodes';
import { Ordering } from '../../isa/orders';
import { AccessFlag, Event, Register, Status } from '../../isa/protocol';
import { Kind, Tag, UNDEFINED } from '../../isa/values';
import { onAttach } from '../memory/attach';
import { Vector } from '../memory/vector';
import { Words } from '../memory/words';
import { Model } from '../models/model';
import { areEqual } from '../symmetry/clashes';
import { failToIndex, isCollection, tryIndex, tryPath } from '../values/collections';
import { Failure, fail } from '../values/fault';
import { kindOf, Val, Value } from '../values/value';
import { retireLoad, retireStore } from '../window/retire';
import { applyAll } from './calls';
import { flagsOfStore, writeCell } from './cells';
import { Instruction } from './code';
import { addressOf, Effects, isReporting, mayRace, noteAccess, reportAccess } from './effects';
import { Sizes } from './sizes';
import { bufferStore, hasRoomFor } from './store-buffer';
import { Thread } from './thread';

/** The address being accessed: its root, then its keys. */
export let path = changetype<Vector<u32>>(0);

onAttach((): void => {
  path = Vector.create<u32>();
});

/** Whether an address leads into shared memory, and not to a constant or a delayed call. */
export function isSharedAddress(value: Value): bool {
  return Val.is(value, Kind.Address) && Val.hasTag(Val.word(value, 0), Tag.Global);
}

/** Fills `path` from an address and further keys. */
export function resolve(operands: Words, count: i32): bool {
  if (!Val.is(operands[0], Kind.Address)) {
    fail(Fault.NotAnAddress, operands[0]);
    return false;
  }
  path.clear();
  path.append(Val.words(operands[0]), Val.length(operands[0]));
  path.append(operands.from(1), count - 1);
  return true;
}

/** Tells the race check that the first `length` words of `path` lead to a cell from which `loaded` is loaded. */
export function noteLoad(length: i32, loaded: Value, isAtomic: bool): void {
  if (!Effects.recordsAccesses) return;
  const whole = isCollection(kindOf(loaded)) ? AccessFlag.Whole : 0;
  noteAccess(path.words, length, whole | (isAtomic ? AccessFlag.Atomic : 0));
}

/** Tells the race check of a store to `path` that is about to be made, and returns its `AccessFlag`s. */
function noteStore(value: Value, isAtomic: bool): u32 {
  const flags = flagsOfStore(Model.load(path[0]), path.words, path.length, value) | (isAtomic ? AccessFlag.Atomic : 0);
  if (Effects.recordsAccesses) noteAccess(path.words, path.length, flags);
  return flags;
}

function isExempt(instruction: Instruction): bool {
  return Thread.atomicDepth > 0 || (instruction.traits & Trait.Sequential) !== 0;
}

/** CXL loads a whole variable and then indexes it. Its keys wait on the stack, and name the cell. */
function reportLoad(instruction: Instruction, length: i32, loaded: Value): void {
  const waitingKeys = instruction.b;
  const pathLength = path.length;
  let value = loaded;
  for (let i = 0; i < waitingKeys && tryIndex(value, Thread.peek(i)); i++) {
    value = tryIndex(value, Thread.peek(i));
    path.push(Thread.peek(i));
  }
  const count = length + path.length - pathLength;
  reportAccess(Event.Load, path.words, count, value);
  if (Sizes.matter) Sizes.noteLoad(path.words, count, value, isExempt(instruction));
  path.length = pathLength;
}

export function loadThrough(instruction: Instruction): void {
  if (!Thread.words[Register.Window] || !retireLoad(instruction)) loadFromMemory(instruction, instruction.a);
}

/** `count` is the number of operands. */
export function loadFromMemory(instruction: Instruction, count: i32): void {
  if (!resolve(Thread.take(count), count)) return;
  let value = path[0];
  let used = 1;
  if (Val.hasTag(value, Tag.Global)) {
    value = Model.load(value);
    if (!value) {
      fail(Fault.UnsetShared, addressOf(path.words, 1));
      return;
    }
    // The cell ends where the keys stop indexing: the rest are the arguments of a call, or a fault.
    for (; used < path.length; used++) {
      const inner = tryIndex(value, path[used]);
      if (!inner) break;
      value = inner;
    }
    if (instruction.traits & Trait.Visible) noteLoad(used, value, isExempt(instruction));
    if (isReporting() || Sizes.matter) reportLoad(instruction, used, value);
  }
  applyAll(value, path.words.from(used), path.length - used);
}

/** Whether a `Store` or `Del` goes to the store buffer now. */
function isBuffered(instruction: Instruction): bool {
  if (!Model.delaysStores() || instruction.traits & Trait.Fenced) return false;
  return Thread.atomicDepth === 0 || (Thread.status & Status.BuffersStores) !== 0;
}

/** Whether the thread's next instruction would add to a store buffer that has no room for it. */
export function mustWaitForRoom(): bool {
  const instruction = Instruction.at(Thread.pc);
  if ((instruction.op !== Op.Store && instruction.op !== Op.Del) || !isBuffered(instruction)) return false;
  const count = instruction.op === Op.Store ? instruction.a + 1 : instruction.a;
  const root = Thread.firstOperand(count);
  if (!isSharedAddress(root)) return false;
  path.clear();
  path.append(Val.words(root), Val.length(root));
  for (let i = 1; i < instruction.a; i++) path.push(Thread.operand(count, i));
  return !hasRoomFor(path.words, path.length);
}

export function mayChangeState(): bool {
  if (Thread.readOnlyDepth > 0) fail(Fault.ReadOnly);
  return !Failure.raised;
}

/** Stores to `path` in memory, behind all that the thread has buffered. */
export function storeDirectly(value: Value, isAtomic: bool): void {
  if (mayChangeState() && !(Thread.status & Status.Ghostly)) Model.fence();
  storePastBuffer(value, isAtomic);
}

export function storePastBuffer(value: Value, isAtomic: bool): void {
  if (!mayChangeState()) return;
  if (Effects.recordsAccesses) noteStore(value, isAtomic);
  if (!isAtomic && Model.hasWindow && mayRace(path[0]) && !(Thread.status & Status.Initialising))
    Effects.plainlyWritten.push(addressOf(path.words, path.length));
  writeCell(Event.Store, path.words, path.length, value);
}

/** Stores to `path`, or deletes it if `value` is `UNDEFINED`. */
function storeShared(instruction: Instruction, value: Value): void {
  const isAtomic = isExempt(instruction);
  if (Sizes.matter) Sizes.noteStore(path.words, path.length, value, isAtomic);
  if (!isBuffered(instruction)) storeDirectly(value, isAtomic);
  else if (mayChangeState()) {
    // Only the race check asks whether a store is atomic, so without that it must not tell states apart.
    const flags = noteStore(value, isAtomic) | (instruction.c & Ordering.Release ? AccessFlag.Releases : 0);
    bufferStore(path.words, path.length, value, mayRace(path[0]) ? flags : flags & ~AccessFlag.Atomic);
  }
}

export function storeThrough(instruction: Instruction): void {
  if (Thread.words[Register.Window] && retireStore(instruction.a + 1)) return;
  const operands = Thread.take(instruction.a + 1);
  const value = operands[instruction.a];
  if (!resolve(operands, instruction.a)) return;
  if (!Val.hasTag(path[0], Tag.Global)) {
    // Storing to a constant is how a pattern checks it.
    const constant = tryPath(path[0], path.words.from(1), path.length - 1);
    if (!areEqual(constant, value)) fail(Fault.StoreToConstant, constant ? constant : path[0], value);
  } else storeShared(instruction, value);
}

/** As `resolve`, for the instructions that need shared memory. */
export function resolveShared(operands: Words, count: i32): bool {
  if (!isSharedAddress(operands[0])) fail(Fault.NotAnAddress, operands[0]);
  return !Failure.raised && resolve(operands, count);
}

export function deleteThrough(instruction: Instruction): void {
  if (Thread.words[Register.Window] && retireStore(instruction.a)) return;
  if (resolveShared(Thread.take(instruction.a), instruction.a)) storeShared(instruction, UNDEFINED);
}

/** The value at `path`, which must exist. */
export function readPath(): Value {
  let value = Model.load(path[0]);
  if (!value) return fail(Fault.UnsetShared, addressOf(path.words, 1));
  for (let i = 1; i < path.length; i++) {
    const inner = tryIndex(value, path[i]);
    if (!inner) return failToIndex(value, path[i]);
    value = inner;
  }
  return value;
}
