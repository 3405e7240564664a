// The words that host and core exchange, other than values and instructions.

/** What the host tells the core before a search. Each is one word. */
export enum Setting {
  /** 1 for CXL: operands come right to left, and lists are dictionaries. */
  Cxl,
  MemoryModel,
  BufferSize,
  /** 1 to fold choices into the step that makes them. */
  FoldChoices,
  /** The `Manner` in which the search makes its moves. */
  SearchManner,
  /** 1 to number the threads. */
  NumberThreads,
  /** 1 if a thread that ends by starting another leaves it its number, as in saved traces of version 1. */
  HandsOnNumbers,
  /** 1 for the rules of weak memory under which saved traces of versions 1 and 2 were made. */
  OldWeakRules,
  /** 1 if only final states count, as in a litmus test, so that an execution may come to a dead end. */
  AllowsDeadEnds,
  /** A list of the methods that a call through a pointer may lead to. */
  Callees,
  /** 1 if fair executions will be sought. */
  Fairness,
  /** 1 if the program looks at every thread, and not only at those in watched places. */
  ObserveAll,
  /** 1 if a store can change another thread's context, by breaking its link or through its window. */
  UsesLinks,
  /** 1 if a thread's own store leaves its link intact. */
  KeepsOwnLink,
  /** 1 if a step can depend on where other threads are. */
  HasObservers,
  CheckBusyWaiting,
  /** An `Ending`. */
  Ending,
  /** 1 to list the final states under `Finding.Final`. */
  ListFinalStates,
  /** A list with the address of each method and label. */
  Targets,
  /** A list with the name of each method and label. */
  TargetNames,
  /** A list with the name of each shared variable. */
  GlobalNames,
  /** A list that says of each shared variable whether it is `sequential`. */
  SequentialGlobals,
  /** A list of [key, first address, end address, whether calls made there count]. */
  Watches,
  /** The key of the watch that `--starvation` is about. */
  StarvationWatch,
  /** The predicates that must hold in every state and in every final one. */
  Invariant,
  Finally,
  /** The automaton of `-B`: a list of [accepting, { symbol: next state }]. */
  Specification,
  /** The logarithms of a bank's bytes, and of the slots in a piece of the far table. */
  BankBits,
  PieceBits,
  /** Bulk goes to the banks if it is this large, and would take near memory beyond that much. */
  LeastFarBytes,
  NearBulkBytes,
  /** How many workers may have a backlog, and how many keys fill one: see `search/backlog.ts`. */
  Backlogs,
  BacklogKeys,
  /** The predicate and the domain of an induction: see `analysis/induction.ts`. */
  Conjecture,
  Domain,
  /** A list of the identities, by member; 0 without symmetry. */
  Members,
  /** A list with the first member of each member's class. */
  Classes,
  /** For each sort, a list with the identity that stands for each integer, or 0. */
  Sorts,
  /** 1 to count the states that each stored one stands for. */
  WeighsOrbits,
}

/** How a move is made. Each call that makes one says so. */
export enum Manner {
  /** Runs on through an atomic block that no other thread can observe. */
  FoldsAtomics = 1,
  /** Runs on through a load of a variable that never changes. */
  FoldsLoads = 2,
  FoldsSteps = FoldsAtomics | FoldsLoads,
  DropsDeadVariables = 4,
  /** Forgets the call that started the thread. */
  DropsName = 8,
  /** Notes the accesses that can race. */
  NotesAccesses = 16,
  /** Notes the moves that make up each outcome of a step. */
  ListsMoves = 32,
  /** Reports accesses, choices, output and new threads as `Event`s. */
  ReportsAccesses = 64,
  ReportsInstructions = 128,
  /** The move ends after one instruction. */
  OneInstruction = 256,
  /** A folded atomic block need only be invisible up to a choice, where the move ends. */
  FoldsUpToChoice = 512,
  /** A `Push` that has a variant with identities pushes that. */
  PushesIdentities = 1024,
}

export enum MemoryModel {
  Sc,
  Tso,
  Pso,
  Arm,
  Riscv,
}

/** What the states that an execution cannot leave must look like. */
export enum Ending {
  /** No thread is left. */
  Terminated,
  /** Threads are left and all are blocked. */
  Blocked,
  /** Only eternal threads are left, and memory is at rest. */
  Quiescent,
  /** Only eternal threads are left. */
  EternalOnly,
  Anything,
}

/** The kinds of state that a search collects. Those before `BusyWait` are themselves bad states. */
export enum Finding {
  FailingStep,
  BrokenInvariant,
  BrokenFinally,
  /** A predicate of a leads-to property could not be evaluated. */
  BrokenPredicate,
  UnexpectedOutput,
  UnfinishedOutput,
  Limit,
  Divergence,
  Stuck,
  Stopped,
  Race,
  BusyWait,
  /** All final states if they are asked for, and otherwise those in which several eternal threads wait. */
  Final,
}

export const FINDING_COUNT = Finding.Final + 1;

/** The lists that all workers append to. Each finding has one, from `FirstFinding` on. */
export enum ListName {
  States,
  Overflow,
  Worlds,
  /** For each world, its row of the step cache. */
  StepRows,
  Halves,
  Candidates,
  SoloCandidates,
  /** What the current job has found. */
  Results,
  /** Each state in which initialisation ends, and then the same with identities. */
  Starts,
  Conflicts,
  Orbits,
  /** Under a weak model, each different access: its instruction's address, its `SizeFlag`s, and its cell's path. */
  Sizes,
  FirstFinding,
}

/** Work that is split by index range among the workers. */
export enum Job {
  Expand,
  ClearTable,
  Rehash,
  RegrowShards,
  Readmit,
  ProbeStates,
  ProbeSoloRuns,
  SeedCone,
  WidenCone,
  NumberStates,
  ConnectStates,
  CollectDomain,
  Induct,
  WeighStates,
}

