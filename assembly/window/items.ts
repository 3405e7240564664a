import { Trait } from '../../isa/opcodes';
import { Register } from '../../isa/protocol';
import { Tag, UNDEFINED, UNKNOWN } from '../../isa/values';
import { ItemFlag, ItemWord } from '../../isa/window';
import { applyAll } from '../machine/calls';
import { Instruction } from '../machine/code';
import { isSharedAddress, path, resolve } from '../machine/shared-access';
import { Thread } from '../machine/thread';
import { Record } from '../memory/record';
import { scratch, sealInternal } from '../values/intern';
import { Val, Value } from '../values/value';

/** An item of a window, as a context keeps it: see `isa/window.ts`. */
@unmanaged
export class Item extends Record {
  @inline static of(window: Value, index: i32): Item {
    return changetype<Item>(Val.word(window, index));
  }

  static seal(pc: i32, flags: u32, address: Value, value: Value, branches: i32): Value {
    const start = scratch.length;
    scratch.push(Val.tagged(Tag.Return, pc));
    scratch.push(Val.small(flags));
    scratch.push(address);
    scratch.push(value);
    scratch.push(Val.small(branches));
    return sealInternal(start);
  }

  changed(flags: u32, value: Value): Value {
    return Item.seal(this.pc, flags, this.address, value, this.branches);
  }

  @inline get pc(): i32 {
    return Val.payload(this.words[ItemWord.Pc]);
  }

  @inline get flags(): u32 {
    return Val.smallOf(this.words[ItemWord.Flags]);
  }

  @inline get address(): Value {
    return this.words[ItemWord.Address];
  }

  @inline get value(): Value {
    return this.words[ItemWord.Value];
  }

  @inline get branches(): i32 {
    return Val.smallOf(this.words[ItemWord.Branches]);
  }

  @inline has(flags: u32): bool {
    return (this.flags & flags) !== 0;
  }
}

export function windowOf(context: Value): Value {
  return context ? Val.word(context, Register.Window) : 0;
}

/** Whether other threads may have seen it, so that it cannot be undone. */
export function isIrrevocable(flags: u32): bool {
  return (
    (flags & (ItemFlag.Store | ItemFlag.Output)) !== 0 && (flags & (ItemFlag.Done | ItemFlag.Void)) === ItemFlag.Done
  );
}

export function isPendingAccess(flags: u32): bool {
  return !(flags & (ItemFlag.Done | ItemFlag.Choice | ItemFlag.Guess | ItemFlag.Interrupt));
}

/** What an assertion loaded from an address, or `UNDEFINED`. */
export function observedAt(observations: Value, address: Value): Value {
  const position = observations ? Val.words(observations).find(address, Val.length(observations) >> 1, 2) : -1;
  return position < 0 ? UNDEFINED : Val.word(observations, 2 * position + 1);
}

/**
 * Takes a load's operands into `path`. CXL loads a whole variable and then indexes it, which here is one load of the
 * cell.
 */
export function takeLoadPath(instruction: Instruction, count: i32): void {
  resolve(Thread.take(count), count);
  for (let i = 0; i < instruction.b; i++) path.push(Thread.pop());
  Thread.pc += instruction.b;
}

/** Whether a load's last operand is the argument of a call, and no part of the cell's address. */
export function loadsCallee(instruction: Instruction): bool {
  if (!(instruction.traits & Trait.Calls)) return false;
  const root = Thread.firstOperand(instruction.a);
  return root === UNKNOWN || isSharedAddress(root);
}

/** Applies the value on the stack to an argument. */
export function applyTo(argument: Value): void {
  Thread.push(argument);
  const callee = Thread.peek(1);
  Thread.length -= 2;
  applyAll(callee, Thread.words.from(Thread.length + 1), 1);
}
