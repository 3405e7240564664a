// The instructions that load and store through addresses.

import { Fault } from '../../isa/faults';
import { Trait } from '../../isa/opcodes';
import { Event, MemoryModel, Setting } from '../../isa/protocol';
import { Kind, Tag, TRUE, UNDEFINED } from '../../isa/values';
import { Settings } from '../memory/layout';
import { Vector } from '../memory/vector';
import { Words } from '../memory/words';
import { failToIndex, tryIndex, tryPath } from '../values/collections';
import { Failure, fail } from '../values/fault';
import { Val, Value } from '../values/value';
import { applyAll } from './calls';
import { writeCell } from './cells';
import { Instruction } from './code';
import { AccessFlag, addressOf, Effects, isReporting, noteAccess, reportAccess } from './effects';
import { bufferStore, drainAll, forwarded } from './store-buffer';
import { Thread } from './thread';

/** The address being accessed: its root, then its keys. */
export let path = changetype<Vector<u32>>(0);

export function attachSharedAccess(): void {
  path = Vector.create<u32>();
}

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

/** Tells the race check of an access to the first `length` words of `path`. */
export function noteRaceAccess(length: i32, isWrite: bool, isAtomic: bool): void {
  if (!Effects.recordsAccesses) return;
  if (Val.word(Settings.get(Setting.SequentialGlobals), Val.payload(path[0])) === TRUE) return;
  noteAccess(path.words, length, (isWrite ? AccessFlag.Write : 0) | (isAtomic ? AccessFlag.Atomic : 0));
}

function isExempt(instruction: Instruction): bool {
  return Thread.atomicDepth > 0 || (instruction.traits & Trait.Sequential) !== 0;
}

/** CXL loads a whole variable and then indexes it. Its keys wait on the stack, and name the cell. */
function reportLoad(length: i32, loaded: Value, waitingKeys: i32): void {
  const pathLength = path.length;
  let value = loaded;
  for (let i = 0; i < waitingKeys && tryIndex(value, Thread.peek(i)); i++) {
    value = tryIndex(value, Thread.peek(i));
    path.push(Thread.peek(i));
  }
  reportAccess(Event.Load, path.words, length + path.length - pathLength, value);
  path.length = pathLength;
}

export function loadThrough(instruction: Instruction): void {
  if (!resolve(Thread.take(instruction.a), instruction.a)) return;
  let value = path[0];
  let used = 1;
  if (Val.hasTag(value, Tag.Global)) {
    value = forwarded(value);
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
    if (instruction.traits & Trait.Visible) noteRaceAccess(used, false, isExempt(instruction));
    if (isReporting()) reportLoad(used, value, instruction.b);
  }
  applyAll(value, path.words.from(used), path.length - used);
}

/** Whether a `Store` goes to the store buffer now. */
export function storesAreBuffered(): bool {
  return Settings.get(Setting.MemoryModel) !== MemoryModel.Sc && Thread.atomicDepth === 0;
}

export function mayChangeState(): bool {
  if (Thread.readOnlyDepth > 0) fail(Fault.ReadOnly);
  return !Failure.raised;
}

/** Stores to `path` in memory, behind all that the thread has buffered. */
export function storeDirectly(value: Value, isAtomic: bool): void {
  if (!mayChangeState()) return;
  drainAll();
  writeCell(Event.Store, path.words, path.length, value);
  noteRaceAccess(path.length, true, isAtomic);
}

export function storeThrough(instruction: Instruction): void {
  const operands = Thread.take(instruction.a + 1);
  const value = operands[instruction.a];
  if (!resolve(operands, instruction.a)) return;
  if (!Val.hasTag(path[0], Tag.Global)) {
    // Storing to a constant is how a pattern checks it.
    const constant = tryPath(path[0], path.words.from(1), path.length - 1);
    if (constant !== value) fail(Fault.StoreToConstant, constant ? constant : path[0], value);
  } else if (!storesAreBuffered()) storeDirectly(value, isExempt(instruction));
  else if (mayChangeState()) {
    bufferStore(path.words, path.length, value);
    noteRaceAccess(path.length, true, isExempt(instruction));
  }
}

/** As `resolve`, for the instructions that need shared memory. */
export function resolveShared(operands: Words, count: i32): bool {
  if (!isSharedAddress(operands[0])) fail(Fault.NotAnAddress, operands[0]);
  return !Failure.raised && resolve(operands, count);
}

export function deleteThrough(instruction: Instruction): void {
  if (resolveShared(Thread.take(instruction.a), instruction.a)) storeDirectly(UNDEFINED, isExempt(instruction));
}

/** The value at `path`, which must exist. */
export function readPath(): Value {
  let value = forwarded(path[0]);
  if (!value) return fail(Fault.UnsetShared, addressOf(path.words, 1));
  for (let i = 1; i < path.length; i++) {
    const inner = tryIndex(value, path[i]);
    if (!inner) return failToIndex(value, path[i]);
    value = inner;
  }
  return value;
}
