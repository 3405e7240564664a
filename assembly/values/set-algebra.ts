import { Operator } from '../../isa/opcodes';
import { Kind } from '../../isa/values';
import { positionIn, sizeOf, strideOf } from './collections';
import { scratch, seal } from './intern';
import { compare, lowerBound } from './order';
import { kindOf, Val, Value } from './value';

/** The elements of `a` that are, or are not, in `b`. No contents are compared while `b` is small. */
function filterSet(a: Value, b: Value, wanted: bool): Value {
  const start = scratch.length;
  for (let i = 0; i < Val.length(a); i++) {
    if (positionIn(b, Val.word(a, i), 1) >= 0 === wanted) scratch.push(Val.word(a, i));
  }
  return seal(Kind.Set, start);
}

/** The commonest union by far adds one message or one thread. */
function insert(set: Value, element: Value): Value {
  if (positionIn(set, element, 1) >= 0) return set;
  const start = scratch.length;
  const position = lowerBound(Val.words(set), Val.length(set), 1, element);
  scratch.append(Val.words(set), position);
  scratch.push(element);
  scratch.append(Val.words(set).from(position), Val.length(set) - position);
  return seal(Kind.Set, start);
}

/**
 * Union (`BitOr`), intersection (`BitAnd`), symmetric difference (`BitXor`) or difference (`Subtract`) of
 * two sets or two dictionaries. For a key in both, union keeps the greater value and intersection the lesser.
 */
export function combine(operator: Operator, a: Value, b: Value): Value {
  const kind = kindOf(a);
  if (kind === Kind.Set) {
    if (operator === Operator.Subtract || operator === Operator.BitAnd) {
      return filterSet(a, b, operator === Operator.BitAnd);
    }
    if (operator === Operator.BitOr && Val.length(b) === 1) return insert(a, Val.word(b, 0));
  }
  const stride = strideOf(kind);
  const start = scratch.length;
  for (let i = 0, j = 0; i < sizeOf(a) || j < sizeOf(b); ) {
    const left = Val.words(a).from(i * stride);
    const right = Val.words(b).from(j * stride);
    const order = i === sizeOf(a) ? 1 : j === sizeOf(b) ? -1 : compare(left[0], right[0]);
    if (order <= 0) i++;
    if (order >= 0) j++;
    if (order !== 0) {
      if (operator !== Operator.BitAnd) scratch.append(order < 0 ? left : right, stride);
    } else if (operator !== Operator.BitXor) {
      const leftIsGreater = compare(left[stride - 1], right[stride - 1]) > 0;
      scratch.append(leftIsGreater === (operator === Operator.BitOr) ? left : right, stride);
    }
  }
  return seal(kind, start);
}
