// Which variables of a frame are never read again, by the usual backward data-flow analysis.

import { Op, TRACKED_SLOTS, Trait } from '../../../isa/opcodes.js';
import { NONE } from '../../../isa/values.js';
import { RESULT_SLOT } from '../../compiler/assembler.js';
import type { Instruction } from '../../compiler/program.js';
import { checkpoint } from '../../frontend/common/checkpoint.js';
import type { Value } from '../core/exports.js';
import { isSmall, smallOf, type Values } from '../core/values.js';

const bit = (slot: number): number => (slot >= 0 && slot < TRACKED_SLOTS ? 1 << slot : 0);
const loopBits = (slot: number): number => bit(slot) | bit(slot + 1);

function patternBits(pattern: Value, values: Values): number {
  if (isSmall(pattern)) return bit(smallOf(pattern));
  return pattern === NONE ? 0 : values.words(pattern).reduce((bits, item) => bits | patternBits(item, values), 0);
}

function liveBefore({ op, a, b, traits }: Instruction, next: number, live: Int32Array, values: Values): number {
  switch (op) {
    case Op.PushVar:
      return traits & Trait.MessageOnly ? next : next | bit(a);
    case Op.StoreVar:
    case Op.DelVar:
      return b > 0 ? next | bit(a) : next & ~bit(a);
    case Op.Bind:
      return next & ~patternBits(a, values);
    case Op.Iterate:
      return next & ~loopBits(a);
    case Op.Cut:
      return next | live[a] | loopBits(b);
    case Op.Jump:
      return live[a];
    case Op.JumpCond:
      return next | live[a];
    case Op.Return:
      return bit(RESULT_SLOT);
    default:
      return next;
  }
}

/** For each instruction, a bit for each slot that is dead before it. */
export function findDeadVariables(code: Instruction[], values: Values): number[] {
  const live = new Int32Array(code.length + 1);
  for (let changed = true; changed; ) {
    changed = false;
    for (let pc = code.length - 1; pc >= 0; pc--) {
      checkpoint();
      const before = liveBefore(code[pc], live[pc + 1], live, values);
      changed ||= before !== live[pc];
      live[pc] = before;
    }
  }
  // Before its `Frame`, a method has an argument and no variables.
  return code.map(({ op, method }, pc) => (op === Op.Frame ? 0 : ~live[pc] & (bit(method.slots) - 1)));
}
