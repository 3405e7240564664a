// Lists, strings, sets and dictionaries. A set's elements and a dictionary's keys are sorted, and a
// dictionary's words alternate between key and value.

import { Fault } from '../../isa/faults';
import { Setting } from '../../isa/protocol';
import { Kind, UNDEFINED } from '../../isa/values';
import { Settings } from '../memory/layout';
import { Words } from '../memory/words';
import { positionInRoster, positionOfMissingKey } from '../symmetry/clashes';
import { giveUp } from '../symmetry/conflicts';
import { hasIdentityKeys, Identities, Roster } from '../symmetry/identities';
import { erase } from '../symmetry/renaming';
import { Failure, fail } from './fault';
import { intern, pushWordsOf, scratch, seal } from './intern';
import { compare, lowerBound, sortScratch } from './order';
import { kindOf, Val, Value } from './value';

/** Up to this size, scanning handles beats a binary search that compares contents. */
const SCAN_LIMIT = 48;

/** What becomes of two values for the same key. */
export enum Duplicate {
  KeepFirst,
  KeepLast,
  KeepGreatest,
}

export function isCollection(kind: Kind): bool {
  return kind === Kind.Str || (kind >= Kind.List && kind <= Kind.Set) || kind === Kind.Roster;
}

export function strideOf(kind: Kind): i32 {
  return kind === Kind.Dict ? 2 : 1;
}

export function sizeOf(collection: Value): i32 {
  if (Val.is(collection, Kind.Roster)) return Roster.size(collection);
  return Val.length(collection) >> (Val.is(collection, Kind.Dict) ? 1 : 0);
}

/** What a loop sees at a position: an element, a character or a key. */
export function elementAt(collection: Value, position: i32): Value {
  if (Val.is(collection, Kind.Str)) return intern(Kind.Str, Val.words(collection).from(position), 1);
  return Val.word(collection, Val.is(collection, Kind.Dict) ? 2 * position : position);
}

/** As `elementAt`, but a dictionary yields its value. */
export function valueAt(collection: Value, position: i32): Value {
  return Val.is(collection, Kind.Dict) ? Val.word(collection, 2 * position + 1) : elementAt(collection, position);
}

/** Where a set has an element or a dictionary a key, or -1. */
export function positionIn(sorted: Value, key: Value, stride: i32): i32 {
  const count = Val.length(sorted) >> (stride - 1);
  const entries = Val.words(sorted);
  if (count <= SCAN_LIMIT) return entries.find(key, count, stride);
  const position = lowerBound(entries, count, stride, key);
  return position < count && entries[position * stride] === key ? position : -1;
}

/** Where a collection other than a set has a key, or -1. */
function positionOfKey(collection: Value, kind: Kind, key: Value): i32 {
  let position = -1;
  if (kind === Kind.Dict) position = positionIn(collection, key, 2);
  else if (kind === Kind.Roster) return positionInRoster(collection, key);
  else if (Val.isSmall(key) && <u32>Val.smallOf(key) < <u32>Val.length(collection)) position = Val.smallOf(key);
  return position < 0 && Identities.exist ? positionOfMissingKey(collection, key) : position;
}

/** The value at a key, or `UNDEFINED`. */
export function tryIndex(collection: Value, key: Value): Value {
  const kind = kindOf(collection);
  if (!isCollection(kind) || kind === Kind.Set) return UNDEFINED;
  const position = positionOfKey(collection, kind, key);
  return position < 0 ? UNDEFINED : valueAt(collection, position);
}

export function failToIndex(collection: Value, key: Value): Value {
  const kind = kindOf(collection);
  return fail(isCollection(kind) && kind !== Kind.Set ? Fault.NoSuchKey : Fault.NotIndexable, collection, key);
}

/**
 * Applies a collection to the first of `count` keys. Strings side by side are joined, and so are lists,
 * but only if nothing else follows: in `"ab" "cd" 1` the second string is a bad index.
 */
export function index(collection: Value, keys: Words, count: i32): Value {
  const value = tryIndex(collection, keys[0]);
  if (value) return value;
  const kind = kindOf(collection);
  let joins = kind === Kind.List || kind === Kind.Str;
  for (let i = 0; joins && i < count; i++) joins = kindOf(keys[i]) === kind;
  return joins ? concatenate(collection, keys[0]) : failToIndex(collection, keys[0]);
}

