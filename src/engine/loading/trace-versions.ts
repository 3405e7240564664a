// A saved trace is a list of moves, so it depends on where steps end and on what waits in a store buffer.
// Its version says which rules it was made under. docs/formats.md lists the differences.

import { BlockStores, Op, Trait } from '../../../isa/opcodes.js';
import type { Instruction } from '../../compiler/program.js';

export const TRACE_VERSIONS = [1, 2, 3] as const;
export type TraceVersion = (typeof TRACE_VERSIONS)[number];

/** In version 1, each of these drained the store buffer. */
export const wasFence = ({ op, b }: Instruction): boolean =>
  op === Op.Del || op === Op.Save || (op === Op.AtomicInc && b !== BlockStores.Fenced);

export function restoreFences(code: Instruction[]): void {
  for (const instruction of code.filter(wasFence)) {
    if (instruction.op === Op.AtomicInc) instruction.b = BlockStores.Fenced;
    else instruction.traits |= Trait.Fenced;
  }
}

/** Version 3 came with the rules of weak memory that a search uses. */
export const hasOldWeakRules = (version?: TraceVersion): boolean => version !== undefined && version < 3;
