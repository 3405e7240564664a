// The running thread's store buffer, under TSO and PSO (Owens, Sarkar and Sewell, "A better x86 memory
// model: x86-TSO", 2009). It is one list for both; they differ in which entries may drain next.

import { AccessFlag, BufferedWord, Event, MemoryModel, Register, Setting, Tally } from '../../isa/protocol';
import { UNDEFINED } from '../../isa/values';
import { raiseTally, Settings } from '../memory/layout';
import { Words } from '../memory/words';
import { withPath } from '../values/collections';
import { Failure } from '../values/fault';
import { pushWordsOf, scratch, sealInternal } from '../values/intern';
import { compare } from '../values/order';
import { Val, Value } from '../values/value';
import { afterStore, breakOwnLink, extentOf, overlaps, writeCell } from './cells';
import { addressOf, noteAccess, report } from './effects';
import { Thread } from './thread';
import { World } from './world';

function addressAt(buffer: Value, position: i32): Value {
  return Val.word(Val.word(buffer, position), BufferedWord.Address);
}

function storedAt(buffer: Value, position: i32): Value {
  return Val.word(Val.word(buffer, position), BufferedWord.Value);
}

function flagsAt(buffer: Value, position: i32): u32 {
  return Val.smallOf(Val.word(Val.word(buffer, position), BufferedWord.Flags));
}

function extentAt(buffer: Value, position: i32): Value {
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

export function bufferIsFull(): bool {
  return <u32>Val.optionalLength(Thread.words[Register.Buffer]) >= Settings.get(Setting.BufferSize);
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
  if (bufferIsFull()) {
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

  // Under PSO the order of stores to different variables is immaterial, so sorting them merges states.
  // Fairness is about the oldest store, so numbered threads keep the order.
  if (Settings.get(Setting.MemoryModel) === MemoryModel.Pso && !Settings.on(Setting.NumberThreads)) {
    for (
      let i = Val.optionalLength(buffer);
      i > 0 && compare(Val.word(addressAt(buffer, i - 1), 0), path[0]) > 0;
      i--
    ) {
      scratch[start + i] = scratch[start + i - 1];
      scratch[start + i - 1] = entry;
    }
  }
  Thread.words[Register.Buffer] = sealInternal(start);
  breakOwnLink(extentOf(path, count, flags));
  report(Event.Buffered, address, value);
}

/** Whether the memory model lets this entry reach memory next. */
export function mayDrain(buffer: Value, position: i32): bool {
  if (position > 0 && Settings.get(Setting.MemoryModel) !== MemoryModel.Pso) return false;
  for (let i = 0; i < position; i++) {
    if (overlaps(extentAt(buffer, i), extentAt(buffer, position))) return false;
  }
  return true;
}

function commit(buffer: Value, position: i32): void {
  const address = addressAt(buffer, position);
  writeCell(Event.Drained, Val.words(address), Val.length(address), storedAt(buffer, position));
}

export function drainOne(position: i32): void {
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
    if (Val.word(addressAt(Thread.words[Register.Buffer], i), 0) === variable) drainOne(i--);
  }
}

export function drainAll(): void {
  const buffer = Thread.words[Register.Buffer];
  for (let i = 0; i < Val.optionalLength(buffer); i++) commit(buffer, i);
  Thread.words[Register.Buffer] = UNDEFINED;
}
