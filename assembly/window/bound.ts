// How far a thread looks ahead. Within the bound, accesses complete in any order. A missing barrier may show only beyond
// it, but then a few late accesses are enough. So one thread at a time may have a longer window, while all others run
// in order. It leaves few accesses late, and ends when the thread comes round to its oldest access again.

import { LEAST_BOUND_WITH_REACH, MAX_REACH } from '../../isa/limits';
import { BlockStores, Op } from '../../isa/opcodes';
import { Setting, Tally } from '../../isa/protocol';
import { UNKNOWN } from '../../isa/values';
import { ItemFlag } from '../../isa/window';
import { Instruction } from '../machine/code';
import { ReturnWord } from '../machine/context';
import { Thread } from '../machine/thread';
import { Hash } from '../memory/hash';
import { raiseTally, Settings } from '../memory/layout';
import { Vector } from '../memory/vector';
import { Model } from '../models/model';
import { Val, Value } from '../values/value';
import { Entries, Former } from './entries';
import { holdsAny } from './holds';
import { Item, windowOf } from './items';
import { Look } from './look';

/** Guesses and choices without an access between them could go on for ever, so they have a bound too. */
const ENTRIES_PER_ACCESS: u32 = 8;

/** The instruction of the oldest access, and the calls that led to it. */
let headPc = 0;
let headCalls: u64 = 0;
let hasComeRound = false;

function hashCalls(): u64 {
  let hash: u64 = 0;
  for (let frame = Thread.frame; frame; frame = ReturnWord.callerOf(Thread.words, frame))
    hash = Hash.mix(hash, ReturnWord.inFrame(Thread.words, frame));
  return hash;
}

export function markHead(): void {
  headPc = Thread.pc;
  headCalls = hashCalls();
  hasComeRound = false;
}

/** Call once `Look.threadHash` is set. The thread has come round if it is back at the oldest access, or as it was before. */
export function noteRepetition(): void {
  if (Look.isAtHead || hasComeRound) return;
  hasComeRound = Thread.pc === headPc && hashCalls() === headCalls;
  for (let i = 0; i < Entries.count; i++) if (Entries.at(i).threadHash === Look.threadHash) hasComeRound = true;
}

export function isFork(instruction: Instruction): bool {
  return instruction.op === Op.Choose || (instruction.op === Op.JumpCond && Thread.peek(0) === UNKNOWN);
}

/** Whether a thread that has used up the bound, with `passed` accesses and few of them late, may go further. */
export function isWithinReach(passed: u32): bool {
  const reaches = Settings.get(Setting.BufferSize) >= <u32>LEAST_BOUND_WITH_REACH && !Model.hasOldRules;
  if (reaches && <u32>MAX_REACH > passed) return true;
  raiseTally(Tally.BoundMetClose);
  return false;
}

export function isAtBound(instruction: Instruction): bool {
  const passed = Entries.accessesBefore(Entries.count);
  if (isFork(instruction)) return <u32>Entries.count > ENTRIES_PER_ACCESS * (passed + 1);
  const isAccess = instruction.op !== Op.AtomicInc || instruction.c !== 0 || instruction.b === BlockStores.Paired;
  if (!isAccess || passed <= Settings.get(Setting.BufferSize)) return false;
  return Look.hasManyLate || hasComeRound || !isWithinReach(passed);
}

export function isLong(window: Value): bool {
  for (let i = 0; i < Val.optionalLength(window); i++) if (Item.of(window, i).has(ItemFlag.Far)) return true;
  return false;
}

/**
 * Flags the complete accesses that lie beyond the bound. An observer's records count here: they take no room, but they
 * multiply the states as any access does. A thread's own step never makes its window long.
 */
export function markFarEntries(): void {
  if (Model.hasOldRules || (Look.isOwnStep && !isLong(Former.window))) return;
  let passed: u32 = 0;
  for (let i = 0; i < Entries.count; i++) {
    const entry = Entries.at(i);
    if (!entry.isAccess) continue;
    if (passed++ > Settings.get(Setting.BufferSize) && !entry.isPending) entry.flags |= ItemFlag.Far;
  }
}

/** Whether a move from one context to another needs the consent of the other threads' windows. */
function opensWindow(before: Value, after: Value): bool {
  const window = windowOf(after);
  return window !== 0 && (!windowOf(before) || (isLong(window) && !isLong(windowOf(before))));
}

/** Whether the other threads may not let a thread make a move: it holds a cell after it, or opens its window. */
export function mayBeRefused(before: Value, after: Value): bool {
  return holdsAny(windowOf(after)) || opensWindow(before, after);
}

/** Whether the mover would have a window beside a long one. `bag` is as it was before the move. */
export function isCrowded(bag: Vector<u32>, mover: i32, context: Value): bool {
  if (!opensWindow(bag[mover], context)) return false;
  for (let other = 0; other < bag.length; other++) {
    const window = other === mover ? 0 : windowOf(bag[other]);
    if (!window || !(isLong(window) || isLong(windowOf(context)))) continue;
    raiseTally(Tally.BufferBoundReached);
    return true;
  }
  return false;
}
