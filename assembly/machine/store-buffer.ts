// The running thread's store buffer. It is one list whatever the memory model, which says where an entry goes
// and which may leave.

import { AccessFlag, BufferedWord, Event, Register, Setting, Tally } from '../../isa/protocol';
import { UNDEFINED } from '../../isa/values';
import { raiseTally, Settings } from '../memory/layout';
import { Words } from '../memory/words';
import { Model } from '../models/model';
import { withPath } from '../values/collections';
import { Failure } from '../values/fault';
import { pushWordsOf, scratch, sealInternal } from '../values/intern';
import { Val, Value } from '../values/value';
import { isWithinReach } from '../window/bound';
import { afterStore, breakOwnLink, extentOf, writeCell } from './cells';
import { addressOf, noteAccess, report } from './effects';
import { Thread } from './thread';
import { World } from './world';

function addressAt(buffer: Value, position: i32): Value {
  return Val.word(Val.word(buffer, position), BufferedWord.Address);
}

function storedAt(buffer: Value, position: i32): Value {
  return Val.word(Val.word(buffer, position), BufferedWord.Value);
}

export function flagsAt(buffer: Value, position: i32): u32 {
  return Val.smallOf(Val.word(Val.word(buffer, position), BufferedWord.Flags));
}

export function variableAt(buffer: Value, position: i32): Value {
  return Val.word(addressAt(buffer, position), 0);
}

export function extentAt(buffer: Value, position: i32): Value {
  const address = addressAt(buffer, position);
  if (!(flagsAt(buffer, position) & AccessFlag.Shifts)) return address;
  return extentOf(Val.words(address), Val.length(address), AccessFlag.Shifts);
}

function sealEntry(address: Value, value: Value, flags: u32): Value {
  const start = scratch.length;
  scratch.push(address);
  scratch.push(value);
  scratch.push(Val.small(flags));
  return sealInternal(start);
}

/** A store can race for as long as it waits. */
export function noteBufferedStores(buffer: Value): void {
  for (let i = 0; i < Val.optionalLength(buffer); i++) {
    const address = addressAt(buffer, i);
    noteAccess(Val.words(address), Val.length(address), flagsAt(buffer, i) | AccessFlag.Buffered);
  }
}

/**
 * In a queue, a store stays behind only while all later ones do. So a queue grows beyond the bound, by stores to cells
 * that it does not have yet. Where stores pass each other, those can simply go first.
 */
export function hasRoomFor(path: Words, count: i32): bool {
  const buffer = Thread.words[Register.Buffer];
  const length = Val.optionalLength(buffer);
  if (Settings.get(Setting.BufferSize) > <u32>length) return true;
  if (Model.storesPass()) return false;
  const address = addressOf(path, count);
  for (let i = 0; i < length; i++) if (addressAt(buffer, i) === address) return false;
  return isWithinReach(length);
}

/** A variable as the thread sees it: memory, with its own buffered stores on top. */
export function forwarded(variable: Value): Value {
  const buffer = Thread.words[Register.Buffer];
  let root = World.get(variable);
  for (let i = 0; i < Val.optionalLength(buffer) && !Failure.raised; i++) {
    const address = addressAt(buffer, i);
    if (Val.word(address, 0) !== variable) continue;
    root = withPath(root, Val.words(address).from(1), Val.length(address) - 1, storedAt(buffer, i));
  }
  return root;
}

export function bufferStore(path: Words, count: i32, value: Value, flags: u32): void {
  // A step cannot wait half way, so within an atomic block the oldest store makes room.
  if (!hasRoomFor(path, count)) {
    raiseTally(Tally.BufferBoundReached);
    drainOne(0);
  }
  // A bad address is the fault of this instruction, not of a later drain.
  afterStore(forwarded(path[0]), path, count, value);
  if (Failure.raised) return;
  const address = addressOf(path, count);
  const entry = sealEntry(address, value, flags);
  const buffer = Thread.words[Register.Buffer];
  const start = scratch.length;
  pushWordsOf(buffer);
  scratch.push(entry);
  const position = Model.positionFor(buffer, path[0], flags);
  for (let i = Val.optionalLength(buffer); i > position; i--) scratch[start + i] = scratch[start + i - 1];
  scratch[start + position] = entry;
  Thread.words[Register.Buffer] = sealInternal(start);
  breakOwnLink(extentOf(path, count, flags));
  report(Event.Buffered, address, value);
}

function commit(buffer: Value, position: i32): void {
  const address = addressAt(buffer, position);
  writeCell(Event.Drained, Val.words(address), Val.length(address), storedAt(buffer, position));
}

/** Keeps later stores behind the one at `position` and all before it. */
function fenceAt(position: i32): void {
  const buffer = Thread.words[Register.Buffer];
  const entry = sealEntry(
    addressAt(buffer, position),
    storedAt(buffer, position),
    flagsAt(buffer, position) | AccessFlag.Fences,
  );
  const start = scratch.length;
  pushWordsOf(buffer);
  scratch[start + position] = entry;
  Thread.words[Register.Buffer] = sealInternal(start);
}

export function fenceBuffer(): void {
  if (Thread.words[Register.Buffer]) fenceAt(Val.length(Thread.words[Register.Buffer]) - 1);
}

export function drainOne(position: i32): void {
  if (position > 0 && flagsAt(Thread.words[Register.Buffer], position) & AccessFlag.Fences) fenceAt(position - 1);
  const buffer = Thread.words[Register.Buffer];
  commit(buffer, position);
  const start = scratch.length;
  for (let i = 0; i < Val.length(buffer); i++) {
    if (i !== position) scratch.push(Val.word(buffer, i));
  }
  Thread.words[Register.Buffer] = sealInternal(start);
}

/** Lets the stores to one variable reach memory, ahead of any others. */
export function drainVariable(variable: Value): void {
  for (let i = 0; i < Val.optionalLength(Thread.words[Register.Buffer]); i++) {
    if (variableAt(Thread.words[Register.Buffer], i) === variable) drainOne(i--);
  }
}

export function drainAll(): void {
  const buffer = Thread.words[Register.Buffer];
  for (let i = 0; i < Val.optionalLength(buffer); i++) commit(buffer, i);
  Thread.words[Register.Buffer] = UNDEFINED;
}
