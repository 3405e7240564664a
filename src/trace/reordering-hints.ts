// Says which reorderings led to a failure, and what would have stopped them.

import { hasWindow } from '../engine/loading/memory-models.js';
import { type Access, accessesOf, isStore, MAX_ACCESSES } from './accesses.js';
import { curesFor } from './cures.js';
import type { Narrator } from './narrator.js';
import { type Reordering, tellingReorderings } from './reorderings.js';
import type { Transition } from './replayer.js';
import type { Issue } from './trace.js';
import { accessName, placeOf } from './window.js';

const MAX_HINTS = 3;
const HARMLESS = 'No thread could tell that accesses were out of order here. Look for this failure under --memory sc.';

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
