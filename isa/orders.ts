// What an access or a fence orders. The third operand of those instructions is a set of these bits. With none, a load or
// store is plain, and a fence or an interlock instruction is a full barrier.

export enum Ordering {
  /** The instruction orders no more than the other bits say. */
  Stated = 1,
  /** Nothing later completes first. On Arm it binds the read of a read-modify-write, and with `Release` the write too. */
  Acquire = 2,
  /** All that is earlier completes first. On Arm it binds the write of a read-modify-write. */
  Release = 4,
  /** With either of those: a release and a later acquire stay in order if both are strong (RCsc). */
  Strong = 8,
  /** Arm: the value read is thrown away, so a fence for loads does not wait for it. */
  NoReturn = 16,

  /** For a fence: the first kind of access, before it, stays ahead of the second, after it. */
  LoadLoad = 32,
  LoadStore = 64,
  StoreLoad = 128,
  StoreStore = 256,
  Full = LoadLoad | LoadStore | StoreLoad | StoreStore,
  /** Arm's `ISB`: later loads wait until earlier branches and addresses are known. */
  Synchronises = 512,
  /** The allocator's counter. A real allocator has one for each thread, so even on x86 its increment is no barrier. */
  Private = 1024,
}
