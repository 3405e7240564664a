import type { Fault } from '../../../isa/faults.js';
import type { Op, Operator } from '../../../isa/opcodes.js';
import { FALSE, IMMEDIATE, Kind, PAYLOAD_SHIFT, TAG_SHIFT, type Tag, TRUE } from '../../../isa/values.js';
import type { CoreExports, Value } from './exports.js';

export const small = (integer: number): Value => (integer << 1) | 1;
export const smallOf = (value: Value): number => value >> 1;
export const isSmall = (value: Value): boolean => (value & 1) === 1;
const isRecord = (value: Value): boolean => value !== 0 && (value & 3) === 0;
export const bool = (truth: boolean): Value => (truth ? TRUE : FALSE);
export const tagged = (tag: Tag, payload: number): Value => (payload << PAYLOAD_SHIFT) | (tag << TAG_SHIFT) | IMMEDIATE;
export const hasTag = (value: Value, tag: Tag): boolean => (value & ((1 << PAYLOAD_SHIFT) - 1)) === tagged(tag, 0);
export const payloadOf = (value: Value): number => value >>> PAYLOAD_SHIFT;

export interface RaisedFault {
  fault: Fault;
  operands: [Value, Value];
}

/** Makes and reads the core's values. Each maker returns `UNDEFINED` after a fault, which `lastFault` describes. */
export class Values {
  constructor(private readonly wasm: CoreExports) {}

  record(kind: Kind, words: readonly Value[]): Value {
    return this.wasm.makeRecord(kind, this.pass(words));
  }

  /** A list for the core's own use, which no limit on values applies to. */
  internal(words: readonly Value[]): Value {
    return this.record(Kind.Internal, words);
  }

  /** What `Tuple`, `Set` or `Dict` makes of these stack words. */
  collection(op: Op, words: readonly Value[]): Value {
    return this.wasm.makeCollection(op, this.pass(words));
  }

  operate(operator: Operator, operands: readonly Value[]): Value {
    return this.wasm.operate(operator, this.pass(operands));
  }

  integer(integer: bigint): Value {
    return this.wasm.boxInteger(BigInt.asIntN(64, integer) === integer ? integer : 2n ** 63n - 1n);
  }

  string(text: string): Value {
    return this.record(
      Kind.Str,
      Array.from(text, (character) => character.codePointAt(0) ?? 0),
    );
  }

  world(cells: readonly Value[]): number {
    return this.wasm.makeWorld(this.pass(cells));
  }

  kind(value: Value): Kind {
    return this.wasm.kindOf(value);
  }

  integerOf(value: Value): bigint {
    return this.wasm.unboxInteger(value);
  }

  text(string: Value): string {
    return this.words(string)
      .map((codePoint) => String.fromCodePoint(codePoint))
      .join('');
  }

  /** The first `limit` words of a record. An optional list that is 0 has none. */
  words(record: Value, limit = Number.POSITIVE_INFINITY): Value[] {
    const words: Value[] = [];
    const length = record ? Math.min(this.wasm.recordLength(record), limit) : 0;
    for (let i = 0; i < length; i++) words.push(this.wasm.recordWord(record, i));
    return words;
  }

  /** The registers and the whole stack of a context. */
  unfolded(context: Value): Value[] {
    const words: Value[] = [];
    const add = (record: Value): void => {
      for (const word of this.words(record)) {
        if (isRecord(word) && this.kind(word) === Kind.Segment) add(word);
        else words.push(word);
      }
    };
    add(context);
    return words;
  }

  word(record: Value, index: number): Value {
    return this.wasm.recordWord(record, index);
  }

  /** A dictionary's keys and values, or any other record's words two at a time. */
  pairs(record: Value, limit = Number.POSITIVE_INFINITY): [Value, Value][] {
    const words = this.words(record, 2 * limit);
    return Array.from({ length: words.length >> 1 }, (_, i) => [words[2 * i], words[2 * i + 1]]);
  }

  /** The keys and values of a list or dictionary; none for any other value. */
  entries(value: Value): [Value, Value][] {
    const kind = this.kind(value);
    return kind === Kind.Dict
      ? this.pairs(value)
      : kind === Kind.List
        ? this.words(value).map((item, i) => [small(i), item])
        : [];
  }

  cells(world: number): Value[] {
    return this.words(this.wasm.worldRecord(world));
  }

  sorted(values: Iterable<Value>): Value[] {
    return [...values].sort(this.wasm.compare);
  }

  lastFault(): RaisedFault {
    return { fault: this.wasm.lastFault(), operands: [this.wasm.faultOperand(0), this.wasm.faultOperand(1)] };
  }

  private pass(words: readonly Value[]): number {
    for (const word of words) this.wasm.pushOperand(word);
    return words.length;
  }
}
