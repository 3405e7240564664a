/** Why a thread could not go on. Up to two values come with a fault, as noted. */
export enum Fault {
  None,
  /** The message, if any. */
  AssertionFailed,
  /** A side of a leads-to property is false, which unlike a failed assertion within it is no error. */
  PredicateFalse,
  /** The operands. */
  WrongTypes,
  /** The value. */
  NotBoolean,
  /** The operands. */
  NotOrdered,
  DivisionByZero,
  Overflow,
  /** The operand. */
  Negative,
  /** The text. */
  NotANumber,
  /** The collection and the key. */
  NoSuchKey,
  /** The value and the key. */
  NotIndexable,
  /** The value. */
  NotIterable,
  /** The value. */
  NotAnAddress,
  /** The value. */
  NotACall,
  /** The value. */
  NotAContext,
  /** The value. */
  BadChoice,
  /** The value and the number of elements wanted. */
  PatternMismatch,
  /** The address. */
  UnsetShared,
  /** The address. */
  UndeclaredShared,
  /** The address. */
  LoadedTooEarly,
  UnsetLocal,
  NoResult,
  /** The constant and the value. */
  StoreToConstant,
  ReadOnly,
  ChoiceInPredicate,
  EndlessPredicate,
  /** The symbol. */
  UnexpectedOutput,
  /** No failure: the move must wait until another thread has completed a read-modify-write. */
  CellHeld,

  // From here on the program may be right: it has outgrown a limit of the machine.
  TooManyElements,
  TooDeep,
  TooManyCalls,
  TooManyThreads,
  TooManyJumps,
  /** A store has completed ahead of code that then turned out to make other accesses than it seemed to. */
  Unforeseen,
}

export const FIRST_LIMIT = Fault.TooManyElements;
