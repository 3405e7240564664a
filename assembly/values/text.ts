// Values as text, for Harmony's `str`, `bin`, `oct`, `hex`, `type` and `int`. A string's words are code points.

import { Fault } from '../../isa/faults';
import { MAX_ELEMENTS } from '../../isa/limits';
import { Kind, NONE, Tag, TRUE } from '../../isa/values';
import { fail } from './fault';
import { integerOf, makeInteger, saturatingProduct } from './integers';
import { pushWordsOf, scratch, seal } from './intern';
import { globalName } from './order';
import { kindOf, Val, Value } from './value';

const DIGITS = '0123456789abcdef';
const TYPE_NAMES: StaticArray<string> = ['bool', 'int', 'str', 'pc', 'list', 'dict', 'set', 'address', 'context'];

function write(text: string): void {
  for (let i = 0; i < text.length; i++) scratch.push(text.charCodeAt(i));
}

export function makeString(text: string): Value {
  const start = scratch.length;
  write(text);
  return seal(Kind.Str, start);
}

function writeInteger(integer: i64, radix: i64, prefix: string): void {
  if (integer < 0) write('-');
  write(prefix);
  const start = scratch.length;
  let rest = abs(integer);
  do {
    scratch.push(DIGITS.charCodeAt(<i32>(rest % radix)));
    rest /= radix;
  } while (rest);
  scratch.words.from(start).reverse(scratch.length - start);
}

function writeItems(value: Value, open: string, close: string): void {
  write(open);
  for (let i = 0; i < Val.length(value); i++) {
    if (i > 0) write(Val.is(value, Kind.Dict) && i % 2 === 1 ? ': ' : ', ');
    writeValue(Val.word(value, i));
  }
  write(close);
}

function writeAddress(address: Value): void {
  write('?');
  for (let i = 0; i < Val.length(address); i++) {
    if (i > 0) write('[');
    writeValue(Val.word(address, i));
    if (i > 0) write(']');
  }
}

function writeValue(value: Value): void {
  // Shared parts can make the text exponentially longer than the value; `seal` refuses it.
  if (scratch.length > 2 * MAX_ELEMENTS) return;
  const kind = kindOf(value);
  if (kind === Kind.Bool) write(value === TRUE ? 'True' : 'False');
  else if (kind === Kind.Int) writeInteger(integerOf(value), 10, '');
  else if (kind === Kind.List) writeItems(value, '[', ']');
  else if (kind === Kind.Context) write('CONTEXT');
  else if (value === NONE) write('None');
  else if (kind === Kind.Address) writeAddress(value);
  else if (Val.hasTag(value, Tag.Global)) pushWordsOf(globalName(value));
  else if (kind === Kind.Pc) {
    writeInteger(Val.payload(value), 10, 'PC(');
    write(')');
  } else if (kind === Kind.Str) {
    write('"');
    pushWordsOf(value);
    write('"');
  } else if (Val.length(value) > 0) writeItems(value, '{ ', ' }');
  else write(kind === Kind.Dict ? '{:}' : '{}');
}

export function toText(value: Value): Value {
  const start = scratch.length;
  writeValue(value);
  return seal(Kind.Str, start);
}

export function integerToText(integer: i64, radix: i64, prefix: string): Value {
  const start = scratch.length;
  writeInteger(integer, radix, prefix);
  return seal(Kind.Str, start);
}

export function typeName(value: Value): Value {
  return makeString(unchecked(TYPE_NAMES[kindOf(value)]));
}

export function parseInteger(text: Value): Value {
  if (Val.length(text) === 0) return fail(Fault.NotANumber, text);
  let integer: i64 = 0;
  for (let i = 0; i < Val.length(text); i++) {
    const digit = Val.word(text, i) - <u32>'0'.charCodeAt(0);
    if (digit > 9) return fail(Fault.NotANumber, text);
    integer = saturatingProduct(integer, 10);
    if (integer === i64.MAX_VALUE) return fail(Fault.Overflow);
    integer += digit;
  }
  return makeInteger(integer);
}

/** A hash of the text, so that it is the same on every run. */
export function hashOf(value: Value): Value {
  const text = toText(value);
  let hash: u32 = 0;
  for (let i = 0; text !== NONE && i < Val.length(text); i++) hash = hash * 31 + Val.word(text, i);
  return makeInteger(hash);
}
