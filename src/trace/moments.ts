// A move can enter and leave many calls. To learn which it was in at some moment, it is made again in more detail.

import { FIRST_LIMIT } from '../../isa/faults.js';
import { Event } from '../../isa/protocol.js';
import type { Value } from '../engine/core/exports.js';
import { hasWindow } from '../engine/loading/memory-models.js';
import type { Failure, MachineEvent, Origin, Replayer, Transition } from './replayer.js';

/** The core records no instructions once a move has this many events. */
const FULL_RECORD = 2000;
/** A longer move is taken up again where its record ends, until the core has gone over this many words of contexts. */
const MAX_WORDS = 2_000_000;

export interface Moment {
  world: number;
  context: Value;
}

/** The events of a move, each with the thread as it was just before. */
function* retrace(replayer: Replayer, origin: Origin): Generator<[MachineEvent, Moment]> {
  let now: Moment = { world: origin.before.world, context: origin.context };
  const { core, memory } = replayer.machine;
  for (let stretch = 0, words = 0; ; stretch++) {
    words += FULL_RECORD * core.values.unfolded(now.context).length;
    if (words > MAX_WORDS) return;
    const before = { ...origin.before, world: now.world };
    const move = stretch === 0 ? origin.move : 0;
    const events = replayer.instructionsOf({ ...origin, before, context: now.context, move });
    const recorded = events.findLastIndex(({ kind }) => kind === Event.Executed) + 1;
    // A thread with a window cannot go on from the middle of a move.
    const isLast = events.length < FULL_RECORD || recorded === 0 || hasWindow(memory);
    for (const event of isLast ? events : events.slice(0, recorded)) {
      yield [event, now];
      if (event.kind === Event.Executed) now = { context: event.operands[0], world: event.operands[1] };
    }
    if (isLast) return;
  }
}

/** The thread's context at each event of a move, as far as that can be told. */
export function contextsAtEvents(replayer: Replayer, made: Transition): Map<MachineEvent, Value> {
  const { before, position, move } = made;
  const wanted = made.events.filter(({ kind }) => kind !== Event.Executed);
  const contexts = new Map<MachineEvent, Value>();
  for (const [event, { context }] of retrace(replayer, { before, context: before.bag[position], move, manner: 0 })) {
    if (event.kind === Event.Executed) continue;
    const same = wanted[contexts.size];
    if (same?.kind !== event.kind || same.pc !== event.pc) break;
    if (contexts.set(same, context).size === wanted.length) break;
  }
  return contexts;
}

/** The thread just before it failed, if that can be told. */
export function momentOfFailure(replayer: Replayer, { fault, pc, origin }: Failure): Moment | undefined {
  // Running into a limit again can take seconds.
  if (fault >= FIRST_LIMIT) return undefined;
  let last: Moment = { world: origin.before.world, context: origin.context };
  for (const [{ kind, operands }] of retrace(replayer, origin)) {
    if (kind === Event.Executed) last = { context: operands[0], world: operands[1] };
  }
  return replayer.pcOf(last.context) === pc ? last : undefined;
}
