// The thread that this worker is running: a context unpacked for change.

import { Manner, Register, Setting, Status } from '../../isa/protocol';
import { UNDEFINED } from '../../isa/values';
import { onAttach } from '../memory/attach';
import { Settings } from '../memory/layout';
import { Vector } from '../memory/vector';
import { Words } from '../memory/words';
import { Val, Value } from '../values/value';
import { Instruction } from './code';
import { Context, internContext, ReturnWord } from './context';
import { trimLoops } from './loops';

let storage = changetype<Vector<u32>>(0);

export class Thread {
  /** The registers and the stack, laid out as in a context. The five fields below are packed on capture. */
  static words: Words = Words.at(0);
  static length: i32 = 0;
  static capacity: i32 = 0;

  static pc: i32 = 0;
  static frame: i32 = 0;
  static status: u32 = 0;
  static atomicDepth: i32 = 0;
  static readOnlyDepth: i32 = 0;

  /** The context that the step began with. */
  static origin: Context = changetype<Context>(0);

  @inline static push(value: Value): void {
    if (Thread.length === Thread.capacity) reserve(Thread.length + 1);
    Thread.words[Thread.length] = value;
    Thread.length++;
  }

  @inline static pop(): Value {
    Thread.length--;
    return Thread.words[Thread.length];
  }

  @inline static peek(depth: i32): Value {
    return Thread.words[Thread.length - 1 - depth];
  }

  /** Pops operands and returns them in source order. They stay valid until the next push. */
  @inline static take(count: i32): Words {
    Thread.length -= count;
    const operands = Thread.words.from(Thread.length);
    if (count > 1 && Settings.on(Setting.Cxl)) operands.reverse(count);
    return operands;
  }

  /** The operand that `take(count)` would return first. */
  @inline static firstOperand(count: i32): Value {
    return Thread.operand(count, 0);
  }

  /** The operand that `take(count)` would return at `index`. */
  @inline static operand(count: i32, index: i32): Value {
    return Thread.peek(Settings.on(Setting.Cxl) ? index : count - 1 - index);
  }

  /** Where a variable lives in `words`. */
  @inline static slot(slot: i32): i32 {
    return slot < 0 ? Register.ThreadLocal : Thread.frame + slot;
  }
}

onAttach((): void => {
  storage = Vector.create<u32>();
  Thread.capacity = 0;
});

function reserve(capacity: i32): void {
  storage.length = min(Thread.length, storage.capacity);
  storage.reserve(capacity);
  Thread.words = storage.words;
  Thread.capacity = storage.capacity;
}

export function unpack(words: Words, length: i32): void {
  if (length > Thread.capacity) reserve(length);
  Thread.words.copyFrom(words, length);
  Thread.length = length;
  Thread.pc = Val.smallOf(words[Register.Pc]);
  Thread.frame = Val.smallOf(words[Register.Frame]);
  Thread.status = Val.smallOf(words[Register.Status]);
  Thread.atomicDepth = Val.smallOf(words[Register.AtomicDepth]);
  Thread.readOnlyDepth = Val.smallOf(words[Register.ReadOnlyDepth]);
}

export function pack(): void {
  Thread.words[Register.Pc] = Val.small(Thread.pc);
  Thread.words[Register.Frame] = Val.small(Thread.frame);
  Thread.words[Register.Status] = Val.small(Thread.status);
  Thread.words[Register.AtomicDepth] = Val.small(Thread.atomicDepth);
  Thread.words[Register.ReadOnlyDepth] = Val.small(Thread.readOnlyDepth);
}

export function resume(context: Value): void {
  Thread.origin = Context.of(context);
  if (Thread.origin.isFolded) {
    const words = Thread.origin.unfolded();
    unpack(words.words, words.length);
  } else unpack(Val.words(context), Val.length(context));
}

export function dropDeadVariables(): void {
  let pc = Thread.pc;
  for (let frame = Thread.frame; frame; frame = ReturnWord.callerOf(Thread.words, frame)) {
    for (let dead = Instruction.at(pc).dead; dead; dead &= dead - 1) {
      Thread.words[frame + <i32>ctz(dead)] = UNDEFINED;
    }
    pc = ReturnWord.pc(ReturnWord.inFrame(Thread.words, frame));
  }
}

/** Forgets what makes no difference to the thread's future. */
export function forgetIrrelevant(manner: u32): void {
  if (manner & Manner.DropsDeadVariables) dropDeadVariables();
  if (manner & Manner.DropsName) Thread.words[Register.Name] = UNDEFINED;
}

/** For a thread that will execute no further instruction. */
export function abandonStack(status: Status): void {
  Thread.status |= status;
  Thread.length = Register.Stack;
  Thread.frame = 0;
  Thread.words[Register.Trap] = UNDEFINED;
}

export function capture(): Value {
  trimLoops();
  pack();
  return internContext(Thread.words, Thread.length, Thread.origin.age + 1, Thread.origin.isRight);
}

/** The context that the search stores for a context of a replay. */
export function canonicalContext(context: Value): Value {
  if (Context.of(context).hasStatus(Status.Stopped | Status.Monitor)) return context;
  resume(context);
  forgetIrrelevant(Settings.get(Setting.SearchManner));
  return capture();
}
