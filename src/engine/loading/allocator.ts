// `malloc` and `free` are no barriers: what they do to the pool are plain stores, which can be overtaken.

import { BlockStores, Op } from '../../../isa/opcodes.js';
import { Ordering } from '../../../isa/orders.js';
import type { Instruction } from '../../compiler/program.js';
import { isStandard } from '../../frontend/common/module-finder.js';

const ALLOCATOR = /[\\/]alloc\.hny$/;

export function isInAllocator({ at: { source } }: Instruction): boolean {
  return source.path !== undefined && ALLOCATOR.test(source.path) && isStandard(source.path);
}

/** Call once the instructions have their orderings. With `areBarriers`, as for an older saved trace, both fence. */
export function markAllocator(code: Instruction[], areBarriers: boolean): void {
  for (const instruction of code) {
    const { op } = instruction;
    if (op === Op.FetchAndAdd && isInAllocator(instruction)) instruction.c |= Ordering.Private;
    if (op === Op.AtomicInc && areBarriers && isInAllocator(instruction)) instruction.b = BlockStores.Fenced;
  }
}