export function concatenate(a: Value, b: Value): Value {
  const start = scratch.length;
  pushWordsOf(a);
  pushWordsOf(b);
  return seal(kindOf(a), start);
}

/** A collection with one entry set, or removed if `value` is `UNDEFINED`. A list grows by a store just past its end. */
function withEntry(collection: Value, key: Value, value: Value): Value {
  const kind = kindOf(collection);
  if (!isCollection(kind) || kind === Kind.Set) return failToIndex(collection, key);
  const stride = strideOf(kind);
  const size = sizeOf(collection);
  const entries = Val.words(collection);
  let position = positionOfKey(collection, kind, key);
  const exists = position >= 0;
  if (kind === Kind.Roster && !(exists && value)) return withEntry(giveUp(collection), erase(key), value);
  if (!exists) {
    if (!value || (kind !== Kind.Dict && key !== Val.small(size))) return failToIndex(collection, key);
    position = kind === Kind.Dict ? lowerBound(entries, size, 2, key) : size;
  }
  if (kind === Kind.Str && value && !Val.is(value, Kind.Str)) return fail(Fault.WrongTypes, collection, value);

  const start = scratch.length;
  scratch.append(entries, position * stride);
  if (value && kind === Kind.Dict) scratch.push(key);
  if (kind === Kind.Str) pushWordsOf(value);
  else if (value) scratch.push(value);
  const rest = exists ? position + 1 : position;
  scratch.append(entries.from(rest * stride), Val.length(collection) - rest * stride);
  return seal(kind, start);
}

/** `root` with the value at a path of keys replaced, or removed if `value` is `UNDEFINED`. */
export function withPath(root: Value, keys: Words, count: i32, value: Value): Value {
  if (count === 0) return value;
  if (count === 1) return withEntry(root, keys[0], value);
  const child = tryIndex(root, keys[0]);
  if (!child) return failToIndex(root, keys[0]);
  const updated = withPath(child, keys.from(1), count - 1, value);
  return Failure.raised ? updated : withEntry(root, keys[0], updated);
}

/** The value at a path of keys, or `UNDEFINED`. */
export function tryPath(root: Value, keys: Words, count: i32): Value {
  let value = root;
  for (let i = 0; i < count && value; i++) value = tryIndex(value, keys[i]);
  return value;
}

/** A set from the elements on `scratch`, in any order. */
export function sealSet(start: i32): Value {
  sortScratch(start, 1);
  let end = start;
  for (let i = start; i < scratch.length; i++) {
    if (end === start || scratch[end - 1] !== scratch[i]) scratch[end++] = scratch[i];
  }
  scratch.length = end;
  return seal(Kind.Set, start);
}

/** A dictionary from the keys and values on `scratch`, in any order. */
export function sealDict(start: i32, duplicate: Duplicate): Value {
  sortScratch(start, 2);
  let end = start;
  for (let i = start; i < scratch.length; i += 2) {
    const value = scratch[i + 1];
    if (end === start || scratch[end - 2] !== scratch[i]) {
      scratch[end++] = scratch[i];
      scratch[end++] = value;
    } else if (duplicate === Duplicate.KeepLast) {
      scratch[end - 1] = value;
    } else if (duplicate === Duplicate.KeepGreatest && compare(value, scratch[end - 1]) > 0) {
      scratch[end - 1] = value;
    }
  }
  scratch.length = end;
  return seal(Kind.Dict, start);
}

/** A tuple as the dialect has it: a list, or in CXL a dictionary with the keys 0, 1, ... */
export function makeTuple(items: Words, count: i32): Value {
  if (!Settings.on(Setting.Cxl)) return intern(Kind.List, items, count);
  const start = scratch.length;
  for (let i = 0; i < count; i++) {
    scratch.push(Val.small(i));
    scratch.push(items[i]);
  }
  return seal(Kind.Dict, start);
}

export function isTupleOf(value: Value, count: i32): bool {
  if (Val.hasIdentities(value) && hasIdentityKeys(value)) return isTupleOf(giveUp(value), count);
  if (!Settings.on(Setting.Cxl)) return Val.is(value, Kind.List) && Val.length(value) === count;
  if (!Val.is(value, Kind.Dict) || sizeOf(value) !== count) return false;
  return count === 0 || (elementAt(value, 0) === Val.small(0) && elementAt(value, count - 1) === Val.small(count - 1));
}
