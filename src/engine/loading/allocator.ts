// `malloc` and `free` are no barriers: what they do to the pool are plain stores, which can be overtaken.

import { Op } from '../../../isa/opcodes.js';
import { Ordering } from '../../../isa/orders.js';
import type { Instruction } from '../../compiler/program.js';
import { isStandard } from '../../frontend/common/module-finder.js';

const ALLOCATOR = /[\\/]alloc\.hny$/;

export function isInAllocator({ at: { source } }: Instruction): boolean {
  return source.path !== undefined && ALLOCATOR.test(source.path) && isStandard(source.path);
}

/** Call once the instructions have their orderings. */
export function markAllocator(code: Instruction[]): void {
  for (const instruction of code) {
    if (instruction.op === Op.FetchAndAdd && isInAllocator(instruction)) instruction.c |= Ordering.Private;
  }
}
