// The operators, on operands that hold identities. Each case here gives what the plain operator would, and commutes with
// every renaming. Anything else is a conflict.

import { Operator } from '../../isa/opcodes';
import { Setting } from '../../isa/protocol';
import { Kind, UNDEFINED } from '../../isa/values';
import { Settings } from '../memory/layout';
import { Words } from '../memory/words';
import { isCollection, positionIn, sizeOf, valueAt } from '../values/collections';
import { Failure } from '../values/fault';
import { scratch, seal } from '../values/intern';
import { applyBinary } from '../values/operators';
import { applyUnary } from '../values/unary';
import { kindOf, Val, Value } from '../values/value';
import { areEqual, clashBetweenElements, clashWithElements } from './clashes';
import { noteUse } from './conflicts';
import { hasIdentityKeys, Identities, Identity, Roster } from './identities';
import { erase } from './renaming';

const NOT_COVERED: Value = UNDEFINED;

function containsItsClasses(set: Value, sort: i32): bool {
  for (let i = 0; i < Val.length(set); i++) {
    const element = Val.word(set, i);
    const identity = Val.isSmall(element) ? Identities.standingFor(sort, Val.smallOf(element)) : 0;
    if (!identity) continue;
    const first = Identities.classOf(Identity.member(identity));
    const next = Identity.member(identity) + 1 < Identities.endOfClass(first) ? Identity.member(identity) + 1 : first;
    if (positionIn(set, Identity.plain(Identities.ofMember(next)), 1) < 0) return false;
  }
  return true;
}

/** A plain set such as `THREADS`, which no renaming would change, in terms of the identities that `other` is or holds. */
function lifted(set: Value, other: Value): Value {
  if (!Val.is(set, Kind.Set) || Val.hasIdentities(set)) return set;
  let identity = other;
  for (let i = 0; Val.is(other, Kind.Set) && !Val.isIdentity(identity) && i < Val.length(other); i++)
    identity = Val.word(other, i);
  if (!Val.isIdentity(identity) || !containsItsClasses(set, Identity.sort(identity))) return set;
  const start = scratch.length;
  for (let i = 0; i < Val.length(set); i++) {
    const element = Val.word(set, i);
    const standing = Val.isSmall(element) ? Identities.standingFor(Identity.sort(identity), Val.smallOf(element)) : 0;
    scratch.push(standing ? standing : element);
  }
  return seal(Kind.Set, start);
}

/**
 * Whether an aggregate such as `any` or `sum` neither fails nor overflows on these words, whatever their order. An
 * identity among them is a conflict of its own sort alone.
 */
export function aggregatesInAnyOrder(words: Words, count: i32): bool {
  for (let i = 0; i < count; i++) {
    if (Val.isBool(words[0]) ? !Val.isBool(words[i]) : !Val.isSmall(Identity.plain(words[i]))) return false;
    noteUse(words[i]);
  }
  return true;
}

function valuesAsList(collection: Value): Value {
  const start = scratch.length;
  for (let i = 0; i < sizeOf(collection); i++) scratch.push(valueAt(collection, i));
  return seal(Kind.List, start);
}

function ofRoster(operator: Operator, roster: Value): Value {
  if (operator !== Operator.Keys) {
    const isAggregate =
      operator === Operator.Any ||
      operator === Operator.All ||
      operator === Operator.Sum ||
      operator === Operator.Min ||
      operator === Operator.Max;
    const isCovered = isAggregate && aggregatesInAnyOrder(Val.words(roster), Roster.size(roster));
    if (operator === Operator.ToSet) return ofOne(operator, valuesAsList(roster));
    return isCovered ? applyUnary(operator, erase(roster)) : NOT_COVERED;
  }
  const start = scratch.length;
  for (let i = 0; i < Roster.size(roster); i++) scratch.push(Roster.keyAt(roster, i));
  return seal(Kind.Set, start);
}

function ofOne(operator: Operator, operand: Value): Value {
  if (Val.is(operand, Kind.Roster)) {
    return operator === Operator.Len ? Val.small(Roster.size(operand)) : ofRoster(operator, operand);
  }
  switch (operator) {
    case Operator.Len:
    case Operator.Cardinality:
    case Operator.Keys:
    case Operator.Type:
      return applyUnary(operator, operand);
    case Operator.ToSet:
      if (Val.is(operand, Kind.List)) clashBetweenElements(operand, operand);
      return applyUnary(operator, operand);
    case Operator.ToList:
    case Operator.Reversed:
      return Val.is(operand, Kind.List) ? applyUnary(operator, operand) : NOT_COVERED;
    case Operator.BagSize: {
      if (!Val.is(operand, Kind.Dict)) return NOT_COVERED;
      const counts = valuesAsList(operand);
      return aggregatesInAnyOrder(Val.words(counts), Val.length(counts))
        ? applyUnary(operator, erase(operand))
        : NOT_COVERED;
    }
  }
  return NOT_COVERED;
}

