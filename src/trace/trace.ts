// A counterexample as `--json` prints it and `interlock step` reads it. docs/formats.md describes it.

import type { TraceVersion } from '../engine/loading/trace-versions.js';
import type { Location } from '../frontend/common/source.js';

export interface SourceLine extends Location {
  sourceLine: string;
}

/** What a call of a standard module hides. */
export interface Inside extends SourceLine {
  /** The call as the user wrote it. */
  call: string;
  /** How many calls deep this line is from there. */
  depth: number;
}

/** A line of the user's. */
export interface Place extends SourceLine {
  /** If that line is a call which stands for a line of the method called: that one. */
  inside?: Inside;
}

export type TraceEventKind =
  | 'load'
  | 'store'
  | 'delete'
  | 'buffer'
  | 'drain'
  | 'overtake'
  | 'guess'
  | 'undo'
  | 'catch-up'
  | 'choose'
  | 'print'
  | 'start'
  | 'interrupt'
  | 'stop'
  | 'end'
  | 'omitted';

export interface TraceEvent extends Place {
  kind: TraceEventKind;
  /** What happened, in words. */
  text: string;
  cell?: string;
  value?: string;
  old?: string;
  /** For a load: another thread has a newer value in its store buffer, or its window. */
  isStale?: boolean;
  /** For a load: the value is from a store of its own thread that other threads cannot see yet. */
  isForwarded?: boolean;
  /** For `overtake` and `guess`: the access or the branch that the load or store before this event has passed. */
  earlier?: SourceLine;
  /** For `overtake`: changes to the program, any one of which keeps the two in order. */
  cures?: string[];
}

/** What a thread would do next, and in which calls. */
export interface Pending extends Place {
  text: string;
  /** From the thread's first method inwards. */
  calls: string[];
}

export interface Turn {
  thread: number;
  /** The moves of the unreduced machine, which replay the turn. */
  moves: number[];
  events: TraceEvent[];
  /** Absent if the thread has ended or failed. */
  next?: Pending;
  /** The turn is part of a cycle that repeats for ever. */
  inCycle?: boolean;
}

export type ThreadState = 'terminated' | 'failed' | 'stopped' | 'blocked' | 'running';

export interface TraceThread {
  name: string;
  /** The number that `me()` gives it, if the program numbers its threads. */
  number?: number;
  /** At the end of the trace. */
  state: ThreadState;
  next?: Pending;
  /** Stores that have not reached memory, oldest first. */
  buffer: string[];
  /** If it has completed an access early: all from its oldest incomplete one to that, in program order. */
  window?: string[];
}

export interface Trace {
  version: TraceVersion;
  /** `threads[0]` initialises, and the rest are in the order of their start. */
  threads: TraceThread[];
  turns: Turn[];
  /** The shared variables at the end. */
  memory: Record<string, string>;
}

/** What is wrong, in a sentence, and where. */
export interface Issue extends Partial<Place> {
  message: string;
  /** For an issue in a module, or with a call's arguments: the calls, from the thread's first method inwards. */
  calls?: string[];
  /** It may have several lines. */
  hint?: string;
}
