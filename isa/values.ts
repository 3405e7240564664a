// A value is one 32-bit word, and equal values are equal words.
//
//   ...............1   an integer of 31 bits
//   payload   tag 10   an immediate: 3 bits of tag, 27 of payload
//   ..............00   the address of an interned record; 0 is "no value"

/** The types, in the order in which values of different types compare. `isCollection` and `typeName` go by it too. */
export enum Kind {
  Bool,
  Int,
  Str,
  Pc,
  List,
  Dict,
  Set,
  Address,
  Context,
  /** A word or record of the core's own, which no program can hold. */
  Internal,
  World,
  Half,
  /** A list whose indexes are identities. Its last word is their sort. */
  Roster,
  /** Stands for a run of words in a long stack, or among the elements that a loop has yet to visit. */
  Segment,
}

export enum Tag {
  Constant,
  /** A method or label, by number. */
  Pc,
  /** A shared variable, by number: the root of an address. */
  Global,
  /** How far a loop has come through a set. */
  Cursor,
  /** Where and how a call returns. */
  Return,
  /** See `identities.ts`. */
  Identity,
}

export const IMMEDIATE = 2;
export const TAG_SHIFT = 2;
export const PAYLOAD_SHIFT = 5;

export const UNDEFINED = 0;
export const FALSE = IMMEDIATE;
export const TRUE = (1 << PAYLOAD_SHIFT) | IMMEDIATE;
export const NONE = (2 << PAYLOAD_SHIFT) | IMMEDIATE;
/** The bottom of a comprehension's elements on the stack. */
export const MARK = (3 << PAYLOAD_SHIFT) | IMMEDIATE;
/** While a thread looks ahead: the result of a load that is not complete, and of all that depends on one. */
export const UNKNOWN = (4 << PAYLOAD_SHIFT) | IMMEDIATE;