/** Why every worker must stop. */
export enum Halt {
  Running,
  Memory,
  Time,
  Interrupted,
  WorkerDied,
}

/** In place of a symbol in a language of outputs: the output may end here. */
export const ACCEPTS = 0;

/** Totals that the workers share. */
export enum Tally {
  Transitions,
  BufferBoundReached,
  /** The bound was met with few accesses late, and before the thread had come round. */
  BoundMetClose,
  Printed,
  SatisfyingStates,
  FailingSteps,
  OutgrewNumbers,
}

/** A move of a thread: a choice by its index (0 where there is none to make), or one of these. */
export const INTERRUPT_MOVE = -1;
/** `DRAIN_MOVE - n` drains the store at position n of the buffer, or with a window makes early move n. */
export const DRAIN_MOVE = -2;

export enum OutcomeFlag {
  Failed = 1,
  /** The thread loops for ever without reaching a break. */
  Diverged = 2,
  /** Nothing changed. */
  Idle = 4,
  /** No other thread could observe the step. */
  Local = 8,
  Interrupt = 16,
  Drain = 32,
  OldestDrain = 64,
  /** The step does more to the bag of contexts than to replace one in place. */
  Irregular = 128,
  ChangesMemory = 256,
  /** The thread would move, but for a cell that another holds. */
  Held = 512,
  /** The thread takes an interrupt that its window has foreseen. It must, so to fairness this is its own step. */
  ForeseenInterrupt = 1024,
}

/** The flags of a failed outcome hold its `Fault` from this bit up. */
export const FAULT_SHIFT = 16;

export enum Status {
  Eternal = 1,
  Stopped = 2,
  /** Only this thread may move: it is choosing, or initialising. */
  Exclusive = 4,
  InterruptsOff = 8,
  /** The thread has returned, but its stores have not all reached memory. */
  Finished = 16,
  Diverged = 32,
  Initialising = 64,
  /** No thread, but the state of the `-B` automaton, which travels in the bag. */
  Monitor = 128,
  /** No thread, but an expression to evaluate in a state. */
  Predicate = 256,
  /** The thread has left a watched method, and has not come to rest since, other than to choose. */
  LeftWatched = 512,
  /** The thread is in an atomic block with `BlockStores.Buffered`, or with `BlockStores.Ghostly`. */
  BuffersStores = 1024,
  Ghostly = 2048,
  /** No thread, but the place of one that stands still while another runs alone. */
  Frozen = 4096,
}

/** The words of a context, before its stack. A long stack has segments in it. */
export enum Register {
  Pc,
  Frame,
  Status,
  AtomicDepth,
  ReadOnlyDepth,
  Name,
  Ident,
  ThreadLocal,
  Trap,
  Link,
  /** A list of the stores that have yet to reach memory, as the model orders them. Each has `BufferedWord`s. */
  Buffer,
  /** A list of the items of `window.ts`. */
  Window,
  Stack,
}

export enum BufferedWord {
  Address,
  /** `UNDEFINED` for a deletion. */
  Value,
  /** Its `AccessFlag`s. */
  Flags,
}

export enum AccessFlag {
  Write = 1,
  /** The access is atomic, or otherwise exempt from racing with one that is. */
  Atomic = 2,
  /** A store that adds an element to a list or changes a string, which for races is a store to the whole. */
  Grows = 4,
  /** A store that moves the later elements of a list or string. */
  Shifts = 8,
  /** A load of a value that has parts. */
  Whole = 16,
  /** A store that waits in a store buffer. */
  Buffered = 32,
  /** A buffered store that no earlier one may follow. */
  Releases = 64,
  /** A buffered store that no later one may pass, nor any before it. */
  Fences = 128,
  /** A load that completed early, and whose cell another thread stored to before the thread came to it. */
  Overwritten = 256,
}

/** For an access that completes early, its flags hold the number of that early move, plus 1, from this bit up. */
export const EARLY_MOVE_SHIFT = 9;

export enum SizeFlag {
  Write = 1,
  /** The cell has parts, and the access takes them all. */
  HasParts = 2,
  /** The access is in an atomic block whose stores are not buffered. */
  InBlock = 4,
}

/** The words with which a frame begins. Its variables follow. */
export enum Header {
  ReturnWord,
  Caller,
}

export const FRAME_HEADER = 2;

export enum ReturnKind {
  Call,
  /** The result is applied to further arguments, which wait below the frame. */
  CallThenApply,
  Interrupt,
  ThreadEnd,
}

export const RETURN_KIND_BITS = 2;

/** What a replayed move reports. Each event is [kind, pc, first, second, third]. */
export enum Event {
  /** The context after the instruction, and the world. */
  Executed,
  /** Address, value. */
  Load,
  /** Address, value, old value. */
  Store,
  /** Address, value. */
  Buffered,
  /** Address, value, old value. */
  Drained,
  /** Address: an interlock instruction claims the cell, whether or not it stores. */
  Claim,
  /** Value. */
  Choose,
  /** Symbol. */
  Print,
  /** Context. */
  Start,
  /** The move's further accesses are not reported. */
  Omitted,
  /**
   * The move's next access completes ahead of the one at this instruction: its address, which is 0 if that is unknown,
   * and its `ItemFlag`s. With `ItemFlag.Guess` it is a branch that is not yet decided, and its guessed condition
   * follows.
   */
  Overtakes,
  /** Address: the load before took its value from a store of its own thread that is not complete. */
  Forwarded,
  /** Address, value: a load that had completed early is void, since a guess was wrong or the value is out of date. */
  Undone,
}

export const EVENT_WORDS = 5;
