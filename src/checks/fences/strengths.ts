// How strongly an access or a fence can order, under each memory model, and at what price.

import { counterpartsOf, type Order } from '../../../isa/counterparts.js';
import { Op } from '../../../isa/opcodes.js';
import type { Instruction } from '../../compiler/program.js';
import type { MemoryModelName } from '../../engine/loading/memory-models.js';

export type WeakModel = Exclude<MemoryModelName, 'sc'>;

/** `full` is an interlock instruction that states no order. */
export type Strength = Order | 'full';

/** One strength is at most another if its bits are among the other's. */
const BITS: Record<Strength, number> = { relaxed: 0, acquire: 1, release: 2, acq_rel: 3, seq_cst: 7, full: 15 };

export const isAtMost = (one: Strength, other: Strength): boolean => (BITS[one] & ~BITS[other]) === 0;

/** One access with both orders is cheaper than two with one each, and any fence is dearer than either. */
const ACCESS_COSTS: Record<Strength, number> = { relaxed: 0, acquire: 2, release: 2, acq_rel: 3, seq_cst: 4, full: 6 };
const FENCE_COSTS: Record<Strength, number> = { relaxed: 0, acquire: 4, release: 4, acq_rel: 5, seq_cst: 7, full: 7 };

export const costOf = (op: Op, strength: Strength): number => (op === Op.Fence ? FENCE_COSTS : ACCESS_COSTS)[strength];

/** Orders that the model cannot tell from one of these are left out. */
function barriersFor(op: Op, memory: WeakModel): Strength[] {
  if (memory === 'tso') return op === Op.Fence ? ['seq_cst'] : [];
  if (memory === 'pso') {
    if (op === Op.Fence) return ['release', 'seq_cst'];
    return op === Op.Load ? [] : op === Op.LoadLinked ? ['seq_cst'] : ['release'];
  }
  const both: Strength[] = memory === 'riscv' ? ['seq_cst'] : [];
  switch (op) {
    case Op.Load:
      return ['acquire'];
    case Op.Store:
      return ['release'];
    case Op.Fence:
      return memory === 'arm' ? ['acquire', 'seq_cst'] : ['acquire', 'release', 'acq_rel', 'seq_cst'];
    case Op.LoadLinked:
      return ['acquire', ...both, 'full'];
    case Op.StoreConditional:
      return ['release', ...both, 'full'];
    case Op.CompareAndSwap:
      return ['acquire', 'release', 'acq_rel', 'full'];
    default:
      return ['acquire', 'release', 'acq_rel'];
  }
}

/** The strengths that are worth trying, weakest first. */
export const ladderFor = (op: Op, memory: WeakModel): Strength[] => ['relaxed', ...barriersFor(op, memory)];

/** The strength that the source gives an instruction. */
export function statedStrength({ op, order }: Instruction): Strength {
  return order ?? (op === Op.Load || op === Op.Store ? 'relaxed' : op === Op.Fence ? 'seq_cst' : 'full');
}

/** Whether the source's strength orders nothing under this model. */
export function ordersNothing(instruction: Instruction, memory: WeakModel): boolean {
  const stated = statedStrength(instruction);
  if (instruction.op === Op.Fence && memory === 'arm') return stated === 'relaxed';
  return !barriersFor(instruction.op, memory).some((strength) => isAtMost(strength, stated));
}

/** The weakest strength that is at least both of two, given one of a ladder and one that the source states. */
export const strongerOf = (ladder: Strength[], one: Strength, stated: Strength): Strength =>
  [stated, ...ladder, 'full' as const].find((strength) => isAtMost(one, strength) && isAtMost(stated, strength)) ??
  stated;

/** The strongest of a ladder's strengths that lie below one. */
export function weakeningsOf(ladder: Strength[], strength: Strength): Strength[] {
  const lower = ladder.filter((other) => other !== strength && isAtMost(other, strength));
  return lower.filter((one) => !lower.some((other) => other !== one && isAtMost(one, other)));
}

/** No processor of the three runs under PSO, so that model gets SPARC's barriers. */
export function instructionFor(op: Op, strength: Strength, memory: WeakModel): string {
  if (memory !== 'pso')
    return counterpartsOf(op, strength === 'full' ? undefined : strength)?.[memory === 'tso' ? 'x86' : memory] ?? '';
  if (strength === 'relaxed') return 'no MEMBAR';
  if (op !== Op.Fence) return 'MEMBAR #StoreStore before it';
  return strength === 'release' ? 'MEMBAR #StoreStore' : 'MEMBAR #StoreStore | #StoreLoad';
}
