// Starting, stopping, resuming and interrupting threads.

import { Fault } from '../../isa/faults';
import { MAX_THREADS, MAX_VALUE_DEPTH } from '../../isa/limits';
import { SpawnFlag } from '../../isa/opcodes';
import { Event, Manner, Register, ReturnKind, Setting, Status } from '../../isa/protocol';
import { Kind, NONE, Tag, UNDEFINED } from '../../isa/values';
import { Settings } from '../memory/layout';
import { Model } from '../models/model';
import { makeTuple, sizeOf, tryPath } from '../values/collections';
import { Failure, fail } from '../values/fault';
import { emptyOf, internalPair, pairOf, scratch } from '../values/intern';
import { pushUnfolded } from '../values/segments';
import { Val, Value } from '../values/value';
import { call, isMethod } from './calls';
import { Instruction, targetOf } from './code';
import { Badge, beginContext, Context, sealContext } from './context';
import { Effects, report } from './effects';
import { Call } from './observers';
import { Request } from './request';
import { isSharedAddress, mayChangeState, path, readPath, resolveShared, storeDirectly } from './shared-access';
import { capture, dropDeadVariables, Thread } from './thread';

/** New threads go to the two halves of a state in turn. */
let lastWentRight = false;

/** The [method, argument] that an address such as `?f(x)` stands for. */
function callOf(address: Value): Value {
  if (!Val.is(address, Kind.Address) || Val.length(address) < 2) return fail(Fault.NotACall, address);
  const words = Val.words(address);
  const root = Val.hasTag(words[0], Tag.Global) ? Model.load(words[0]) : words[0];
  const method = tryPath(root, words.from(1), Val.length(address) - 2);
  return isMethod(method) ? pairOf(method, words[Val.length(address) - 1]) : fail(Fault.NotACall, address);
}

/** `stopped` is the context that the new one replaces in the bag, if that is there. */
function start(context: Value, stopped: Value): void {
  // A new thread sees all that its parent has stored.
  Model.fence();
  Effects.started.push(internalPair(context, stopped));
  report(Event.Start, context);
  if (Effects.started.length > MAX_THREADS) fail(Fault.TooManyThreads);
}

/** CXL's operands are the method, its argument and the tag; Harmony's, the call and the initial `this`. */
export function spawn(instruction: Instruction): void {
  const isCxl = Settings.on(Setting.Cxl);
  const operands = Thread.take(instruction.a);
  if (isCxl && !isMethod(operands[0])) fail(Fault.NotACall, operands[0]);
  const entry = isCxl ? pairOf(operands[0], operands[1]) : callOf(operands[0]);
  if (!mayChangeState()) return;
  const method = Val.word(entry, Call.Method);
  const name = isCxl ? pairOf(method, operands[2]) : entry;
  const threadLocal = isCxl ? UNDEFINED : instruction.a > 1 ? operands[1] : emptyOf(Kind.Dict);

  const base = beginContext(targetOf(method), instruction.b & SpawnFlag.Eternal ? Status.Eternal : 0, 0);
  scratch.push(Val.word(entry, Call.Argument));
  scratch[base + Register.ThreadLocal] = threadLocal;
  if (!Request.asks(Manner.DropsName)) scratch[base + Register.Name] = name;
  // This is the first number to try: the thread gets its own when it joins the bag.
  if (Settings.on(Setting.NumberThreads)) {
    scratch[base + Register.Ident] = Val.small(instruction.b & SpawnFlag.Helper ? -1 : 0);
  }
  lastWentRight = !lastWentRight;
  start(sealContext(base, Thread.origin.age + 1, lastWentRight), UNDEFINED);
}