function membership(element: Value, collection: Value): Value {
  const kind = kindOf(collection);
  if (!isCollection(kind) || kind === Kind.Str) return NOT_COVERED;
  const searched = kind === Kind.Roster ? valuesAsList(collection) : collection;
  const elements = Val.isIdentity(element) ? lifted(searched, element) : searched;
  clashWithElements(element, elements);
  return applyBinary(Operator.In, element, elements);
}

function ofSets(operator: Operator, left: Value, right: Value): Value {
  // CXL orders sets as sequences, and Harmony by inclusion.
  const isOrder =
    operator === Operator.Less ||
    operator === Operator.LessOrEqual ||
    operator === Operator.Greater ||
    operator === Operator.GreaterOrEqual;
  if (isOrder && Settings.on(Setting.Cxl)) return NOT_COVERED;
  const a = lifted(left, right);
  const b = lifted(right, left);
  clashBetweenElements(a, b);
  return applyBinary(operator, a, b);
}

function ofDictionaries(operator: Operator, a: Value, b: Value): Value {
  if (operator === Operator.Add)
    return hasIdentityKeys(a) || hasIdentityKeys(b) ? NOT_COVERED : applyBinary(operator, a, b);
  // Union and intersection compare the values at a key.
  const isLattice = operator === Operator.BitOr || operator === Operator.BitAnd;
  if (!isLattice || Val.hasIdentities(valuesAsList(a)) || Val.hasIdentities(valuesAsList(b))) return NOT_COVERED;
  clashBetweenElements(a, b);
  return applyBinary(operator, a, b);
}

/** An identity with a plain operand, as in `0 <= me()`, is harmless if all of its class give the same. */
function forWholeClass(operator: Operator, a: Value, b: Value): Value {
  const member = Identity.member(Val.isIdentity(a) ? a : b);
  const result = applyBinary(operator, Identity.plain(a), Identity.plain(b));
  for (let other = Identities.classOf(member), end = Identities.endOfClass(member); other < end; other++) {
    const integer = Identity.plain(Identities.ofMember(other));
    if (applyBinary(operator, Val.isIdentity(a) ? integer : a, Val.isIdentity(a) ? b : integer) !== result) {
      Failure.clear();
      return NOT_COVERED;
    }
  }
  return result;
}

function ofTwo(operator: Operator, a: Value, b: Value): Value {
  if (operator === Operator.In) return membership(a, b);
  if (Val.is(a, Kind.Set) && Val.is(b, Kind.Set)) return ofSets(operator, a, b);
  if (operator === Operator.Equal || operator === Operator.NotEqual)
    return Val.bool(areEqual(a, b) === (operator === Operator.Equal));
  if (Val.isIdentity(a) ? Val.isSmall(b) : Val.isIdentity(b) && Val.isSmall(a)) return forWholeClass(operator, a, b);
  if (Val.is(a, Kind.Dict) && Val.is(b, Kind.Dict)) return ofDictionaries(operator, a, b);
  const joins = operator === Operator.Add && Val.is(a, Kind.List) && Val.is(b, Kind.List);
  const repeats = operator === Operator.Multiply && Val.is(a, Kind.List) && Val.isSmall(b);
  return joins || repeats ? applyBinary(operator, a, b) : NOT_COVERED;
}

/** `applyUnary`, for an operand that may hold identities. */
export function guardedUnary(operator: Operator, operand: Value): Value {
  if (!Val.hasIdentities(operand)) return applyUnary(operator, operand);
  const result = Val.isIdentity(operand) ? NOT_COVERED : ofOne(operator, operand);
  if (result) return result;
  noteUse(operand);
  return applyUnary(operator, erase(operand));
}

/** `applyBinary`, for operands that may hold identities. */
export function guardedBinary(operator: Operator, a: Value, b: Value): Value {
  if (!Val.hasIdentities(a) && !Val.hasIdentities(b)) return applyBinary(operator, a, b);
  const result = ofTwo(operator, a, b);
  if (result) return result;
  noteUse(a);
  noteUse(b);
  return applyBinary(operator, erase(a), erase(b));
}
