import { Fault } from '../../isa/faults';
import { MAX_ELEMENTS } from '../../isa/limits';
import { Operator } from '../../isa/opcodes';
import { Setting } from '../../isa/protocol';
import { Kind, TRUE } from '../../isa/values';
import { Settings } from '../memory/layout';
import { Words } from '../memory/words';
import { Identities } from '../symmetry/identities';
import { guardedBinary, guardedUnary } from '../symmetry/operators';
import { concatenate, index, makeTuple, positionIn, sizeOf, strideOf, valueAt } from './collections';
import { Failure, fail } from './fault';
import { arithmetic, integerOf, makeInteger, saturatingProduct } from './integers';
import { pushWordsOf, scratch, seal } from './intern';
import { compare } from './order';
import { combine } from './set-algebra';
import { applyUnary } from './unary';
import { kindOf, Val, Value } from './value';

function contains(collection: Value, element: Value): Value {
  const kind = kindOf(collection);
  if (kind !== Kind.Set && Settings.on(Setting.Cxl)) return fail(Fault.WrongTypes, element, collection);
  if (kind === Kind.Set || kind === Kind.Dict) return Val.bool(positionIn(collection, element, strideOf(kind)) >= 0);
  if (kind === Kind.List) return Val.bool(Val.words(collection).find(element, Val.length(collection)) >= 0);
  if (kind !== Kind.Str || !Val.is(element, Kind.Str)) return fail(Fault.WrongTypes, element, collection);
  for (let i = 0; i + Val.length(element) <= Val.length(collection); i++) {
    if (Val.words(collection).from(i).matches(Val.words(element), Val.length(element))) return TRUE;
  }
  return Val.bool(false);
}

/** Whether Harmony can order two values: both must be integers, strings or lists, as far as the order looks. */
function areOrdered(a: Value, b: Value): bool {
  if (kindOf(a) !== Kind.Int && !isSequence(kindOf(a))) return false;
  if (kindOf(b) !== Kind.Int && !isSequence(kindOf(b))) return false;
  if (!Val.is(a, Kind.List) || !Val.is(b, Kind.List) || a === b) return true;
  for (let i = 0; i < min(Val.length(a), Val.length(b)); i++) {
    if (!areOrdered(Val.word(a, i), Val.word(b, i))) return false;
    if (Val.word(a, i) !== Val.word(b, i)) break;
  }
  return true;
}

/** `<` or `<=`. CXL orders all values. Harmony orders values of one type, and sets by inclusion. */
function precedes(a: Value, b: Value, orEquals: bool): Value {
  if (!Val.isSmall(a & b) && !Settings.on(Setting.Cxl)) {
    if (Val.is(a, Kind.Set) && Val.is(b, Kind.Set))
      return Val.bool(a === b ? orEquals : combine(Operator.BitAnd, a, b) === a);
    if (kindOf(a) !== kindOf(b) || !areOrdered(a, b)) return fail(Fault.NotOrdered, a, b);
  }
  return Val.bool(a === b ? orEquals : compare(a, b) < 0);
}

function range(first: i64, last: i64): Value {
  if (last - first >= MAX_ELEMENTS) return fail(Fault.TooManyElements);
  const start = scratch.length;
  for (let i = first; i <= last; i++) scratch.push(makeInteger(i));
  return seal(Kind.Set, start);
}

function repeat(sequence: Value, times: Value): Value {
  if (integerOf(times) < 0) return fail(Fault.Negative, times);
  const length = saturatingProduct(Val.length(sequence), integerOf(times));
  if (length > MAX_ELEMENTS) return fail(Fault.TooManyElements);
  const start = scratch.length;
  while (scratch.length - start < length) pushWordsOf(sequence);
  return seal(kindOf(sequence), start);
}

