// The calls that a thread is in, read from its context.

import { Op } from '../../isa/opcodes.js';
import { FRAME_HEADER, Header, RETURN_KIND_BITS, Register, ReturnKind } from '../../isa/protocol.js';
import { RESULT_SLOT } from '../compiler/assembler.js';
import type { Routine } from '../compiler/program.js';
import type { Value } from '../engine/core/exports.js';
import { payloadOf, smallOf } from '../engine/core/values.js';
import type { Machine } from '../engine/loading/machine.js';

export interface CallFrame {
  method: Routine;
  pc: number;
  variables: [name: string, value: Value][];
  operands: Value[];
}

/** From the thread's first method inwards. This only reads, so it works in a core that has halted. */
export function framesOf({ core, program: { code } }: Machine, context: Value): CallFrame[] {
  const words = core.values.unfolded(context);
  const frames: CallFrame[] = [];
  let pc = smallOf(words[Register.Pc]);
  for (let frame = smallOf(words[Register.Frame]), end = words.length; frame > 0; ) {
    const { method, op } = code[pc];
    const slots = op === Op.Frame ? 0 : method.slots;
    const isVisible = ({ name, slot, start, end: stop }: Routine['variables'][number]): boolean =>
      !name.startsWith('%') &&
      slot < slots &&
      start <= pc &&
      pc < stop &&
      words[frame + slot] !== 0 &&
      // A result that still has its default tells nothing.
      (slot !== RESULT_SLOT || words[frame] !== code[method.start].c);
    const variables = method.variables
      .filter(isVisible)
      .map(({ name, slot }): [string, Value] => [name, words[frame + slot]]);
    frames.push({ method, pc, variables, operands: words.slice(frame + slots, end) });
    end = frame - FRAME_HEADER;
    const returnWord = payloadOf(words[end + Header.ReturnWord]);
    const isInterrupt = (returnWord & ((1 << RETURN_KIND_BITS) - 1)) === ReturnKind.Interrupt;
    pc = (returnWord >> RETURN_KIND_BITS) - (isInterrupt ? 0 : 1);
    frame = smallOf(words[end + Header.Caller]);
  }
  return frames.reverse();
}
