// Every compound value exists once, so equality is a comparison of handles.

import { Fault } from '../../isa/faults';
import { MAX_ELEMENTS, MAX_VALUE_DEPTH } from '../../isa/limits';
import { Kind } from '../../isa/values';
import { onAttach } from '../memory/attach';
import { Hash } from '../memory/hash';
import { poll } from '../memory/host';
import { TableName } from '../memory/layout';
import { Record } from '../memory/record';
import { RecordTable } from '../memory/record-table';
import { Vector } from '../memory/vector';
import { Words } from '../memory/words';
import { noteCost } from '../symmetry/conflicts';
import { Unknown } from '../window/unknown';
import { fail } from './fault';
import { Val, Value } from './value';

/** A step can spend seconds on values of this many words without one jump. */
const LONG_RECORD = 1 << 12;
const MAX_IDENTITIES: u32 = u16.MAX_VALUE;

/** A stack on which records are put together: note its length, push the words, and `seal`. */
export let scratch = changetype<Vector<u32>>(0);

onAttach((): void => {
  scratch = Vector.create<u32>();
});

/** Interns a record. `annotate` fills in the notes of a new one, and may refuse it by returning false. */
export function internRecord(kind: Kind, words: Words, length: i32, annotate: (record: Record) => bool): u32 {
  if (length > LONG_RECORD) poll();
  const table = RecordTable.named(TableName.Values);
  const shape = Record.shapeOf(kind, length);
  const hash = Hash.ofWords(shape, words, length);
  const known = table.find(hash, shape, words, length);
  if (known) return known;
  const record = Record.create(kind, words, length);
  return annotate(record) ? table.publish(hash, record) : 0;
}

/** Notes how deep a record is, and how many identities it holds. */
export function measure(record: Record): bool {
  let depth: u32 = 0;
  let identities: u32 = record.kind === Kind.Roster ? 1 : 0;
  for (let i = 0; i < record.length; i++) {
    const word = record.words[i];
    if (Val.isRecord(word)) {
      depth = max<u32>(depth, Record.at(word).depth);
      identities = min(identities + Record.at(word).identities, MAX_IDENTITIES);
    } else if (Val.isIdentity(word)) identities++;
  }
  record.depth = <u16>(depth + 1);
  record.identities = <u16>min(identities, MAX_IDENTITIES);
  return true;
}

/**
 * Comparing and printing recurse, so nesting has a limit. Renaming visits shared parts again and again, so it has one
 * too.
 */
function acceptShallow(record: Record): bool {
  measure(record);
  if (Unknown.isPossible) Unknown.annotate(record);
  if (<u32>record.identities === MAX_IDENTITIES) noteCost();
  return <i32>record.depth <= MAX_VALUE_DEPTH && <u32>record.identities < MAX_IDENTITIES;
}

export function acceptAsIs(_record: Record): bool {
  return true;
}

/** A value from words that are already in the order its kind requires. */
export function intern(kind: Kind, words: Words, length: i32): Value {
  if (length > (kind === Kind.Dict ? 2 * MAX_ELEMENTS : MAX_ELEMENTS)) return fail(Fault.TooManyElements);
  if (kind === Kind.Str || kind === Kind.Int) return internRecord(kind, words, length, acceptAsIs);
  const value = internRecord(kind, words, length, acceptShallow);
  return value ? value : fail(Fault.TooDeep);
}

/** Interns and pops what was pushed on `scratch` since `start`. */
export function seal(kind: Kind, start: i32): Value {
  const value = intern(kind, scratch.words.from(start), scratch.length - start);
  scratch.length = start;
  return value;
}

/** As `seal`, for the core's own lists, which no limit on values applies to. An empty one is 0. */
export function sealInternal(start: i32): Value {
  const length = scratch.length - start;
  scratch.length = start;
  return length ? internRecord(Kind.Internal, scratch.words.from(start), length, measure) : 0;
}

export function internalList(items: Vector<u32>): Value {
  return items.length ? internRecord(Kind.Internal, items.words, items.length, measure) : 0;
}

export function internalPair(first: Value, second: Value): Value {
  const start = scratch.length;
  scratch.push(first);
  scratch.push(second);
  return sealInternal(start);
}

/** Pushes the words of a record, or none for 0. */
export function pushWordsOf(value: Value): void {
  if (value) scratch.append(Val.words(value), Val.length(value));
}

/** Joins two optional internal lists. */
export function joinInternal(first: Value, second: Value): Value {
  if (!first || !second) return first | second;
  const start = scratch.length;
  pushWordsOf(first);
  pushWordsOf(second);
  return sealInternal(start);
}

export function pairOf(first: Value, second: Value): Value {
  const start = scratch.length;
  scratch.push(first);
  scratch.push(second);
  return seal(Kind.List, start);
}

export function emptyOf(kind: Kind): Value {
  return seal(kind, scratch.length);
}
