// Says which two accesses race at the end of an execution.

import { AccessFlag, Event } from '../../isa/protocol.js';
import type { Value } from '../engine/core/exports.js';
import type { Narrator } from './narrator.js';
import type { MachineEvent, RacingAccess, Transition } from './replayer.js';
import type { Issue } from './trace.js';

export const RACE_HINT =
  "Guard both with a lock or 'atomically', or declare the variable 'sequential' if the race is intended.";

interface Racer extends MachineEvent {
  /** The move, and its event that this is a copy of. */
  source: [Transition, MachineEvent];
}

/** The event that is an access: in the thread's next move or, for a buffered store, in the latest that made it. */
function eventOf({ inspector }: Narrator, past: Transition[], position: number, { cell, flags }: RacingAccess): Racer {
  const path = inspector.values.words(cell);
  const isWithin = (address: Value): boolean => path.every((word, i) => inspector.values.words(address)[i] === word);
  const kinds = flags & AccessFlag.Write ? [Event.Store, Event.Buffered] : [Event.Load];
  const isAccess = ({ kind, operands }: MachineEvent): boolean => kinds.includes(kind) && isWithin(operands[0]);
  const moves =
    flags & AccessFlag.Buffered
      ? past.filter((made) => made.position === position)
      : [inspector.replayer.make(past[past.length - 1].after, { position, move: 0 })];
  const made = moves.findLast((one) => one?.events.some(isAccess));
  const event = flags & AccessFlag.Buffered ? made?.events.findLast(isAccess) : made?.events.find(isAccess);
  if (!made || !event) throw new Error('the replay shows no racing access');
  return { ...event, source: [made, event] };
}

function actionOf({ flags }: RacingAccess, event: MachineEvent, cell: string): string {
  if (!(flags & AccessFlag.Write)) return `loads ${flags & AccessFlag.Whole ? 'all of ' : ''}${cell}`;
  const isDeletion = !event.operands[1];
  if (flags & AccessFlag.Buffered)
    return `has yet to get its ${isDeletion ? 'deletion of' : 'store to'} ${cell} into memory`;
  return isDeletion ? `deletes ${cell}` : `stores to ${cell}`;
}

/** The two threads' positions, and for each its access. The first is a store. */
export function findRace(
  narrator: Narrator,
  past: Transition[],
): { pair: number[]; accesses: RacingAccess[]; events: Racer[] } {
  const { replayer } = narrator.inspector;
  const end = past[past.length - 1].after;
  const movers = replayer.movers(end);
  for (const pair of movers.flatMap((writer) =>
    movers.flatMap((other) => (other === writer ? [] : [[writer, other]])),
  )) {
    const accesses = replayer.raceBetween(end, pair[0], pair[1]);
    if (accesses.length === 0) continue;
    return { pair, accesses, events: accesses.map((access, i) => eventOf(narrator, past, pair[i], access)) };
  }
  throw new Error('the replay shows no race');
}

export function describeRace(narrator: Narrator, past: Transition[]): Issue {
  const { inspector } = narrator;
  const { formatter } = inspector;
  const { pair, accesses, events } = findRace(narrator, past);
  const places = events.map(({ pc, source }) => inspector.blame(pc, narrator.contextAt(...source)));
  const [store, other] = events.map((event, i) => {
    const { file, line } = places[i];
    const action = actionOf(accesses[i], event, formatter.cell(event.operands[0]));
    return `${narrator.title(past[past.length - 1].after, pair[i])} ${action} (${file}:${line})`;
  });
  const message = `data race on ${formatter.cell(accesses[0].cell)}: ${store} while ${other}`;
  return { message, hint: RACE_HINT, ...places[0] };
}
