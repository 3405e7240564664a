// Under Arm and RISC-V a thread rests at its oldest incomplete access, and may have completed later ones. Its window
// lists what lies between, in program order, up to the last that is complete. docs/hardware.md has the model.

export enum ItemWord {
  /** The address of the instruction, tagged as a return address is. */
  Pc,
  Flags,
  /** 0 while it is unknown, and so is the value. */
  Address,
  /**
   * What is loaded, stored, chosen or guessed; 0 if a complete load has found no such cell. For an assertion, a list of
   * the addresses that it loaded and their values, with `MARK` for no such cell.
   */
  Value,
  /** For a guess: how many branches lie between it and the item before. */
  Branches,
}

export enum ItemFlag {
  Load = 1,
  Store = 2,
  /** All the loads of an assertion, which complete together. */
  Assertion = 4,
  Output = 8,
  Choice = 16,
  /** The way that a branch on an unknown value is taken to go, or the method that an unknown pointer is taken to call. */
  Guess = 32,
  /** The thread takes its interrupt before this instruction. */
  Interrupt = 1 << 6,
  Kinds = Load | Store | Assertion | Output | Choice | Guess | Interrupt,

  Done = 1 << 7,
  /** The item belongs to the same instruction or atomic block as the one before. */
  Joined = 1 << 8,
  /** There turned out to be no access, as when a conditional store fails. */
  Void = 1 << 9,
  /** It matters whether another thread stores to the cell that was loaded, and then one has. */
  Watched = 1 << 10,
  Stale = 1 << 11,
  /** The store of a read-modify-write on which a completed store counts. No other thread may store to the cell first. */
  Holds = 1 << 12,
  /** Such a store cannot complete before the thread's earlier ones. */
  Waits = 1 << 13,
  /** The load's address rests on a guess that a comparison will succeed. */
  Hoped = 1 << 14,
  /** For the incomplete load of a `FetchAndIncrement`: the counter has turned on since it was passed, and then again. */
  Turned = 1 << 15,
  TurnedTwice = 1 << 16,
  /** The store of a comparison that may yet fail. */
  Undecided = 1 << 17,
  /** The load has its value on the guess that such comparisons before it will fail. */
  ExpectsFailure = 1 << 18,
  /** A complete load races with another thread's plain store to its cell, or with any store. */
  RacesWithPlain = 1 << 19,
  RacesWithAny = 1 << 20,
  /** Such a store has come. That is a data race, unless the load is undone. */
  Overwritten = 1 << 21,
  /** The access has completed ahead of more than the bound allows to every thread. */
  Far = 1 << 22,
}

/** What a search notes of an instruction, so that its result can say what the window did not cover. */
export enum Mark {
  /** Hardware may reorder more here than any window does. */
  BlindSpot,
  /** A look ahead took an unknown value for data here. Where a method is also `Called`, that is a blind spot. */
  PassedAsData,
  Called,
}
