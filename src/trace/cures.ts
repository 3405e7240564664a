// The changes to a program that would keep one access from overtaking another. Each is enough by itself.

import { counterpartsOf, type Order } from '../../isa/counterparts.js';
import { BlockStores, Op } from '../../isa/opcodes.js';
import { ItemFlag } from '../../isa/window.js';
import { linkedCode } from '../compiler/linked-code.js';
import type { Instruction } from '../compiler/program.js';
import { isInAllocator } from '../engine/loading/allocator.js';
import { isLitmusFile } from '../frontend/common/file-names.js';
import type { Inspector } from './inspector.js';
import { interlockName, placeOf, type WindowItem } from './window.js';

/** In place of an order: an interlock instruction that states none is a full barrier. */
const NO_ORDER = 'none';
type Needed = Order | typeof NO_ORDER;

/** The weakest order with which nothing later passes the read, or the write, of an interlock instruction. */
function orderHoldingLater({ op, order }: Instruction, isWrite: boolean, isArm: boolean): Needed {
  if (op === Op.StoreConditional) return isArm ? NO_ORDER : 'seq_cst';
  // On Arm an acquire binds the read alone.
  return (isArm && isWrite) || (order === 'release' && op !== Op.LoadLinked) ? 'acq_rel' : 'acquire';
}

/** The weakest order with which its read, or its write, passes nothing earlier. */
function orderAwaitingEarlier({ op, order }: Instruction, isWrite: boolean, isArm: boolean): Needed {
  if (op === Op.LoadLinked) return isArm ? NO_ORDER : 'seq_cst';
  // A comparison that fails has no write to release.
  if (op === Op.CompareAndSwap && !isWrite) return NO_ORDER;
  // On Arm a release binds the write alone.
  return (isArm && !isWrite) || (order === 'acquire' && op !== Op.StoreConditional) ? 'acq_rel' : 'release';
}

/** Whether an instruction belongs to an observer's record, which no barrier orders. */
function isGhostly({ program: { code } }: Inspector, pc: number): boolean {
  const block = code.slice(code[pc].method.start, pc).findLast(({ op }) => op === Op.AtomicInc || op === Op.AtomicDec);
  return block?.op === Op.AtomicInc && block.b === BlockStores.Ghostly;
}

/** The allocator's counter is not the user's to order. */
const takesOrder = (instruction: Instruction): boolean =>
  interlockName(instruction.op) !== undefined && !isInAllocator(instruction);

/** Places are named as seen from `file`. */
export function curesFor(inspector: Inspector, earlier: WindowItem, later: WindowItem, file: string): string[] {
  const { code } = inspector.program;
  const [first, second] = [code[earlier.pc], code[later.pc]];
  // A litmus test is written in its architecture's own instructions.
  if (isLitmusFile(second.at.source.name) || isGhostly(inspector, later.pc)) return [];
  const isArm = inspector.replayer.machine.memory === 'arm';
  const hardware = (op: Op, order?: Order): string => counterpartsOf(op, order)?.[isArm ? 'arm' : 'riscv'] ?? '';
  const at = ({ pc }: WindowItem): string => placeOf(inspector, pc, file);
  const acquire = (item: WindowItem): string => `load_acquire at ${at(item)} (${hardware(Op.Load, 'acquire')})`;
  const release = (item: WindowItem): string => `store_release at ${at(item)} (${hardware(Op.Store, 'release')})`;
  const reorder = (item: WindowItem, needed: Needed): string => {
    const { op } = code[item.pc];
    const order = needed === NO_ORDER ? undefined : needed;
    return `${order ? `.${order} on` : 'dropping the order of'} the ${interlockName(op)} at ${at(item)} (${hardware(op, order)})`;
  };
  const [storesFirst, storesSecond] = [earlier, later].map(({ flags }) => (flags & ItemFlag.Store) !== 0);

  const linked = linkedCode(inspector.program);
  // RISC-V orders a load or a store with a fence.
  const mayOrder = ({ pc }: WindowItem): boolean => isArm || !linked.has(pc);

  const cures: string[] = [];
  if (first.op === Op.Load && mayOrder(earlier)) cures.push(acquire(earlier));
  if (takesOrder(first)) cures.push(reorder(earlier, orderHoldingLater(first, storesFirst, isArm)));
  if (second.op === Op.Store && mayOrder(later)) cures.push(release(later));
  if (takesOrder(second)) cures.push(reorder(later, orderAwaitingEarlier(second, storesSecond, isArm)));
  // Arm keeps a release ahead of a later acquire, and RISC-V does not.
  if (isArm && first.op === Op.Store && second.op === Op.Load) {
    const missing = [...(first.order ? [] : [release(earlier)]), ...(second.order ? [] : [acquire(later)])];
    cures.push(missing.join(' together with '));
  }
  if (first.op !== Op.StoreConditional && linked.has(earlier.pc + 1) && linked.has(later.pc)) return cures;
  const order = !storesFirst ? 'acquire' : storesSecond ? 'release' : undefined;
  return [...cures, `fence(${order ? `.${order}` : ''}) between the two (${hardware(Op.Fence, order)})`];
}
