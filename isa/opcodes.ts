/**
 * The machine's instructions. `instructions.ts` describes each one. A look ahead goes by their order: those up to
 * `Assert` stay within the thread, and those from `TestAndSet` to `StoreConditional` are the interlock instructions.
 */
export enum Op {
  Push,
  PushAddress,
  Pop,
  Dup,
  Split,
  PushVar,
  StoreVar,
  DelVar,
  Bind,
  Nary,
  Mark,
  Tuple,
  Set,
  Dict,
  Address,
  Closure,
  Jump,
  JumpCond,
  Iterate,
  Cut,
  Frame,
  Apply,
  Return,
  Assert,
  Choose,
  Print,
  Load,
  Store,
  Del,
  AtomicInc,
  AtomicDec,
  TestAndSet,
  FetchAndIncrement,
  FetchAndAdd,
  Swap,
  CompareAndSwap,
  LoadLinked,
  StoreConditional,
  Fence,
  Spawn,
  Stop,
  Go,
  Save,
  Trap,
  SetIntLevel,
  NameTag,
  Ident,
  AtLabel,
  CountLabel,
  Processes,
  On,
}

/** What `Nary` computes. The compiler takes those from `Len` on for the built-in functions. */
export enum Operator {
  Equal,
  NotEqual,
  Less,
  LessOrEqual,
  Greater,
  GreaterOrEqual,
  In,
  Not,
  And,
  Or,
  /** Its operands lie as in `a if condition else b`. */
  If,
  Add,
  Subtract,
  Multiply,
  Divide,
  Remainder,
  Power,
  ShiftLeft,
  ShiftRight,
  BitAnd,
  BitOr,
  BitXor,
  BitNot,
  Negate,
  Abs,
  Range,
  Index,
  Len,
  Cardinality,
  Keys,
  Min,
  Max,
  Any,
  All,
  Sum,
  BagSize,
  ToList,
  ToSet,
  ToDict,
  Sorted,
  Reversed,
  Zip,
  ToStr,
  ToInt,
  Bin,
  Oct,
  Hex,
  Type,
  Hash,
}

/** Marks on an instruction that say how it takes part in a step. */
export enum Trait {
  /** Outside an atomic block, a step ends before this instruction. */
  Break = 1,
  /** Another thread could tell that this instruction ran. */
  Visible = 2,
  /** The reduced search may run through this break when nothing visible happens there. */
  Foldable = 4,
  /** A thread that awaits an interrupt rests before this instruction. */
  Interruptible = 8,
  /** The entry or exit of a method that a property watches. */
  Watched = 16,
  /** The access is exempt from the race check. */
  Sequential = 32,
  /** The variable is read for a failure message only, so the read does not keep it alive. */
  MessageOnly = 64,
  /** The instruction waits for the store buffer, and its own store does not go through it. */
  Fenced = 128,
  /** The search notes which threads come here. */
  Milestone = 256,
  /** The loop, or the list that it makes, belongs to a comprehension whose value does not depend on its order. */
  AnyOrder = 512,
  /** The instruction chooses or changes a register, which would let such a comprehension show its order. */
  ShowsOrder = 1024,
  /** The last key is written as the arguments of a call, and the source does not name the method. */
  Calls = 2048,
  /** The source names the method that is called. */
  NamesCallee = 4096,
  /** The load is for what an assertion shows if it fails. */
  InMessage = 8192,
}

/** The second operand of `AtomicInc`: how the block's stores reach memory. The outermost block decides. */
export enum BlockStores {
  /** At once, behind all that the thread has buffered. */
  Fenced,
  /** Through the store buffer, as plain stores do. */
  Buffered,
  /** At once, and past the store buffer. This is for an observer's records, which must order nothing. */
  Ghostly,
  /** The block is one read-modify-write: a load, a computation without branches, and a store to the same cell. */
  Paired,
}

/** The slot number of Harmony's `this`. */
export const THREAD_LOCAL_SLOT = -1;

/** The count operand of `Tuple`, `Set` and `Dict` that means "down to the nearest `Mark`". */
export const UP_TO_MARK = -1;

/** Variables in later slots are never dropped as dead, because the mask is one word. */
export const TRACKED_SLOTS = 32;

/** The second operand of `Spawn`. */
export enum SpawnFlag {
  Eternal = 1,
  /** The `spawn` stands in a module, so the thread is numbered downwards from -1. */
  Helper = 2,
}
