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
}

export enum ItemFlag {
  Load = 1,
  Store = 2,
  /** All the loads of an assertion, which complete together. */
  Assertion = 4,
  Output = 8,
  Choice = 16,
  /** The way that a branch on an unknown value is taken to go. */
  Guess = 32,
  Kinds = Load | Store | Assertion | Output | Choice | Guess,

  Done = 64,
  /** The item belongs to the same instruction or atomic block as the one before. */
  Joined = 128,
  /** There turned out to be no access, as when a conditional store fails. */
  Void = 256,
  /** It matters whether another thread stores to the cell that was loaded, and then one has. */
  Watched = 512,
  Stale = 1024,
  /** The store of a read-modify-write on which a completed store counts. No other thread may store to the cell first. */
  Holds = 2048,
  /** Such a store cannot complete before the thread's earlier ones. */
  Waits = 4096,
  /** The load's address rests on a guess that a comparison will succeed. */
  Hoped = 8192,
  /** For the incomplete load of a `FetchAndIncrement`: the counter has turned on since it was passed, and then again. */
  Turned = 16384,
  TurnedTwice = 32768,
}

/** From this bit up, a guess's flags count the conditional jumps between it and the item before. */
export const SKIPPED_SHIFT = 16;