/** CXL adds dictionaries as lists: the values in the order of their keys, numbered afresh. */
function concatenateValues(a: Value, b: Value): Value {
  const start = scratch.length;
  for (let i = 0; i < sizeOf(a); i++) scratch.push(valueAt(a, i));
  for (let i = 0; i < sizeOf(b); i++) scratch.push(valueAt(b, i));
  const list = makeTuple(scratch.words.from(start), scratch.length - start);
  scratch.length = start;
  return list;
}

function ofCxlCollections(operator: Operator, a: Value, b: Value): Value {
  if (Val.is(a, Kind.Set) && Val.is(b, Kind.Set)) {
    if (operator === Operator.Add) return combine(Operator.BitOr, a, b);
    if (operator === Operator.Multiply) return combine(Operator.BitAnd, a, b);
    if (operator === Operator.Subtract) return combine(operator, a, b);
  }
  if (operator === Operator.Add && Val.is(a, Kind.Dict) && Val.is(b, Kind.Dict)) return concatenateValues(a, b);
  return fail(Fault.WrongTypes, a, b);
}

function isSequence(kind: Kind): bool {
  return kind === Kind.List || kind === Kind.Str;
}

function ofHarmonyCollections(operator: Operator, a: Value, b: Value): Value {
  const kind = kindOf(a);
  if (kind === kindOf(b)) {
    const isLattice = operator === Operator.BitOr || operator === Operator.BitAnd;
    const isSetOperator = isLattice || operator === Operator.BitXor || operator === Operator.Subtract;
    if (kind === Kind.Set ? isSetOperator : kind === Kind.Dict && isLattice) return combine(operator, a, b);
    if (operator === Operator.Add && isSequence(kind)) return concatenate(a, b);
  } else if (operator === Operator.Multiply) {
    if (isSequence(kind) && kindOf(b) === Kind.Int) return repeat(a, b);
    if (isSequence(kindOf(b)) && kind === Kind.Int) return repeat(b, a);
  }
  return fail(Fault.WrongTypes, a, b);
}

export function applyBinary(operator: Operator, a: Value, b: Value): Value {
  switch (operator) {
    case Operator.Equal:
      return Val.bool(a === b);
    case Operator.NotEqual:
      return Val.bool(a !== b);
    case Operator.Less:
    case Operator.LessOrEqual:
      return precedes(a, b, operator === Operator.LessOrEqual);
    case Operator.Greater:
    case Operator.GreaterOrEqual:
      return precedes(b, a, operator === Operator.GreaterOrEqual);
    case Operator.In:
      return contains(b, a);
    case Operator.And:
    case Operator.Or:
      if (!Val.isBool(a) || !Val.isBool(b)) return fail(Fault.NotBoolean, Val.isBool(a) ? b : a);
      return (a === TRUE) === (operator === Operator.And) ? b : a;
  }
  if (Val.isSmall(a & b) || (kindOf(a) === Kind.Int && kindOf(b) === Kind.Int)) {
    if (operator === Operator.Range) return range(integerOf(a), integerOf(b));
    return arithmetic(operator, integerOf(a), integerOf(b));
  }
  return Settings.on(Setting.Cxl) ? ofCxlCollections(operator, a, b) : ofHarmonyCollections(operator, a, b);
}

/** The operands are in source order. More than two are combined from the left. */
export function applyOperator(operator: Operator, operands: Words, count: i32): Value {
  if (count === 1) return Identities.exist ? guardedUnary(operator, operands[0]) : applyUnary(operator, operands[0]);
  if (operator === Operator.If) {
    return Val.isBool(operands[1]) ? operands[operands[1] === TRUE ? 0 : 2] : fail(Fault.NotBoolean, operands[1]);
  }
  let result = operands[0];
  for (let i = 1; i < count && !Failure.raised; i++) {
    if (operator === Operator.Index) result = index(result, operands.from(i), count - i);
    else if (Identities.exist) result = guardedBinary(operator, result, operands[i]);
    else result = applyBinary(operator, result, operands[i]);
  }
  return result;
}
