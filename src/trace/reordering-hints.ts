// Says which reorderings led to a failure, and what would have stopped them.

import { Event } from '../../isa/protocol.js';
import { ItemFlag } from '../../isa/window.js';
import { hasWindow } from '../engine/loading/memory-models.js';
import { accessesOf, isStore, MAX_ACCESSES } from './accesses.js';
import { curesFor } from './cures.js';
import { completedItem, isAccess } from './early-events.js';
import type { Narrator } from './narrator.js';
import { type Reordering, tellingReorderings } from './reorderings.js';
import type { Transition } from './replayer.js';
import type { Issue } from './trace.js';
import { accessName, isComplete, passedItem, placeOf, type WindowItem, windowOf } from './window.js';

const MAX_HINTS = 3;
const HARMLESS = 'No thread could tell that accesses were out of order here. Look for this failure under --memory sc.';

/** Undefined if nothing can be written that would keep the two in order. */
function hintFor(narrator: Narrator, position: number, earlier: WindowItem, later: WindowItem): string | undefined {
  const { inspector } = narrator;
  const name = (item: WindowItem): string =>
    `${accessName(inspector, item)} at ${placeOf(inspector, item.pc, inspector.mainFile)}`;
  const cures = curesFor(inspector, earlier, later, inspector.mainFile);
  const fact = `In ${narrator.label(position)}, the ${name(later)} overtook the ${name(earlier)}.`;
  return cures.length > 0 ? `${fact}\n  To keep them in order: ${cures.join(', or ')}.` : undefined;
}

/** For a move that completes an access early: the oldest access that it overtakes. */
export function overtakingHints(narrator: Narrator, { position, events }: Transition): string[] {
  const [oldest, access] = [events.find(({ kind }) => kind === Event.Overtakes), events.findLast(isAccess)];
  const later = access && completedItem(narrator.inspector, access);
  return [(oldest && later && hintFor(narrator, position, passedItem(oldest), later)) ?? []].flat();
}

/** An `unfenced atomically` block whose stores reached memory in different moves, with another thread's in between. */
function tornBlockHint({ inspector }: Narrator, transitions: Transition[]): string | undefined {
  const isTorn = (item: WindowItem, i: number, window: WindowItem[]): boolean =>
    i > 0 &&
    (item.flags & ItemFlag.Joined) !== 0 &&
    item.pc !== window[i - 1].pc &&
    isComplete(item) !== isComplete(window[i - 1]);
  for (const { before, position } of transitions) {
    const others = before.bag.filter((_, other) => other !== position);
    const torn = others.flatMap((context) => windowOf(inspector, context).filter(isTorn)).at(0);
    if (!torn) continue;
    const place = placeOf(inspector, torn.pc, inspector.mainFile);
    return `The stores of the 'unfenced atomically' block at ${place} complete one by one, and another thread came between.\n  To make them one: store the whole value at once, or use 'atomically'.`;
  }
  return undefined;
}

/** Adds to an issue's hint the reorderings that led to it, each on a line, and their cures on the next. */
export function withReorderings(narrator: Narrator, transitions: Transition[], issue: Issue): Issue {
  const { inspector } = narrator;
  if (!hasWindow(inspector.replayer.machine.memory)) return issue;
  // Of an interlock instruction's halves, an acquire is for the read and a release for the write.
  const rank = ([earlier, later]: Reordering): number => Number(isStore(earlier)) + Number(!isStore(later));
  const accesses = accessesOf(inspector, transitions);
  const endsInFailure = transitions.at(-1)?.failure !== undefined;
  const reorderings = tellingReorderings(accesses, endsInFailure);
  const hints = new Map<string, string>();
  for (const [earlier, later] of reorderings.sort((a, b) => rank(a) - rank(b))) {
    const key = `${earlier.item.pc} ${later.item.pc}`;
    const hint = hintFor(narrator, later.position, earlier.item, later.item);
    if (hint && !hints.has(key) && !issue.hint?.includes(hint)) hints.set(key, hint);
  }
  const lines = [...(issue.hint ? [issue.hint] : []), ...[...hints.values()].slice(0, MAX_HINTS)];
  const torn = reorderings.length === 0 ? tornBlockHint(narrator, transitions) : undefined;
  // The shortest trace may skip accesses by overtaking them, though the failure does not need that.
  const isWhole = accesses.length < MAX_ACCESSES / 2;
  const hasOvertaken = accesses.some(({ passed }) => passed.length > 0);
  if (torn) lines.push(torn);
  else if (endsInFailure && isWhole && reorderings.length === 0 && hasOvertaken) lines.push(HARMLESS);
  return lines.length > 0 ? { ...issue, hint: lines.join('\n') } : issue;
}
