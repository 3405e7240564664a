// A round of a spin loop that changes nothing might as well not have begun. Dropping it keeps the loop from filling
// the window.

import { Op, Trait } from '../../isa/opcodes';
import { Setting } from '../../isa/protocol';
import { ItemFlag } from '../../isa/window';
import { Instruction } from '../machine/code';
import { isSequential } from '../machine/effects';
import { dropDeadVariables, pack, Thread } from '../machine/thread';
import { onAttach } from '../memory/attach';
import { Hash } from '../memory/hash';
import { Settings } from '../memory/layout';
import { Vector } from '../memory/vector';
import { Model } from '../models/model';
import { Val } from '../values/value';
import { Entries, Entry, Note } from './entries';
import { isIrrevocable } from './items';
import { Look, Progress } from './look';
import { Unknown } from './unknown';

/** For each word of the thread, how many entries there were when this look last assigned to it. */
let assignedAt = changetype<Vector<u32>>(0);

onAttach((): void => {
  assignedAt = Vector.create<u32>();
});

export function forgetAssignments(): void {
  assignedAt.clear();
}

function stamp(word: i32, time: u32): void {
  while (assignedAt.length <= word) assignedAt.push(0);
  assignedAt[word] = time;
}

/** Call before a `StoreVar`, and before a `PushVar`, whose copy is as old as the variable. */
export function noteAssignment(instruction: Instruction): void {
  const slot = Thread.slot(instruction.a);
  if (Model.hasOldRules) return;
  if (instruction.op === Op.StoreVar) stamp(slot, Entries.count);
  else stamp(Thread.length - instruction.b, slot < assignedAt.length ? assignedAt[slot] : 0);
}

/** Two unknown values that were assigned at different times may differ, as in `p = p->next`. */
export function hashThread(): u64 {
  dropDeadVariables();
  pack();
  let hash: u64 = 0;
  for (let i = 0; i < Thread.length; i++) {
    hash = Hash.mix(hash, Thread.words[i]);
    if (i < assignedAt.length && assignedAt[i] && Unknown.isIn(Thread.words[i])) hash = Hash.mix(hash, assignedAt[i]);
  }
  return hash;
}

function isQuiet(entry: Entry): bool {
  if (!entry.has(ItemFlag.Store) || entry.has(ItemFlag.Void)) return !entry.has(ItemFlag.Output);
  const op = Instruction.at(entry.pc).op;
  if (entry.isPending && (op === Op.CompareAndSwap || op === Op.StoreConditional)) return true;
  if (!entry.is(Note.Exclusive) || !entry.is(Note.DataKnown)) return false;
  return entry.isPending || (entry.has(ItemFlag.Joined) && Entries.at(entry.read).value === entry.value);
}

/** The latest entry before `end` at which the thread was as it is now, with nothing changed since; or -1. */
function startOfIdleRound(end: i32): i32 {
  for (let start = end - 1; start >= 0 && isQuiet(Entries.at(start)); start--) {
    if (Entries.at(start).threadHash === Look.threadHash) return start;
  }
  return -1;
}

/** Which moves there are must not depend on whether races are looked for, or a saved trace would not replay. */
function mayRace(entry: Entry): bool {
  if (!entry.has(ItemFlag.Load) || entry.isPending || entry.is(Note.InBlock) || Settings.on(Setting.Cxl)) return false;
  const instruction = Instruction.at(entry.pc);
  const isPlain = instruction.op === Op.Load && !(instruction.traits & Trait.Sequential);
  return isPlain && !isSequential(Val.word(entry.address, 0));
}

function mayShowIssue(start: i32): bool {
  for (let i = start; i < Entries.count; i++) {
    if (Entries.at(i).is(Note.MayFail) || mayRace(Entries.at(i))) return !Model.hasOldRules;
  }
  return false;
}

/** Returns whether it dropped one. A round that may fail or race is kept, but only once: an issue needs no second. */
export function dropIdleRound(): bool {
  const start = startOfIdleRound(Entries.count);
  if (start < 0 || (mayShowIssue(start) && startOfIdleRound(start) < 0)) return false;
  for (let i = start; i < Entries.count; i++) {
    if (!Look.isOwnStep && Look.hasStored && isIrrevocable(Entries.at(i).flags)) Look.end(Progress.Abandoned);
  }
  Entries.count = Look.isOwnStep ? max(start, Look.headEnd) : start;
  return true;
}