/** The thread at a stop. A program can compare it, so it is the same whatever the reductions. */
function captureStopped(): Value {
  const status = Thread.status;
  const buffer = Thread.words[Register.Buffer];
  dropDeadVariables();
  // A context that is only a value has no stores on their way, and no link that a store could break.
  Thread.words[Register.Buffer] = Thread.words[Register.Link] = UNDEFINED;
  Thread.status = (status & ~(Status.Exclusive | Status.Initialising | Status.LeftWatched)) | Status.Stopped;
  const context = capture();
  Thread.status = status;
  Thread.words[Register.Buffer] = buffer;
  return context;
}

/** The thread as a value. */
function continuation(): Value {
  const context = captureStopped();
  return <i32>Context.of(context).depth > MAX_VALUE_DEPTH ? fail(Fault.TooDeep) : context;
}

export function save(): void {
  const value = Thread.pop();
  Thread.push(pairOf(value, continuation()));
}

function isNowhere(value: Value): bool {
  return value === NONE || value === makeTuple(scratch.words, 0);
}

/** A thread that stops for ever has ended. But within a place that is watched it has not left, so it stays there. */
function stopForEver(): Value {
  const status = Thread.status;
  if (status & Status.Initialising) return 0;
  Thread.status |= Status.Eternal;
  const context = Context.of(captureStopped());
  Thread.status = status;
  if (!context.place && !(context.badges & Badge.Waiting)) return 0;
  Model.fence();
  return context.handle;
}

/** Returns the stopped context, or 0 if the thread has ended. `instruction.b` marks the older `stop lvalue`. */
export function stop(instruction: Instruction): Value {
  const operands = Thread.take(instruction.a);
  const isCxl = Settings.on(Setting.Cxl);
  if (!mayChangeState()) return 0;
  if (!isCxl && instruction.a === 1 && isNowhere(operands[0])) return stopForEver();
  if (!resolveShared(operands, instruction.a)) return 0;
  if (instruction.b) {
    // Today's `stop p` stops at the address in `p`; only a cell that holds none is itself the place.
    const held = tryPath(Model.load(path[0]), path.words.from(1), path.length - 1);
    if (held === NONE) return stopForEver();
    if (isSharedAddress(held)) {
      path.clear();
      path.append(Val.words(held), Val.length(held));
    }
  }
  if (isCxl) {
    const list = readPath();
    if (!Val.is(list, Kind.Dict)) return fail(Fault.WrongTypes, list);
    path.push(Val.small(sizeOf(list)));
  }
  const context = continuation();
  storeDirectly(context, Thread.atomicDepth > 0);
  return context;
}

/** A stopped thread as it goes on, with the value that its `stop` yields. */
export function resumedContext(handle: Value, value: Value): Value {
  const stopped = Context.of(handle);
  const base = scratch.length;
  pushUnfolded(scratch, stopped.words, stopped.length);
  scratch.push(value);
  scratch[base + Register.Status] = Val.small(Val.smallOf(stopped.words[Register.Status]) & ~Status.Stopped);
  return sealContext(base, stopped.age + 1, stopped.isRight);
}

export function go(): void {
  const operands = Thread.take(2);
  if (!Val.is(operands[0], Kind.Context)) fail(Fault.NotAContext, operands[0]);
  if (mayChangeState()) start(resumedContext(operands[0], operands[1]), operands[0]);
}

export function setTrap(): void {
  const handler = callOf(Thread.pop());
  if (!Failure.raised) Thread.words[Register.Trap] = handler;
}

export function setInterruptLevel(): void {
  const level = Thread.pop();
  if (!Val.isBool(level)) fail(Fault.NotBoolean, level);
  Thread.push(Val.bool((Thread.status & Status.InterruptsOff) !== 0));
  Thread.status =
    level === Val.bool(true) ? Thread.status | Status.InterruptsOff : Thread.status & ~Status.InterruptsOff;
}

export function takeInterrupt(): void {
  const handler = Thread.words[Register.Trap];
  Thread.words[Register.Trap] = UNDEFINED;
  Thread.status |= Status.InterruptsOff;
  call(Val.word(handler, Call.Method), Val.word(handler, Call.Argument), ReturnKind.Interrupt);
}
