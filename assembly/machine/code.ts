import { Op } from '../../isa/opcodes';
import { Setting } from '../../isa/protocol';
import { onAttach } from '../memory/attach';
import { allocateLines } from '../memory/heap';
import { AtomicWord, Settings, Shared } from '../memory/layout';
import { Val, Value } from '../values/value';

/**
 * `isa/instructions.ts` describes the operands that listings know of. There are four more:
 *
 * - `b` of `Push` is its variant with identities, or 0.
 * - `b` of `CompareAndSwap` is 1 if it yields the old value, as those of litmus tests do.
 * - `c` of an access or a fence is its `Ordering`.
 * - `c` of an assertion's `AtomicInc` is the address after it, if threads have windows.
 */
@unmanaged
export class Instruction {
  op: Op;
  traits: u32;
  a: i32;
  b: i32;
  c: i32;
  /** A bit for each variable of the frame that is not read again from here on. */
  dead: u32;

  /** This instance's copy of `Shared.Code`. */
  static base: usize = 0;

  @inline static at(pc: i32): Instruction {
    return changetype<Instruction>(Instruction.base + <usize>pc * offsetof<Instruction>());
  }
}

function locateCode(): void {
  Instruction.base = AtomicWord.of(Shared.Code).value;
}

onAttach(locateCode);

export function allocateCode(count: i32): void {
  AtomicWord.of(Shared.Code).value = <u32>allocateLines(<u64>count * offsetof<Instruction>());
  locateCode();
}

export function setInstruction(pc: i32, op: Op, traits: u32, a: i32, b: i32, c: i32, dead: u32): void {
  const instruction = Instruction.at(pc);
  instruction.op = op;
  instruction.traits = traits;
  instruction.a = a;
  instruction.b = b;
  instruction.c = c;
  instruction.dead = dead;
}

/** The address of a method or label. */
export function targetOf(pc: Value): i32 {
  return Val.smallOf(Val.word(Settings.get(Setting.Targets), Val.payload(pc)));
}
