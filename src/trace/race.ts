// Says which two accesses race at the end of an execution.

import { AccessFlag, DRAIN_MOVE, EARLY_MOVE_SHIFT, Event } from '../../isa/protocol.js';
import { ItemFlag } from '../../isa/window.js';
import type { Value } from '../engine/core/exports.js';
import type { Narrator } from './narrator.js';
import { overtakingHints } from './reordering-hints.js';
import { overlap } from './reorderings.js';
import type { MachineEvent, RacingAccess, Transition } from './replayer.js';
import type { Issue } from './trace.js';
import { type WindowItem, windowOf } from './window.js';

export const RACE_HINT =
  "Guard both with a lock or 'atomically', or declare the variable 'sequential' if the race is intended.";

/** One of the two accesses of a race. */
export interface Racer extends RacingAccess {
  position: number;
  /** The move that makes the access, or that put it in the store buffer, and its event. */
  made: Transition;
  event: MachineEvent;
}

export const isEarly = ({ flags }: RacingAccess): boolean =>
  flags >> EARLY_MOVE_SHIFT > 0 || (flags & AccessFlag.Overwritten) !== 0;

/** An access as an event of the thread's next move or, for a buffered store, of the latest move that made it. */
function racerFor({ inspector }: Narrator, past: Transition[], position: number, access: RacingAccess): Racer {
  const { cell, flags } = access;
  const path = inspector.values.words(cell);
  const isWithin = (address: Value): boolean => path.every((word, i) => inspector.values.words(address)[i] === word);
  const kinds = flags & AccessFlag.Write ? [Event.Store, Event.Buffered] : [Event.Load];
  const isAccess = ({ kind, operands }: MachineEvent): boolean => kinds.includes(kind) && isWithin(operands[0]);
  const early = flags >> EARLY_MOVE_SHIFT;
  const { replayer } = inspector;
  const end = past[past.length - 1].after;
  const next = { position, move: early ? DRAIN_MOVE - (early - 1) : 0 };
  const moves =
    flags & AccessFlag.Buffered
      ? past.filter((made) => made.position === position)
      : [replayer.make(end, next) ?? replayer.preview(end, next)];
  const made = moves.findLast((one) => one?.events.some(isAccess));
  const event = flags & AccessFlag.Buffered ? made?.events.findLast(isAccess) : made?.events.find(isAccess);
  if (!made || !event) throw new Error('the replay shows no racing access');
  return { ...access, position, made, event };
}

/** The store that overwrote an early load of `cell`, and that load. */
function pastRace({ inspector }: Narrator, past: Transition[], position: number, cell: Value): Racer[] {
  const { values } = inspector;
  const marked = (context: Value): WindowItem[] =>
    windowOf(inspector, context).filter(({ flags, address }) => flags & ItemFlag.Overwritten && address === cell);
  const time = past.findLastIndex(({ before }) => marked(before.bag[position]).length === 0);
  const [{ pc }] = marked(past[time].after.bag[position]);
  const isLoad = (event: MachineEvent): boolean => event.kind === Event.Load && event.pc === pc;
  const path = values.words(cell);
  const stores = past[time].events.filter(({ kind }) => kind === Event.Store);
  const storeTo = (reach: (stored: Value[]) => Value[]): MachineEvent | undefined =>
    stores.find(({ operands }) => overlap(path, reach(values.words(operands[0]))));
  // A deletion from a list moves the elements after it.
  const store = storeTo((stored) => stored) ?? storeTo((stored) => stored.slice(0, -1));
  const loaded = past.slice(0, time).findLast((made) => made.position === position && made.events.some(isLoad));
  const load = loaded?.events.find(isLoad);
  if (!store || !loaded || !load) throw new Error('the replay shows no racing access');
  return [
    { cell, flags: AccessFlag.Write, position: past[time].position, made: past[time], event: store },
    { cell, flags: AccessFlag.Overwritten, position, made: loaded, event: load },
  ];
}

/** The first of the two is a store. */
export function findRace(narrator: Narrator, past: Transition[]): Racer[] {
  const { replayer } = narrator.inspector;
  const end = past[past.length - 1].after;
  const movers = replayer.movers(end);
  for (const pair of movers.flatMap((writer) =>
    movers.flatMap((other) => (other === writer ? [] : [[writer, other]])),
  )) {
    const accesses = replayer.raceBetween(end, pair[0], pair[1]);
    if (accesses.length > 0) return accesses.map((access, i) => racerFor(narrator, past, pair[i], access));
  }
  for (const position of movers) {
    const cell = replayer.overwrittenCell(end, position);
    if (cell) return pastRace(narrator, past, position, cell);
  }
  throw new Error('the replay shows no race');
}

function actionOf({ flags, event }: Racer, cell: string): string {
  if (flags & AccessFlag.Overwritten) return `has loaded ${cell} ahead of its turn`;
  const manner = flags >> EARLY_MOVE_SHIFT ? ' ahead of its turn' : '';
  if (!(flags & AccessFlag.Write)) return `loads ${flags & AccessFlag.Whole ? 'all of ' : ''}${cell}${manner}`;
  const isDeletion = !event.operands[1];
  if (flags & AccessFlag.Buffered)
    return `has yet to get its ${isDeletion ? 'deletion of' : 'store to'} ${cell} into memory`;
  return `${isDeletion ? 'deletes' : 'stores to'} ${cell}${manner}`;
}

export function describeRace(narrator: Narrator, past: Transition[]): Issue {
  const { inspector } = narrator;
  const { formatter } = inspector;
  const racers = findRace(narrator, past);
  const places = racers.map(({ made, event }) => inspector.blame(event.pc, narrator.contextAt(made, event)));
  const [store, other] = racers.map((racer, i) => {
    const { file, line } = places[i];
    const action = actionOf(racer, formatter.cell(racer.event.operands[0]));
    return `${narrator.title(racer.made.before, racer.position)} ${action} (${file}:${line})`;
  });
  const message = `data race on ${formatter.cell(racers[0].cell)}: ${store} while ${other}`;
  const overtakings = racers.filter(isEarly).flatMap(({ made }) => overtakingHints(narrator, made));
  return { message, hint: [RACE_HINT, ...overtakings].join('\n'), ...places[0] };
}
