// Loops over collections. A loop keeps its collection in one slot and its position in the next.
//
// In a context, a loop over a set has only the elements to come, so that loops with the same future are the same. If
// those are many they are folded into segments, in a set that no program can see.

import { Fault } from '../../isa/faults';
import { Register, Setting } from '../../isa/protocol';
import { Kind, Tag } from '../../isa/values';
import { Settings } from '../memory/layout';
import { Roster } from '../symmetry/identities';
import { guardLoop } from '../symmetry/order-guards';
import { elementAt, isCollection, sizeOf, valueAt } from '../values/collections';
import { fail } from '../values/fault';
import { internRecord, measure, scratch } from '../values/intern';
import { pushFoldedFromEnd, pushOpened, SEGMENT_WIDTH, Segment } from '../values/segments';
import { kindOf, Val, Value } from '../values/value';
import { Instruction } from './code';
import { Thread } from './thread';

export function beginLoop(instruction: Instruction): void {
  const slot = instruction.a;
  const withKeys = instruction.b !== 0;
  const collection = guardLoop(instruction, Thread.pop());
  const kind = kindOf(collection);
  if (Settings.on(Setting.Cxl) ? kind !== Kind.Set : !isCollection(kind)) fail(Fault.NotIterable, collection);
  Thread.words[Thread.slot(slot)] = collection;
  Thread.words[Thread.slot(slot + 1)] = kind === Kind.Set && !withKeys ? Val.tagged(Tag.Cursor, 0) : Val.small(0);
}

/** Interns and pops the elements to come. They were in a set, so no limit on values can apply. */
function sealRest(start: i32): Value {
  const rest = internRecord(Kind.Set, scratch.words.from(start), scratch.length - start, measure);
  scratch.length = start;
  return rest;
}

/** `at` is where the set lies on the stack. */
function continueInSet(at: i32): bool {
  const set = Thread.words[at];
  let position = Val.payload(Thread.words[at + 1]);
  if (position === Val.length(set)) return false;
  if (Segment.is(Val.word(set, position))) {
    const start = scratch.length;
    pushOpened(scratch, Val.words(set).from(position), Val.length(set) - position);
    Thread.words[at] = sealRest(start);
    position = 0;
  }
  Thread.words[at + 1] = Val.tagged(Tag.Cursor, position + 1);
  Thread.push(Val.word(Thread.words[at], position));
  return true;
}

/** Pushes the next element, and then its key if asked to. False at the end. */
export function continueLoop(slot: i32, withKeys: bool): bool {
  const cursor = Thread.words[Thread.slot(slot + 1)];
  if (!Val.isSmall(cursor)) return continueInSet(Thread.slot(slot));
  const collection = Thread.words[Thread.slot(slot)];
  const position = Val.smallOf(cursor);
  if (position === sizeOf(collection)) return false;
  Thread.words[Thread.slot(slot + 1)] = Val.small(position + 1);
  if (withKeys) Thread.push(valueAt(collection, position));
  if (!withKeys || Val.is(collection, Kind.Dict)) Thread.push(elementAt(collection, position));
  else Thread.push(Val.is(collection, Kind.Roster) ? Roster.keyAt(collection, position) : Val.small(position));
  return true;
}

/** Renaming sorts a set again, so one with identities stays unfolded. */
function restOf(set: Value, done: i32): Value {
  const count = Val.length(set) - done;
  const elements = Val.words(set).from(done);
  const folds = count >= SEGMENT_WIDTH && !Segment.is(elements[count - 1]) && !Val.hasIdentities(set);
  if (!folds) return done === 0 ? set : internRecord(Kind.Set, elements, count, measure);
  const start = scratch.length;
  pushFoldedFromEnd(scratch, elements, count);
  return sealRest(start);
}

/** Leaves each loop over a set with only the elements to come. */
export function trimLoops(): void {
  const words = Thread.words;
  for (let i: i32 = Register.Stack; i < Thread.length; i++) {
    // After its loop, the set is deleted before the cursor.
    if (!Val.hasTag(words[i], Tag.Cursor) || !words[i - 1]) continue;
    words[i - 1] = restOf(words[i - 1], Val.payload(words[i]));
    words[i] = Val.tagged(Tag.Cursor, 0);
  }
}
