// What a trace says of accesses that complete out of order.

import { Event } from '../../isa/protocol.js';
import { ItemFlag } from '../../isa/window.js';
import type { Value } from '../engine/core/exports.js';
import { curesFor } from './cures.js';
import type { Inspector } from './inspector.js';
import type { MachineEvent, Transition } from './replayer.js';
import type { TraceEvent } from './trace.js';
import {
  accessName,
  assertionAround,
  deedOf,
  guessedCallee,
  isComplete,
  passedItem,
  placeOf,
  type WindowItem,
  windowOf,
} from './window.js';

export const isAccess = ({ kind }: MachineEvent): boolean => kind === Event.Load || kind === Event.Store;

/** Whether an event is of something that can complete early. */
export const isCompletion = (event: MachineEvent): boolean => isAccess(event) || event.kind === Event.Print;

/** A load, a store or a print as the item that it completes. The loads of an assertion are one item. */
export function completedItem(inspector: Inspector, { kind, pc, operands }: MachineEvent): WindowItem {
  if (kind === Event.Print) return { pc, flags: ItemFlag.Output, address: 0, value: 0 };
  const assertion = assertionAround(inspector, pc);
  const flags = assertion !== undefined ? ItemFlag.Assertion : kind === Event.Load ? ItemFlag.Load : ItemFlag.Store;
  return { pc: assertion ?? pc, flags, address: operands[0], value: operands[1] };
}

/** What the access among these events passes, oldest first. */
export function overtakings(inspector: Inspector, events: MachineEvent[], context: Value): TraceEvent[] {
  const passed = events.filter(({ kind }) => kind === Event.Overtakes).map(passedItem);
  const access = passed.length > 0 && events.findLast(isCompletion);
  if (!access) return [];
  const later = completedItem(inspector, access);
  const at = inspector.place(access.pc, context);
  return passed.flatMap((item, i): TraceEvent[] => {
    // The halves of an interlock instruction are told as one, and so are the jumps of one condition.
    const [earlier, previous] = [inspector.lineAt(item.pc), passed[i - 1]];
    const place = placeOf(inspector, item.pc, at.file);
    if (item.flags & ItemFlag.Guess) {
      const callee = guessedCallee(inspector, item);
      if (callee)
        return [{ kind: 'guess', text: `guesses that the call at ${place} leads to ${callee}`, earlier, ...at }];
      const followsBranch = previous?.flags & ItemFlag.Guess && !guessedCallee(inspector, previous);
      if (followsBranch && placeOf(inspector, previous.pc, at.file) === place) return [];
      return [{ kind: 'guess', text: `guesses which way the branch at ${place} goes`, earlier, ...at }];
    }
    if (item.flags & ItemFlag.Joined && previous?.pc === item.pc) return [];
    const text = `overtakes the ${accessName(inspector, item)} at ${place}`;
    const cell = item.address ? inspector.formatter.cell(item.address) : undefined;
    return [{ kind: 'overtake', text, cell, earlier, cures: curesFor(inspector, item, later, at.file), ...at }];
  });
}

/** An early move can lead into a handler, before the thread has come to the place of its interrupt. */
export function interruptsAhead(inspector: Inspector, { before, after, position }: Transition): TraceEvent[] {
  const [known, foreseen] = [before, after].map(({ bag }) =>
    windowOf(inspector, bag[position]).filter(({ flags }) => flags & ItemFlag.Interrupt),
  );
  return foreseen.slice(known.length).map(({ pc }) => ({
    kind: 'interrupt',
    text: 'runs ahead into the handler of an interrupt here',
    ...inspector.place(pc, before.bag[position]),
  }));
}

/** The accesses that were complete already, and that the thread itself now passes. */
export function catchingUp(inspector: Inspector, made: Transition): TraceEvent[] {
  const { before, after, position, move, events, failure } = made;
  if (move < 0) return [];
  const complete = windowOf(inspector, before.bag[position]).filter(isComplete);
  const undone = events.filter(({ kind }) => kind === Event.Undone);
  const standing = complete.filter((item) => !undone.some(({ pc }) => pc === item.pc));
  // A move that fails leaves the window as it was.
  const passed = failure
    ? standing.filter(({ pc }) => pc === assertionAround(inspector, failure.pc)).slice(0, 1)
    : standing.slice(
        0,
        Math.max(0, standing.length - windowOf(inspector, after.bag[position]).filter(isComplete).length),
      );
  return passed.map((item) => ({
    kind: 'catch-up',
    text: `catches up (done early: ${deedOf(inspector, item)})`,
    ...inspector.place(item.pc, before.bag[position]),
  }));
}
