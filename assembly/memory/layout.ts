// One memory is shared by all workers. Each new instance rewrites the static data, and the standard
// allocator is not made for threads, so the core keeps only constants there and lays out the rest:
//
//   | static data | attachers | control | heap, growing up ...      ... state table, growing down |
//
// What grows with the states can go on in further memories: see `far.ts`.

import { FINDING_COUNT, Finding, Halt, ListName, Setting, Tally } from '../../isa/protocol';

/** Words that all workers share. Each has a cache line to itself. */
export enum Shared {
  HeapTop,
  /** The heap may grow up to here. */
  HeapLimit,
  MemoryEnd,
  Halt,
  Code,
  TableSlots,
  StepCacheBytes,
  FirstBrokenIndex,
  StateGraph,
  EdgeCount,
  Cone,
  IsReserveFree,
  /** The bytes of the heap that `bulk.ts` has handed out. */
  BulkInHeap,
  /** The shape of the far table, and its rows before it last grew. */
  Shards,
  Rows,
  FormerRows,
  /** How much of the near table's room the backlogs have taken. */
  BacklogBytes,

  // The rest have 64 bits.
  /** The table is crowded once the log is longer than this. */
  TableCapacity,
  /** The search admits no state once the log is longer than this. */
  MaxStates,
  /** The bytes that near and far memory may take together; 0 while there are no banks. */
  Budget,
  FarSize,
  FarHeapBytes,
  FarTableBytes,
  Count,
}

export enum TableName {
  Values,
  Witnesses,
  Sightings,
  SoloStates,
  Milestones,
  Suspects,
  Conflicts,
  Sites,
  Ages,
  Sizes,
  Count,
}

export const CACHE_LINE: usize = 64;
export const CONTROL_START: usize = 1 << 16;
export const ATTACHERS: usize = CONTROL_START - 1024;
const SETTINGS: usize = CONTROL_START;
const SETTINGS_BYTES: usize = 4 * CACHE_LINE;
const COUNTERS: usize = SETTINGS + SETTINGS_BYTES;
const TALLIES: usize = COUNTERS + <usize>Shared.Count * CACHE_LINE;
const TALLY_BYTES: usize = 8 * CACHE_LINE;
const FINDING_LEVELS: usize = TALLIES + TALLY_BYTES;
const PAGE_BYTES: usize = 4096;
export const TABLES: usize = SETTINGS + PAGE_BYTES;
export const TABLE_BYTES: usize = 8192;
export const LISTS: usize = TABLES + <usize>TableName.Count * TABLE_BYTES;
export const LIST_BYTES: usize = 1 << 15;
export const HEAP_START: usize = LISTS + <usize>(ListName.FirstFinding + FINDING_COUNT) * LIST_BYTES;

/** A word that several workers may update. */
@unmanaged
export class AtomicWord {
  @inline static of(which: Shared): AtomicWord {
    return changetype<AtomicWord>(COUNTERS + <usize>which * CACHE_LINE);
  }

  /** One more than the first level at which a finding turned up; 0 while it has not. */
  @inline static levelOf(finding: Finding): AtomicWord {
    return changetype<AtomicWord>(FINDING_LEVELS + <usize>finding * sizeof<u32>());
  }

  @inline get value(): u32 {
    return atomic.load<u32>(changetype<usize>(this));
  }

  /**
   * An ordinary load, which costs V8 a fraction of an atomic one. It is for words that were written before
   * the job began, and for pointers, since what is read through one cannot be read before it.
   */
  @inline get settled(): u32 {
    return load<u32>(changetype<usize>(this));
  }

  @inline set value(word: u32) {
    atomic.store<u32>(changetype<usize>(this), word);
  }

  /** Returns the old value. */
  @inline add(amount: u32): u32 {
    return atomic.add<u32>(changetype<usize>(this), amount);
  }

  @inline replace(expected: u32, word: u32): bool {
    return atomic.cmpxchg<u32>(changetype<usize>(this), expected, word) === expected;
  }
}

/** As `AtomicWord`, with 64 bits. */
@unmanaged
export class AtomicLong {
  @inline static of(which: Shared): AtomicLong {
    return changetype<AtomicLong>(AtomicWord.of(which));
  }

  @inline get value(): u64 {
    return atomic.load<u64>(changetype<usize>(this));
  }

  @inline get settled(): u64 {
    return load<u64>(changetype<usize>(this));
  }

  @inline set value(long: u64) {
    atomic.store<u64>(changetype<usize>(this), long);
  }

  @inline replace(expected: u64, long: u64): bool {
    return atomic.cmpxchg<u64>(changetype<usize>(this), expected, long) === expected;
  }
}

/** Static accessors, because only methods can be marked for inlining without upsetting the linter. */
export class Settings {
  @inline static get(which: Setting): u32 {
    return load<u32>(SETTINGS + <usize>which * sizeof<u32>());
  }

  @inline static on(which: Setting): bool {
    return Settings.get(which) !== 0;
  }
}

export function configure(which: Setting, word: u32): void {
  store<u32>(SETTINGS + <usize>which * sizeof<u32>(), word);
}

export function addToTally(which: Tally, amount: u64): void {
  atomic.add<u64>(TALLIES + <usize>which * CACHE_LINE, amount);
}

export function tally(which: Tally): f64 {
  return <f64>atomic.load<u64>(TALLIES + <usize>which * CACHE_LINE);
}

export function clearTally(which: Tally): void {
  atomic.store<u64>(TALLIES + <usize>which * CACHE_LINE, 0);
}

/** Writes only once, so that the line stays in every worker's cache. */
export function raiseTally(which: Tally): void {
  if (tally(which) === 0) addToTally(which, 1);
}

export function haltReason(): Halt {
  return AtomicWord.of(Shared.Halt).value;
}

/** The first reason stands. */
export function halt(reason: Halt): void {
  AtomicWord.of(Shared.Halt).replace(Halt.Running, reason);
}
