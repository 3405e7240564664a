import type { MemoryModelName } from '../engine/loading/memory-models.js';
import type { Diagnostic } from '../frontend/common/diagnostic.js';
import type { Dialect } from '../frontend/common/source.js';
import type { Issue, Trace } from '../trace/trace.js';

export type Verdict =
  | 'ok'
  | 'safety'
  | 'infinite-loop'
  | 'non-terminating'
  | 'stopped'
  | 'busy-waiting'
  | 'data-race'
  | 'behavior'
  | 'liveness'
  | 'incomplete';

export type CutReason = 'states' | 'memory' | 'time' | 'interrupted' | 'worker' | 'limit';

/** Why a search ended early, and what might let it finish. */
export interface CutShort {
  reason: CutReason;
  message: string;
  advice: string[];
}

export interface PropertyResult {
  property: string;
  /** Such as "i = 0". */
  binding?: string;
  /**
   * `vacuous`: it holds only because its premise is never reached. `conditions-unmet`: only because no fair
   * execution that reaches the premise meets the conditions and assumptions. `assumed`: a service promises it.
   * `unmeetable`: it is assumed, but some executions cannot go on so as to meet it, and those go unchecked.
   */
  status: 'holds' | 'vacuous' | 'conditions-unmet' | 'fails' | 'assumed' | 'unmeetable';
}

/** What a program can print. */
export interface OutputSummary {
  /** The number of different outputs in decimal, or 'infinite'; absent if the program is too large to tell. */
  count?: string;
  /** The first few, shortest first. */
  examples: string[][];
}

/** What it takes to run the same program again. */
export interface Invocation {
  file: string;
  constants?: Record<string, string | number | boolean>;
  modules?: Record<string, string>;
  memory: MemoryModelName;
  bufferSize?: number;
  spuriousFailures?: boolean;
  starvation?: string;
  /** For `implements`, whose `file` is the implementation. */
  service?: string;
  /** For `implements`, and for a row of `compare`, whose `file` is the lock. */
  threads?: number;
}

export interface CheckResult {
  verdict: Verdict;
  states: number;
  transitions: number;
  /** For a complete unreduced search: `states` in decimal, however large. */
  exactStates?: string;
  /** Whether the search stored one state for all renamings of some threads. An unreduced count still has them all. */
  symmetric: boolean;
  /** Where the program tells apart threads that run the same method. */
  symmetryBrokenBy?: Issue;
  seconds: number;
  /** The part of `seconds` that was not spent in work wide enough for many workers. */
  serialSeconds: number;
  /** The most that the core used. */
  bytes: number;
  dialect: Dialect;
  /** Whether the counts are those of the reduced search. */
  reduced: boolean;
  /** Whether the threads have numbers, which tells them apart. */
  distinctThreads: boolean;
  program: Invocation;
  /** Under weak memory: whether the search met the bound on a store buffer or a window. */
  bufferBoundReached?: boolean;
  /** For a lock under a driver: by how much `MAX_THREADS` was larger than the number of threads, if it was. */
  spareTickets?: number;
  issue?: Issue;
  trace?: Trace;
  cutShort?: CutShort;
  properties?: PropertyResult[];
  outputs?: OutputSummary;
  /** With a specification: an output of it that the program never gives. */
  missingOutput?: string[];
  warnings: Diagnostic[];
}

export interface Progress {
  states: number;
  transitions: number;
  depth: number;
  seconds: number;
  bytes: number;
}
