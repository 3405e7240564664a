import { Fault } from '../../isa/faults';
import { Operator } from '../../isa/opcodes';
import { Setting } from '../../isa/protocol';
import { FALSE, Kind, TRUE } from '../../isa/values';
import { Settings } from '../memory/layout';
import { Duplicate, elementAt, isCollection, isTupleOf, sealDict, sealSet, sizeOf, valueAt } from './collections';
import { Failure, fail } from './fault';
import { integerOf, isInteger, makeInteger } from './integers';
import { pushWordsOf, scratch, seal } from './intern';
import { compare, sortScratch } from './order';
import { hashOf, integerToText, parseInteger, toText, typeName } from './text';
import { kindOf, Val, Value } from './value';

function isListOrSet(value: Value): bool {
  return Val.is(value, Kind.List) || Val.is(value, Kind.Set);
}

function ofInteger(operator: Operator, operand: Value): Value {
  const integer = integerOf(operand);
  switch (operator) {
    case Operator.Negate:
      return makeInteger(-integer);
    case Operator.BitNot:
      return makeInteger(~integer);
    case Operator.Abs:
      return makeInteger(abs(integer));
    case Operator.Bin:
      return integerToText(integer, 2, '0b');
    case Operator.Oct:
      return integerToText(integer, 8, '0o');
    case Operator.Hex:
      return integerToText(integer, 16, '0x');
  }
  return fail(Fault.WrongTypes, operand);
}

function extreme(collection: Value, sign: i32): Value {
  if (sizeOf(collection) === 0) return fail(Fault.WrongTypes, collection);
  if (Val.is(collection, Kind.Set)) return valueAt(collection, sign < 0 ? 0 : sizeOf(collection) - 1);
  let best = valueAt(collection, 0);
  for (let i = 1; i < sizeOf(collection); i++) {
    if (compare(valueAt(collection, i), best) * sign > 0) best = valueAt(collection, i);
  }
  return best;
}

/** `any` looks for `True`, and `all` for `False`. */
function search(collection: Value, decisive: Value): Value {
  for (let i = 0; i < sizeOf(collection); i++) {
    const value = valueAt(collection, i);
    if (!Val.isBool(value)) return fail(Fault.NotBoolean, value);
    if (value === decisive) return decisive;
  }
  return Val.bool(decisive === FALSE);
}

function sum(collection: Value): Value {
  let total = Val.small(0);
  for (let i = 0; i < sizeOf(collection) && !Failure.raised; i++) {
    const value = valueAt(collection, i);
    total = isInteger(value) ? makeInteger(integerOf(total) + integerOf(value)) : fail(Fault.WrongTypes, collection);
  }
  return total;
}

function toDict(pairs: Value): Value {
  for (let i = 0; i < sizeOf(pairs); i++) {
    if (!isTupleOf(Val.word(pairs, i), 2)) return fail(Fault.WrongTypes, pairs);
  }
  const start = scratch.length;
  for (let i = 0; i < sizeOf(pairs); i++) pushWordsOf(Val.word(pairs, i));
  return sealDict(start, Duplicate.KeepLast);
}

function zip(columns: Value): Value {
  let rows = sizeOf(columns) > 0 ? i32.MAX_VALUE : 0;
  for (let i = 0; i < sizeOf(columns); i++) {
    if (!isListOrSet(Val.word(columns, i))) return fail(Fault.WrongTypes, columns);
    rows = min(rows, sizeOf(Val.word(columns, i)));
  }
  const start = scratch.length;
  for (let row = 0; row < rows; row++) {
    for (let i = 0; i < sizeOf(columns); i++) scratch.push(Val.word(Val.word(columns, i), row));
    scratch.push(seal(Kind.List, start + row));
  }
  return seal(Kind.List, start);
}

/** `keys`, `list`, `set`, `sorted` and `reversed`. */
function rearrange(operator: Operator, collection: Value): Value {
  const start = scratch.length;
  const positions = operator === Operator.Keys && !Val.is(collection, Kind.Dict);
  for (let i = 0; i < sizeOf(collection); i++) scratch.push(positions ? Val.small(i) : elementAt(collection, i));
  if (operator === Operator.Keys) return seal(Kind.Set, start);
  if (operator === Operator.ToSet) return sealSet(start);
  if (operator === Operator.Sorted) sortScratch(start, 1);
  if (operator === Operator.Reversed) scratch.words.from(start).reverse(scratch.length - start);
  return seal(Kind.List, start);
}

/** Whether an operator on collections takes this kind of collection. */
function accepts(operator: Operator, kind: Kind): bool {
  if (Settings.on(Setting.Cxl)) {
    const onDictionaries = operator === Operator.Len || operator === Operator.Keys || operator === Operator.BagSize;
    return kind === (onDictionaries ? Kind.Dict : Kind.Set);
  }
  switch (operator) {
    case Operator.Len:
    case Operator.ToList:
    case Operator.ToSet:
      return true;
    case Operator.Keys:
      return kind !== Kind.Set;
    case Operator.Min:
    case Operator.Max:
    case Operator.Any:
    case Operator.All:
    case Operator.Sum:
    case Operator.Sorted:
    case Operator.ToDict:
      return kind === Kind.List || kind === Kind.Set;
    case Operator.Reversed:
    case Operator.Zip:
      return kind === Kind.List;
  }
  return operator === Operator.ToInt && kind === Kind.Str;
}

function ofCollection(operator: Operator, collection: Value): Value {
  switch (operator) {
    case Operator.Len:
    case Operator.Cardinality:
      return Val.small(sizeOf(collection));
    case Operator.Min:
      return extreme(collection, -1);
    case Operator.Max:
      return extreme(collection, 1);
    case Operator.Any:
      return search(collection, TRUE);
    case Operator.All:
      return search(collection, FALSE);
    case Operator.Sum:
    case Operator.BagSize:
      return sum(collection);
    case Operator.ToDict:
      return toDict(collection);
    case Operator.Zip:
      return zip(collection);
    case Operator.ToInt:
      return parseInteger(collection);
    case Operator.Keys:
    case Operator.ToList:
    case Operator.ToSet:
    case Operator.Sorted:
    case Operator.Reversed:
      return rearrange(operator, collection);
  }
  return fail(Fault.WrongTypes, collection);
}

export function applyUnary(operator: Operator, operand: Value): Value {
  switch (operator) {
    case Operator.Not:
      return Val.isBool(operand) ? Val.bool(operand === FALSE) : fail(Fault.NotBoolean, operand);
    case Operator.ToStr:
      return toText(operand);
    case Operator.Type:
      return typeName(operand);
    case Operator.Hash:
      return hashOf(operand);
  }
  const kind = kindOf(operand);
  if (kind === Kind.Int) return ofInteger(operator, operand);
  if (isCollection(kind) && accepts(operator, kind)) return ofCollection(operator, operand);
  return fail(Fault.WrongTypes, operand);
}
