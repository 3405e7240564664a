// What each order of the source stands for on each architecture. docs/isa.md names the instructions.

import type { Order } from '../../../isa/counterparts.js';
import { Op } from '../../../isa/opcodes.js';
import { Ordering } from '../../../isa/orders.js';
import type { Instruction } from '../../compiler/program.js';
import { checkpoint } from '../../frontend/common/checkpoint.js';
import { hasWindow, type MemoryModelName } from './memory-models.js';

const { Stated, Acquire, Release, Strong, LoadLoad, LoadStore, StoreStore, Full } = Ordering;

const OF_ACCESS: Record<Order, number> = {
  relaxed: 0,
  acquire: Acquire | Strong,
  release: Release | Strong,
  acq_rel: Acquire | Release | Strong,
  seq_cst: Acquire | Release | Strong,
};

const OF_FENCE: Record<Order, number> = {
  relaxed: 0,
  acquire: LoadLoad | LoadStore,
  release: LoadStore | StoreStore,
  acq_rel: LoadLoad | LoadStore | StoreStore,
  seq_cst: Full,
};

function orderingOf(op: Op, order: Order, memory: MemoryModelName): number {
  // Arm has no barrier for stores that also orders earlier loads, short of a full one.
  if (op === Op.Fence) return memory === 'arm' && OF_FENCE[order] & StoreStore ? Full : OF_FENCE[order];
  const bits = OF_ACCESS[order];
  if (op === Op.Load || op === Op.Store) return memory === 'riscv' ? bits & ~Strong : bits;
  // A linked load releases, and a conditional store acquires, only to be sequentially consistent.
  const kept = op === Op.LoadLinked ? Acquire : op === Op.StoreConditional ? Release : Acquire | Release;
  if (order === 'seq_cst') return bits;
  return bits & kept ? bits & (kept | Strong) : 0;
}

/** Gives each assertion's `AtomicInc` the address at which it ends, so that a thread can look past it. */
function markAssertions(code: Instruction[]): void {
  const open: Instruction[] = [];
  for (const [pc, instruction] of code.entries()) {
    checkpoint();
    if (instruction.op === Op.AtomicInc) open.push(instruction);
    // No other block ends in a bare `Assert`, and an assertion's has one `AtomicDec`.
    if (instruction.op !== Op.AtomicDec || code[pc - 1].op !== Op.Assert) continue;
    const start = open.findLast(({ at, c }) => at === instruction.at && c === 0);
    if (!start) continue;
    // A label makes its statement an atomic block, and an assertion in one is still only an assertion.
    for (
      let [first, last] = [code.lastIndexOf(start, pc), pc];
      code[first]?.op === Op.AtomicInc && code[last].op === Op.AtomicDec;
    )
      code[first--].c = ++last;
  }
}

export function markOrderings(code: Instruction[], memory: MemoryModelName): void {
  for (const instruction of code) {
    if (instruction.order) instruction.c = Stated | orderingOf(instruction.op, instruction.order, memory);
  }
  if (hasWindow(memory)) markAssertions(code);
}
