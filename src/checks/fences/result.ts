import type { ProgramOptions } from '../../compiler/compile.js';
import type { Diagnostic } from '../../frontend/common/diagnostic.js';
import type { Encoding } from '../../frontend/common/encodings.js';
import type { Issue, SourceLine, Trace } from '../../trace/trace.js';
import type { CheckOptions } from '../check.js';
import type { SearchOptions } from '../options.js';
import type { CutShort, Progress, Verdict } from '../result.js';
import type { Strength, WeakModel } from './strengths.js';

export interface FencesProgress extends Progress {
  /** How many choices of barriers have been tried. */
  candidates: number;
  /** Such as "2 barriers, 3 threads". */
  task: string;
}

export interface FencesOptions
  extends Omit<ProgramOptions, 'file'>,
    Pick<CheckOptions, 'bufferSize' | 'races' | 'busyWaiting' | 'starvation' | 'specification'>,
    Omit<SearchOptions, 'onProgress'> {
  /** A name from the gallery, the file of a lock, or that of a program. `source` gives a program's text. */
  subject: string;
  memory: WeakModel;
  /** For a lock: how many threads the answer is confirmed for. The default is 3. */
  threads?: number;
  onProgress?: (progress: FencesProgress) => void;
}

/** An access or a fence, with the order that the answer gives it. Its place is in the source as it was given. */
export interface OrderedAccess extends SourceLine {
  /** `load`, `store`, `fence`, or the name of an interlock instruction. */
  access: string;
  order: Strength;
  /** For a new fence: the side of the line's statement on which it goes. */
  added?: 'before' | 'after';
  /** Whether the source had another order, or no fence. */
  isChanged: boolean;
  /** The line with its barriers in place. */
  newLine: string;
  instruction: string;
}

export interface FailedCheck {
  verdict: Verdict;
  /** For a lock. */
  threads?: number;
  issue?: Issue;
  trace?: Trace;
}

export interface Barrier extends OrderedAccess {
  /** What goes wrong without it, in a sentence. */
  reason: string;
  /** The failure with the next weaker `order`. Its lines are those of that rewriting. */
  without: FailedCheck & { order: Strength };
}

/** What the barriers were checked for. */
export interface Scope {
  /** For a lock: the numbers of threads. */
  threads?: number[];
  /** For a lock: whether it is starvation-free under SC, and so has to stay so. */
  starvationFree?: boolean;
  /** For a lock: by how much `MAX_THREADS` was larger than the number of threads. */
  spareTickets?: number;
  bufferSize: number;
  /** If so, the answer holds only for buffers or windows of that size. */
  bufferBoundReached: boolean;
}

export interface FencesResult extends FailedCheck {
  subject: string;
  memory: WeakModel;
  /** Empty unless the verdict is `ok`. */
  barriers: Barrier[];
  /** Interlock instructions, fences and ordered accesses of the source that need no order. */
  relaxed: OrderedAccess[];
  /** Those that stay as they are, because the bound was met too soon to tell whether they are needed. */
  kept: OrderedAccess[];
  holdsFor?: Scope;
  /** The subject with the barriers in place, and then each module that had to change. */
  files: { file: string; text: string; encoding: Encoding }[];
  /** For a failure: `sc`, or `memory` if even the strongest barriers leave it. */
  failsUnder?: 'sc' | WeakModel;
  cutShort?: CutShort;
  candidates: number;
  /** Over all searches. */
  states: number;
  transitions: number;
  seconds: number;
  warnings: Diagnostic[];
}
