// The accesses of an execution, with the time at which each completes and those of its thread that it passes.

import { Event, Status } from '../../isa/protocol.js';
import { ItemFlag } from '../../isa/window.js';
import type { Value } from '../engine/core/exports.js';
import { hasWindow } from '../engine/loading/memory-models.js';
import { completedItem, isAccess, isCompletion } from './early-events.js';
import type { Inspector } from './inspector.js';
import type { Transition } from './replayer.js';
import { passedItem, type WindowItem, windowOf } from './window.js';

/** The search for cycles is cubic, so it keeps to the end of a long execution. */
export const MAX_ACCESSES = 400;
export const NEVER = Number.POSITIVE_INFINITY;
/** Prints have an order, as the stores to a cell do. This path stands for that cell. */
const OUTPUT = [-1];

export interface Access {
  position: number;
  item: WindowItem;
  /** The paths of the cells that it touches. */
  cells: Value[][];
  /** The move that completes it. */
  time: number;
  /** The earlier accesses of its thread that were incomplete then. */
  passed: Access[];
}

export const isStore = ({ item }: Access): boolean => (item.flags & (ItemFlag.Store | ItemFlag.Output)) !== 0;

/** The accesses that stand at the end, and those that were overtaken and never completed. */
function accessesInWindows(inspector: Inspector, transitions: Transition[]): Access[] {
  const accesses = new Set<Access>();
  for (const [time, { position, events, before, after, failure }] of transitions.entries()) {
    if (inspector.replayer.hasStatus(before.bag[position], Status.Initialising)) continue;
    const own = (): Access[] => [...accesses].filter((access) => access.position === position);
    const passed: Access[] = [];
    const accessFor = (item: WindowItem): Access => {
      const isSame = (one: Access): boolean =>
        one.time >= time && one.item.pc === item.pc && (one.item.flags & item.flags & ItemFlag.Kinds) !== 0;
      const known = own().find((one) => isSame(one) && !passed.includes(one));
      const access = known ?? { position, item, cells: [], time: NEVER, passed: [] };
      if (item.address) access.cells.push(inspector.values.words(item.address));
      if (item.flags & ItemFlag.Output) access.cells = [OUTPUT];
      access.item = item;
      accesses.add(access);
      return access;
    };
    for (const event of events) {
      if (event.kind === Event.Overtakes && !(passedItem(event).flags & ItemFlag.Guess))
        passed.push(accessFor(passedItem(event)));
      if (isCompletion(event)) Object.assign(accessFor(completedItem(inspector, event)), { time, passed });
      if (event.kind !== Event.Undone) continue;
      const undone = own().findLast((one) => one.item.pc === event.pc && one.passed.length > 0 && !isStore(one));
      if (undone) accesses.delete(undone);
    }
    // What a wrong guess led to is gone from the window.
    const window = windowOf(inspector, after.bag[position]);
    for (const access of failure ? [] : own()) {
      if (access.time === NEVER && !window.some(({ pc }) => pc === access.item.pc)) accesses.delete(access);
    }
    for (const oldest of accesses) if (accesses.size > MAX_ACCESSES) accesses.delete(oldest);
  }
  return [...accesses];
}

function accessesThroughBuffers(inspector: Inspector, transitions: Transition[]): Access[] {
  const accesses: Access[] = [];
  for (const [time, { position, events, before }] of transitions.entries()) {
    if (inspector.replayer.hasStatus(before.bag[position], Status.Initialising)) continue;
    for (const event of events) {
      const { kind, pc, operands } = event;
      const [address, value] = operands;
      const buffered = accesses.filter((access) => access.position === position && access.time === NEVER);
      const add = (flags: ItemFlag, cell: Value[], when = time): void => {
        const passed = when === NEVER ? [] : buffered;
        accesses.push({ position, item: { pc, flags, address, value }, cells: [cell], time: when, passed });
      };
      if (kind === Event.Print) add(ItemFlag.Output, OUTPUT);
      if (kind === Event.Buffered) add(ItemFlag.Store, inspector.values.words(address), NEVER);
      if (isAccess(event)) add(kind === Event.Load ? ItemFlag.Load : ItemFlag.Store, inspector.values.words(address));
      const drained = kind === Event.Drained ? buffered.findIndex(({ item }) => item.address === address) : -1;
      if (drained >= 0) Object.assign(buffered[drained], { time, passed: buffered.slice(0, drained) });
    }
    accesses.splice(0, accesses.length - MAX_ACCESSES);
  }
  return accesses;
}

export const accessesOf = (inspector: Inspector, transitions: Transition[]): Access[] =>
  (hasWindow(inspector.replayer.machine.memory) ? accessesInWindows : accessesThroughBuffers)(inspector, transitions);
