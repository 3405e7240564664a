// An identity is a number that a program only copies, compares for equality and uses as an index, such as a thread's.
// The search keeps one state for all ways of renaming them: see docs/reduction.md.
//
// Identities that can meet each other are of one sort. Those of a sort that may take each other's places form a class.
// Each identity is a member, and the members are numbered class by class. Its payload is
//
//   member (10 bits)   the integer that it stands for (10 bits)   sort (7 bits)

export const SORT_BITS = 7;
export const INTEGER_FIELD_BITS = 10;
export const MEMBER_BITS = 10;

export const MAX_SORTS = 1 << SORT_BITS;
/** An identity stands for an integer from 0 up to this, exclusive. */
export const INTEGER_BOUND = 1 << INTEGER_FIELD_BITS;
export const MAX_MEMBERS = 1 << MEMBER_BITS;

/** A use of identities that could tell them apart. */
export enum Conflict {
  /** An identity met one of another sort. */
  Sorts,
  /** An identity met a plain integer for which one of its sort stands. */
  Integer,
  /** Arithmetic, order, iteration, printing and the like. */
  Use,
  /** A state is too intricate to bring into canonical form. This is about no sort in particular. */
  Cost,
}

/** The words of an entry of `ListName.Conflicts`. */
export enum ConflictWord {
  Kind,
  Sort,
  /** The other sort, or the integer. */
  Other,
  Pc,
}

/** The words of an entry of `ListName.Orbits`, which counts the states that have as many automorphisms. */
export enum OrbitField {
  /** A list of small integers, whose product is the number of automorphisms. */
  Factors,
  States,
  Transitions,
  Count,
}
