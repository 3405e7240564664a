// Two values clash if they differ, but under some renaming stand for the same plain value. Comparing them by their
// handles would then give the wrong answer, so each clash is a conflict.

import { Kind } from '../../isa/values';
import { pollSometimes } from '../memory/host';
import { Record } from '../memory/record';
import { elementAt, sizeOf, valueAt } from '../values/collections';
import { Val, Value } from '../values/value';
import { giveUp, noteInteger, noteSorts, noteUse } from './conflicts';
import { hasIdentityKeys, Identities, Identity, Roster } from './identities';

function clashWithIdentity(identity: Value, other: Value): void {
  if (Val.isIdentity(other)) noteSorts(Identity.sort(identity), Identity.sort(other));
  else if (Val.isSmall(other)) noteInteger(Identity.sort(identity), Val.smallOf(other));
}

function clashInOrder(a: Value, b: Value): void {
  for (let i = 0; i < Val.length(a); i++) {
    const x = Val.word(a, i);
    const y = Val.word(b, i);
    if (x !== y && !Val.hasIdentities(x) && !Val.hasIdentities(y)) return;
  }
  for (let i = 0; i < Val.length(a); i++) clash(Val.word(a, i), Val.word(b, i));
}

function clashInAnyOrder(a: Value, b: Value): void {
  for (let i = 0; i < sizeOf(a); i++) {
    for (let j = 0; j < sizeOf(b); j++) clash(valueAt(a, i), valueAt(b, j));
  }
}

function clashWithRoster(roster: Value, other: Value): void {
  if ((!Val.is(other, Kind.Roster) && !Val.is(other, Kind.List)) || sizeOf(other) !== sizeOf(roster)) return;
  if (Val.is(other, Kind.List)) giveUp(roster);
  else noteSorts(Roster.sort(roster), Roster.sort(other));
  for (let i = 0; i < sizeOf(roster); i++) clash(Val.word(roster, i), Val.word(other, i));
}

/** Looks for a clash between a value and the elements of a list or set, or the keys of a dictionary. */
export function clashWithElements(value: Value, collection: Value): void {
  if (!Val.hasIdentities(value) && !Val.hasIdentities(collection)) return;
  for (let i = 0; i < sizeOf(collection); i++) clash(value, elementAt(collection, i));
}

export function clashBetweenElements(a: Value, b: Value): void {
  pollSometimes();
  for (let i = 0; i < sizeOf(a); i++) clashWithElements(elementAt(a, i), b);
}

/** Notes a conflict if two values may clash. */
export function clash(a: Value, b: Value): void {
  if (a === b || (!Val.hasIdentities(a) && !Val.hasIdentities(b))) return;
  if (Val.isIdentity(a)) clashWithIdentity(a, b);
  else if (Val.isIdentity(b)) clashWithIdentity(b, a);
  else if (Val.is(a, Kind.Roster)) clashWithRoster(a, b);
  else if (Val.is(b, Kind.Roster)) clashWithRoster(b, a);
  else if (!Val.isRecord(a) || !Val.isRecord(b) || Record.at(a).shape !== Record.at(b).shape) return;
  else if (!hasIdentityKeys(a) && !hasIdentityKeys(b)) clashInOrder(a, b);
  else {
    clashBetweenElements(a, b);
    if (Val.is(a, Kind.Dict)) clashInAnyOrder(a, b);
  }
}

/** Whether two values are equal, for the machine's own comparisons of what a program gives it. */
export function areEqual(a: Value, b: Value): bool {
  if (a === b || !Identities.exist) return a === b;
  clash(a, b);
  return Identity.plain(a) === Identity.plain(b);
}

/** Where a roster has an index, or -1. */
export function positionInRoster(roster: Value, key: Value): i32 {
  const position = Val.smallOf(Identity.plain(key));
  if (!Val.isSmall(Identity.plain(key)) || <u32>position >= <u32>Roster.size(roster)) {
    giveUp(roster);
    noteUse(key);
    return -1;
  }
  if (Val.isIdentity(key)) noteSorts(Identity.sort(key), Roster.sort(roster));
  else noteInteger(Roster.sort(roster), position);
  return position;
}

/** For a key that a list, string or dictionary lacks: where it has one that clashes with it, or -1. */
export function positionOfMissingKey(collection: Value, key: Value): i32 {
  if (!Val.is(collection, Kind.Dict)) {
    noteUse(key);
    return Val.isIdentity(key) && Identity.integer(key) < sizeOf(collection) ? Identity.integer(key) : -1;
  }
  if (!Val.hasIdentities(key) && !Val.hasIdentities(collection)) return -1;
  for (let i = 0; i < sizeOf(collection); i++) {
    if (areEqual(key, elementAt(collection, i))) return i;
  }
  return -1;
}
