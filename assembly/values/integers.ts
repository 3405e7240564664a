import { Fault } from '../../isa/faults';
import { INTEGER_BITS } from '../../isa/limits';
import { Operator } from '../../isa/opcodes';
import { Kind } from '../../isa/values';
import { fail } from './fault';
import { scratch, seal } from './intern';
import { kindOf, Val, Value } from './value';

const SMALL_BITS = 31;

function fits(integer: i64, bits: i64): bool {
  return (integer << (64 - bits)) >> (64 - bits) === integer;
}

export function isInteger(value: Value): bool {
  return Val.isSmall(value) || kindOf(value) === Kind.Int;
}

export function integerOf(value: Value): i64 {
  return Val.isSmall(value) ? <i64>Val.smallOf(value) : load<i64>(changetype<usize>(Val.words(value)));
}

export function makeInteger(integer: i64): Value {
  if (fits(integer, SMALL_BITS)) return Val.small(<i32>integer);
  if (!fits(integer, INTEGER_BITS)) return fail(Fault.Overflow);
  const start = scratch.length;
  scratch.push(<u32>integer);
  scratch.push(<u32>(integer >> 32));
  return seal(Kind.Int, start);
}

/** A product that would not fit in 64 bits comes back as one that does not fit in a value. */
export function saturatingProduct(a: i64, b: i64): i64 {
  return abs(<f64>a * <f64>b) > <f64>((<i64>1) << (INTEGER_BITS + 1)) ? i64.MAX_VALUE : a * b;
}

function power(base: i64, exponent: i64): i64 {
  if (abs(base) <= 1) return exponent === 0 ? 1 : exponent & 1 ? base : abs(base);
  let result: i64 = 1;
  for (let i: i64 = 0; i < exponent && result !== i64.MAX_VALUE; i++) result = saturatingProduct(result, base);
  return result;
}

/** Division rounds down and the remainder takes the divisor's sign, as in Python. */
function divide(operator: Operator, a: i64, b: i64): Value {
  if (b === 0) return fail(Fault.DivisionByZero);
  const inexact = a % b !== 0 && a < 0 !== b < 0;
  return makeInteger(operator === Operator.Divide ? a / b - (inexact ? 1 : 0) : (a % b) + (inexact ? b : 0));
}

export function arithmetic(operator: Operator, a: i64, b: i64): Value {
  switch (operator) {
    case Operator.Add:
      return makeInteger(a + b);
    case Operator.Subtract:
      return makeInteger(a - b);
    case Operator.Multiply:
      return makeInteger(saturatingProduct(a, b));
    case Operator.Divide:
    case Operator.Remainder:
      return divide(operator, a, b);
    case Operator.BitAnd:
      return makeInteger(a & b);
    case Operator.BitOr:
      return makeInteger(a | b);
    case Operator.BitXor:
      return makeInteger(a ^ b);
  }
  if (b < 0) return fail(Fault.Negative, makeInteger(b));
  if (operator === Operator.Power) return makeInteger(power(a, b));
  const shift = min<i64>(b, INTEGER_BITS + 1);
  return makeInteger(operator === Operator.ShiftLeft ? saturatingProduct(a, (<i64>1) << shift) : a >> shift);
}
