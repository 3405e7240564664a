import type { Program, Routine } from '../../compiler/program.js';
import type { Core } from '../core/core.js';
import type { Value } from '../core/exports.js';
import type { MemoryModelName } from './memory-models.js';
import type { Reductions } from './reductions.js';
import type { TraceVersion } from './trace-versions.js';

export interface MachineOptions {
  /** The default is `sc`. */
  memory?: MemoryModelName;
  /** How many stores a thread's buffer holds, or how many accesses one may complete ahead of. */
  bufferSize?: number;
  spuriousFailures?: boolean;
  /** The default is true for Harmony and false for CXL. */
  reduce?: boolean;
  /** A method in which no fair execution may keep a thread for ever. */
  starvation?: string;
  /** Demands that every execution ends with all processes blocked. */
  blocking?: boolean;
  /** Tells threads apart even where the program does not. */
  distinctThreads?: boolean;
  /** Whether to store one state for all renamings of threads that the program cannot tell apart. The default is true. */
  symmetry?: boolean;
}

export interface ReplayOptions {
  /** Loads the program as a saved trace of this version needs it. */
  traceVersion?: TraceVersion;
}

/** A world and a bag of contexts. Each thread keeps its position, and one that has ended is 0. */
export interface Configuration {
  world: number;
  bag: Value[];
}

/** A program that is in a core, ready to run. */
export interface Machine extends Reductions {
  core: Core;
  program: Program;
  memory: MemoryModelName;
  bufferSize: number;
  initial: Configuration;
  hasPlainAccesses: boolean;
  /** Whether there is starvation or a leads-to property to check. */
  hasLiveness: boolean;
  /** The methods that `--starvation` names. */
  starving: Routine[];
  /** The oldest version under which the program's traces replay. */
  traceVersion: TraceVersion;
}
