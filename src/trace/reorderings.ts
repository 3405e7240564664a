// Picks out the reorderings of an execution that another thread could tell, and says what would have stopped them.

import { Event, Status } from '../../isa/protocol.js';
import { ItemFlag } from '../../isa/window.js';
import type { Value } from '../engine/core/exports.js';
import { hasWindow } from '../engine/loading/memory-models.js';
import { curesFor } from './cures.js';
import { completedItem, isAccess } from './early-events.js';
import type { Inspector } from './inspector.js';
import type { Narrator } from './narrator.js';
import type { Transition } from './replayer.js';
import type { Issue } from './trace.js';
import { accessName, passedItem, placeOf, type WindowItem, windowOf } from './window.js';

/** The search for cycles is cubic, so it keeps to the end of a long execution. */
const MAX_ACCESSES = 400;
const MAX_HINTS = 3;
const NEVER = Number.POSITIVE_INFINITY;
/** Prints have an order, as the stores to a cell do. This path stands for that cell. */
const OUTPUT = [-1];
const HARMLESS = 'No thread could tell that accesses were out of order here. Look for this failure under --memory sc.';

interface Access {
  position: number;
  item: WindowItem;
  /** The paths of the cells that it touches. */
  cells: Value[][];
  /** The move that completes it. */
  time: number;
  /** The earlier accesses of its thread that were incomplete then. */
  passed: Access[];
}

type Reordering = [earlier: Access, later: Access];

const isStore = ({ item }: Access): boolean => (item.flags & (ItemFlag.Store | ItemFlag.Output)) !== 0;

/** The accesses that stand at the end, and those that were overtaken and never completed. */
function accessesOf(inspector: Inspector, transitions: Transition[]): Access[] {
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
      if (isAccess(event)) Object.assign(accessFor(completedItem(inspector, event)), { time, passed });
      if (event.kind === Event.Print)
        accessFor({ pc: event.pc, flags: ItemFlag.Output, address: 0, value: 0 }).time = time;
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

const overlap = (a: Value[], b: Value[]): boolean => a.every((word, i) => i >= b.length || word === b[i]);

/** Whether memory puts `a` before `b`, an access of another thread. */
const conflicts = (a: Access, b: Access): boolean =>
  a.position !== b.position &&
  a.time < b.time &&
  (isStore(a) || isStore(b)) &&
  a.cells.some((cell) => b.cells.some((other) => overlap(cell, other)));

const precedesInProgram = (a: Access, b: Access): boolean =>
  a.position === b.position && (b.passed.includes(a) || (a.time <= b.time && !a.passed.includes(b)));

/**
 * What an access passed that other threads then put after it. Such a pair lies on a cycle of conflicts and program order,
 * which no interleaving has (Shasha and Snir, 1988).
 */
function observedPassings(later: Access, accesses: Access[]): Access[] {
  const others = accesses.filter(({ position }) => position !== later.position);
  const reached = new Set(others.filter((other) => conflicts(later, other)));
  for (const from of reached) {
    for (const to of others) if (conflicts(from, to) || precedesInProgram(from, to)) reached.add(to);
  }
  return later.passed.filter(
    (earlier) => accesses.includes(earlier) && [...reached].some((other) => conflicts(other, earlier)),
  );
}

function tellingReorderings(accesses: Access[], endsInFailure: boolean): Reordering[] {
  const pairs = (passings: (later: Access) => Access[]): Reordering[] =>
    accesses.flatMap((later) =>
      (later.passed.length > 0 ? passings(later) : []).map((one): Reordering => [one, later]),
    );
  const observed = pairs((later) => observedPassings(later, accesses));
  if (observed.length > 0 || endsInFailure) return observed;
  // An invariant sees a store that stands without an earlier one, and a race is with an access that is yet to come.
  const isSeen = (later: Access): boolean => accesses.some((other) => conflicts(later, other));
  return pairs((later) =>
    later.passed.filter((one) => one.time === NEVER && isStore(later) && (isStore(one) || isSeen(later))),
  );
}

/** Adds to an issue's hint the reorderings that led to it, each on a line, and their cures on the next. */
export function withReorderings(narrator: Narrator, transitions: Transition[], issue: Issue): Issue {
  const { inspector } = narrator;
  if (!hasWindow(inspector.replayer.machine.memory)) return issue;
  const name = ({ item }: Access): string =>
    `${accessName(inspector, item)} at ${placeOf(inspector, item.pc, inspector.mainFile)}`;
  // Of an interlock instruction's halves, an acquire is for the read and a release for the write.
  const rank = ([earlier, later]: Reordering): number => Number(isStore(earlier)) + Number(!isStore(later));
  const accesses = accessesOf(inspector, transitions);
  const endsInFailure = transitions.at(-1)?.failure !== undefined;
  const reorderings = tellingReorderings(accesses, endsInFailure);
  const hints = new Map<string, string>();
  for (const [earlier, later] of reorderings.sort((a, b) => rank(a) - rank(b))) {
    const key = `${earlier.item.pc} ${later.item.pc}`;
    const cures = curesFor(inspector, earlier.item, later.item, inspector.mainFile);
    if (hints.has(key) || cures.length === 0) continue;
    const fact = `In ${narrator.label(later.position)}, the ${name(later)} overtook the ${name(earlier)}.`;
    hints.set(key, `${fact}\n  To keep them in order: ${cures.join(', or ')}.`);
  }
  const lines = [...(issue.hint ? [issue.hint] : []), ...[...hints.values()].slice(0, MAX_HINTS)];
  // The shortest trace may skip accesses by overtaking them, though the failure does not need that.
  const isWhole = accesses.length < MAX_ACCESSES / 2;
  if (endsInFailure && isWhole && reorderings.length === 0 && accesses.some(({ passed }) => passed.length > 0))
    lines.push(HARMLESS);
  return lines.length > 0 ? { ...issue, hint: lines.join('\n') } : issue;
}
