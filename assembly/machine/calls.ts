// Calls, returns and variables.

import { Fault } from '../../isa/faults';
import { MAX_CALL_DEPTH } from '../../isa/limits';
import { Op, Trait } from '../../isa/opcodes';
import { FRAME_HEADER, ReturnKind, Setting, Status } from '../../isa/protocol';
import { Kind, NONE, Tag, UNDEFINED, UNKNOWN } from '../../isa/values';
import { Settings } from '../memory/layout';
import { Words } from '../memory/words';
import { Model } from '../models/model';
import { index, isTupleOf, valueAt, withPath } from '../values/collections';
import { Failure, fail } from '../values/fault';
import { intern } from '../values/intern';
import { Val, Value } from '../values/value';
import { resolveCallee } from '../window/guesses';
import { Look } from '../window/look';
import { Unknown } from '../window/unknown';
import { Instruction, targetOf } from './code';
import { ReturnWord } from './context';
import { Thread } from './thread';

export function isMethod(value: Value): bool {
  return Val.hasTag(value, Tag.Pc) && Instruction.at(targetOf(value)).op === Op.Frame;
}

/** The running thread's number of frames, or -1 until a stack is long enough for it to matter. */
let callDepth = -1;

export function forgetCallDepth(): void {
  callDepth = -1;
}

function countCall(): void {
  if (callDepth < 0) {
    if (Thread.length < MAX_CALL_DEPTH) return;
    callDepth = 0;
    for (let frame = Thread.frame; frame; frame = ReturnWord.callerOf(Thread.words, frame)) callDepth++;
  }
  // The thread's first frame is no call.
  if (callDepth++ > MAX_CALL_DEPTH) fail(Fault.TooManyCalls);
}

export function call(method: Value, argument: Value, kind: ReturnKind): void {
  countCall();
  Thread.push(ReturnWord.of(Thread.pc, kind));
  Thread.push(Val.small(Thread.frame));
  Thread.frame = Thread.length;
  Thread.push(argument);
  Thread.pc = targetOf(method);
}

function isTupleLike(value: Value): bool {
  return Val.is(value, Settings.on(Setting.Cxl) ? Kind.Dict : Kind.List);
}

/** Applies a value to one key after another, and pushes the result or calls the method that will. */
export function applyAll(applied: Value, keys: Words, count: i32): void {
  let value = applied;
  for (let i = 0; i < count && !Failure.raised; i++) {
    const key = keys[i];
    if (Model.hasWindow) value = resolveCallee(value, i === count - 1);
    if (isMethod(value)) {
      const rest = count - i - 1;
      if (rest > 0) Thread.push(intern(Kind.List, keys.from(i + 1), rest));
      call(value, key, rest > 0 ? ReturnKind.CallThenApply : ReturnKind.Call);
      return;
    }
    if (value === UNKNOWN && Model.hasOldRules && isTupleLike(key)) Look.stop();
    const isUnknown = Unknown.isPossible && (value === UNKNOWN || Unknown.isIn(key));
    value = isUnknown ? UNKNOWN : index(value, keys.from(i), count - i);
  }
  Thread.push(value);
}

/** A pattern is a slot number, a list of patterns, or `None` for a value that is not kept. */
export function bind(pattern: Value, value: Value): void {
  if (Val.isSmall(pattern)) Thread.words[Thread.slot(Val.smallOf(pattern))] = value;
  else if (pattern === NONE) return;
  else if (value === UNKNOWN) for (let i = 0; i < Val.length(pattern); i++) bind(Val.word(pattern, i), UNKNOWN);
  else if (!isTupleOf(value, Val.length(pattern))) fail(Fault.PatternMismatch, value, Val.small(Val.length(pattern)));
  else for (let i = 0; i < Val.length(pattern); i++) bind(Val.word(pattern, i), valueAt(value, i));
}

/** The result is the first variable of every frame. */
export function enterFrame(variables: i32, parameters: Value, initialResult: Value): void {
  const argument = Thread.pop();
  Thread.push(initialResult);
  for (let slot = 1; slot < variables; slot++) Thread.push(UNDEFINED);
  bind(parameters, argument);
}

export function returnKind(): ReturnKind {
  return ReturnWord.kind(ReturnWord.inFrame(Thread.words, Thread.frame));
}

/** Returns to the caller. The thread's end is the interpreter's business. */
export function leaveFrame(): void {
  const frame = Thread.frame;
  const result = Thread.words[frame];
  const word = ReturnWord.inFrame(Thread.words, frame);
  if (!result) {
    fail(Fault.NoResult);
    return;
  }
  if (callDepth > 0) callDepth--;
  Thread.frame = ReturnWord.callerOf(Thread.words, frame);
  Thread.length = frame - FRAME_HEADER;
  Thread.pc = ReturnWord.pc(word);
  if (ReturnWord.kind(word) === ReturnKind.Call) Thread.push(result);
  else if (ReturnWord.kind(word) === ReturnKind.Interrupt) Thread.status &= ~Status.InterruptsOff;
  else {
    const rest = Thread.pop();
    applyAll(result, Val.words(rest), Val.length(rest));
  }
}

export function pushVariable(instruction: Instruction): void {
  const value = Thread.words[Thread.slot(instruction.a)];
  if (!value) Thread.push(instruction.traits & Trait.MessageOnly ? NONE : fail(Fault.UnsetLocal));
  else if (instruction.b === 0) Thread.push(value);
  else applyAll(value, Thread.take(instruction.b), instruction.b);
}

/** Stores at a path of keys in a variable, or deletes if `value` is `UNDEFINED`. */
export function updateVariable(slot: i32, keys: Words, count: i32, value: Value): void {
  const root = Thread.words[Thread.slot(slot)];
  Thread.words[Thread.slot(slot)] = count > 0 && !root ? fail(Fault.UnsetLocal) : withPath(root, keys, count, value);
}
