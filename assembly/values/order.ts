// The total order on values. It depends on content alone, never on where a record happens to lie.

import { Setting } from '../../isa/protocol';
import { Kind, NONE, Tag } from '../../isa/values';
import { onAttach } from '../memory/attach';
import { Settings } from '../memory/layout';
import { Vector } from '../memory/vector';
import { Words } from '../memory/words';
import { Identity } from '../symmetry/identities';
import { integerOf } from './integers';
import { scratch } from './intern';
import { pushUnfolded } from './segments';
import { kindOf, Val, Value } from './value';

/** The words of the records that `compareUnfolded` is at. */
let unfolded = changetype<Vector<u32>>(0);

onAttach((): void => {
  unfolded = Vector.create<u32>();
});

export function globalName(root: Value): Value {
  return Val.word(Settings.get(Setting.GlobalNames), Val.payload(root));
}

/** Shared variables come before methods, and go by name. */
function compareRoots(a: Value, b: Value): i32 {
  const aIsGlobal = Val.hasTag(a, Tag.Global);
  if (aIsGlobal !== Val.hasTag(b, Tag.Global)) return aIsGlobal ? -1 : 1;
  if (aIsGlobal) return compare(globalName(a), globalName(b));
  return a < b ? -1 : 1;
}

/** An identity lies just after the integer that it stands for. */
function compareWithIdentity(a: Value, b: Value): i32 {
  const order = compare(Identity.plain(a), Identity.plain(b));
  if (order) return order;
  if (Val.isSmall(a | b)) return Val.isSmall(a) ? -1 : 1;
  return a < b ? -1 : 1;
}

/** For two contexts, or two sets on their stacks. How their words are folded must not show in their order. */
function compareUnfolded(a: Value, b: Value): i32 {
  const start = unfolded.length;
  pushUnfolded(unfolded, Val.words(a), Val.length(a));
  const middle = unfolded.length;
  pushUnfolded(unfolded, Val.words(b), Val.length(b));
  const aLength = middle - start;
  const bLength = unfolded.length - middle;
  let order = 0;
  for (let i = 0; i < min(aLength, bLength) && order === 0; i++) {
    const x = unfolded[start + i];
    const y = unfolded[middle + i];
    if (x !== y) order = Val.is(x, Kind.Set) && Val.is(y, Kind.Set) ? compareUnfolded(x, y) : compare(x, y);
  }
  unfolded.length = start;
  return order ? order : aLength - bLength;
}

/** Negative, zero or positive. */
export function compare(a: Value, b: Value): i32 {
  if (a === b) return 0;
  if (Val.isSmall(a & b)) return <i32>a < <i32>b ? -1 : 1;
  if (Val.isIdentity(a) || Val.isIdentity(b)) return compareWithIdentity(a, b);
  const kind = kindOf(a);
  const difference = kind - kindOf(b);
  if (difference) return difference;
  if (kind === Kind.Int) return integerOf(a) < integerOf(b) ? -1 : 1;
  if (kind === Kind.Pc) return compareRoots(a, b);
  if (a === NONE || b === NONE) return a === NONE ? -1 : 1;
  if (Val.isRecord(a) !== Val.isRecord(b)) return Val.isRecord(a) ? 1 : -1;
  if (!Val.isRecord(a)) return a < b ? -1 : 1;
  if (kind === Kind.Context) return compareUnfolded(a, b);
  const common = min(Val.length(a), Val.length(b));
  for (let i = 0; i < common; i++) {
    const x = Val.word(a, i);
    const y = Val.word(b, i);
    if (x !== y) return kind === Kind.Str ? <i32>(x - y) : compare(x, y);
  }
  return Val.length(a) - Val.length(b);
}

/** The number of entries, each `stride` words, whose first word is less than `value`. */
export function lowerBound(entries: Words, count: i32, stride: i32, value: Value): i32 {
  let low = 0;
  for (let high = count; low < high; ) {
    const middle = (low + high) >> 1;
    if (compare(entries[middle * stride], value) < 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A stable merge sort of entries by their first word. Sorted input takes one comparison an entry. */
function sortEntries(entries: Words, count: i32, stride: i32): void {
  if (count < 2) return;
  const half = count >> 1;
  const upper = entries.from(half * stride);
  sortEntries(entries, half, stride);
  sortEntries(upper, count - half, stride);
  if (compare(upper[-stride], upper[0]) <= 0) return;

  // The caller has reserved this room, so `entries` may itself lie in `scratch`.
  const lower = scratch.words.from(scratch.length);
  lower.copyFrom(entries, half * stride);
  for (let i = 0, j = 0; i < half; ) {
    const target = entries.from((i + j) * stride);
    if (j < count - half && compare(upper[j * stride], lower[i * stride]) < 0) {
      target.copyFrom(upper.from(j++ * stride), stride);
    } else {
      target.copyFrom(lower.from(i++ * stride), stride);
    }
  }
}

/** Sorts the entries pushed on `scratch` since `start`. */
export function sortScratch(start: i32, stride: i32): void {
  const length = scratch.length - start;
  scratch.reserve(scratch.length + length);
  sortEntries(scratch.words.from(start), length / stride, stride);
}

/** Insertion sort by handle, for the core's short bags, whose order need only be the same within one run. */
export function sortWords(words: Words, count: i32): void {
  for (let i = 1; i < count; i++) {
    const word = words[i];
    let j = i;
    for (; j > 0 && words[j - 1] > word; j--) words[j] = words[j - 1];
    words[j] = word;
  }
}
