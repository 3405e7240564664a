import { FALSE, IMMEDIATE, Kind, NONE, PAYLOAD_SHIFT, TAG_SHIFT, Tag, TRUE } from '../../isa/values';
import { Record } from '../memory/record';
import { Words } from '../memory/words';

/** See `isa/values.ts` for the encoding. */
export type Value = u32;

const FORM_MASK: u32 = 3;
const TAG_MASK: u32 = (1 << PAYLOAD_SHIFT) - 1;

/** Makes and takes apart the words that are values. */
export class Val {
  @inline static isSmall(value: Value): bool {
    return (value & 1) !== 0;
  }

  @inline static small(integer: i32): Value {
    return (integer << 1) | 1;
  }

  @inline static smallOf(value: Value): i32 {
    return <i32>value >> 1;
  }

  @inline static bool(truth: bool): Value {
    return truth ? TRUE : FALSE;
  }

  @inline static isBool(value: Value): bool {
    return value === TRUE || value === FALSE;
  }

  @inline static tagged(tag: Tag, payload: i32): Value {
    return (payload << PAYLOAD_SHIFT) | (tag << TAG_SHIFT) | IMMEDIATE;
  }

  @inline static hasTag(value: Value, tag: Tag): bool {
    return (value & TAG_MASK) === Val.tagged(tag, 0);
  }

  @inline static payload(value: Value): i32 {
    return value >> PAYLOAD_SHIFT;
  }

  @inline static isRecord(value: Value): bool {
    return (value & FORM_MASK) === 0 && value !== 0;
  }

  @inline static isIdentity(value: Value): bool {
    return Val.hasTag(value, Tag.Identity);
  }

  @inline static hasIdentities(value: Value): bool {
    return Val.isRecord(value) ? Record.at(value).identities !== 0 : Val.isIdentity(value);
  }

  /** For the kinds that are always records. */
  @inline static is(value: Value, kind: Kind): bool {
    return Val.isRecord(value) && Record.at(value).kind === kind;
  }

  /** The number of words in a record: for a dictionary, keys and values together. */
  @inline static length(value: Value): i32 {
    return Record.at(value).length;
  }

  @inline static words(value: Value): Words {
    return Record.at(value).words;
  }

  @inline static word(value: Value, index: i32): Value {
    return Record.at(value).words[index];
  }

  /** Optional lists are 0 while they are empty. */
  @inline static optionalLength(list: Value): i32 {
    return list ? Val.length(list) : 0;
  }
}

export function kindOf(value: Value): Kind {
  if (Val.isSmall(value)) return Kind.Int;
  if (Val.isRecord(value)) return Record.at(value).kind;
  if (Val.isBool(value)) return Kind.Bool;
  if (value === NONE) return Kind.Address;
  return Val.hasTag(value, Tag.Pc) || Val.hasTag(value, Tag.Global) ? Kind.Pc : Kind.Internal;
}
