import { platform } from '#platform';
import { Ending, Halt, Manner, Setting, Tally } from '../../isa/protocol.js';
import { CompilationCutShort, compiling } from '../compiler/limits.js';
import type { Program, Routine } from '../compiler/program.js';
import { Core } from '../engine/core/core.js';
import type { Value } from '../engine/core/exports.js';
import { Halted } from '../engine/core/instance.js';
import { loadProgram } from '../engine/loading/load.js';
import type { Machine } from '../engine/loading/machine.js';
import { bufferSizeOf, isWeak } from '../engine/loading/memory-models.js';
import { withAllocatorOfTrace } from '../engine/loading/old-allocator.js';
import { Crew } from '../engine/search/crew.js';
import { Search } from '../engine/search/search.js';
import { Lessons, SymmetryBroken } from '../engine/symmetry/lessons.js';
import { InputError } from '../frontend/common/diagnostic.js';
import { readSource } from '../frontend/common/read.js';
import type { Source } from '../frontend/common/source.js';
import { Inspector } from '../trace/inspector.js';
import { Narrator } from '../trace/narrator.js';
import { Replayer } from '../trace/replayer.js';
import { compileWithTickets } from './locks/tickets.js';
import { type RunOptions, validateOptions } from './options.js';
import type { CheckResult, Invocation } from './result.js';
import { SymmetricSearch } from './symmetric-search.js';

const PROGRESS_INTERVAL_MS = 100;

interface OtherFrontEnd {
  /** Makes the program, where it is in neither dialect. */
  compile?: (core: Core) => Program;
}

/** Which of the checks beyond assertions a search makes. */
export interface Checks {
  ending: Ending;
  races: boolean;
  busyWaiting: boolean;
  invariant?: Routine;
  finally?: Routine;
}

export function invocationOf(options: RunOptions): Invocation {
  const { file, constants, modules, memory = 'sc', spuriousFailures, starvation } = options;
  const bufferSize = isWeak(memory) ? bufferSizeOf(options) : undefined;
  return { file, constants, modules, memory, bufferSize, spuriousFailures, starvation };
}

export class Run {
  readonly crew: Crew;
  readonly search: Search;
  readonly replayer: Replayer;
  readonly inspector: Inspector;
  readonly symmetry: SymmetricSearch;
  /** Whether an earlier search of this program had to give up some symmetry. */
  readonly isRetry: boolean;
  invariant: Value = 0;
  finally: Value = 0;
  private manner = 0;
  private peakBytes = 0;
  private lastProgress: number;

  constructor(
    readonly machine: Machine,
    readonly options: Omit<RunOptions, 'source'>,
    private readonly started = platform.now(),
    lessons = new Lessons(),
  ) {
    this.crew = new Crew(machine.core, options, started);
    this.search = new Search(machine.core, this.crew, options.maxStates);
    this.replayer = new Replayer(machine);
    this.inspector = new Inspector(this.replayer, options.unfold);
    this.symmetry = new SymmetricSearch(this.replayer, this.search, lessons);
    this.isRetry = lessons.walks > 0;
    this.lastProgress = started;
    this.crew.onTick = () => this.reportProgress();
  }

  get narrator(): Narrator {
    return new Narrator(this.inspector);
  }

  predicate(method?: Routine): Value {
    return method ? this.machine.core.wasm.predicateContext(method.start) : 0;
  }

  configure(checks: Checks): void {
    const { wasm } = this.machine.core;
    this.invariant = this.predicate(checks.invariant);
    this.finally = this.predicate(checks.finally);
    wasm.configure(Setting.Ending, checks.ending);
    const { searchManner, hasPlainAccesses } = this.machine;
    this.manner = searchManner | (checks.races && hasPlainAccesses ? Manner.NotesAccesses : 0);
    wasm.configure(Setting.SearchManner, this.manner);
    wasm.configure(Setting.CheckBusyWaiting, Number(checks.busyWaiting));
    wasm.configure(Setting.Invariant, this.invariant);
    wasm.configure(Setting.Finally, this.finally);
  }

  /** The predicates on the two sides of each leads-to property. */
  get sides(): Value[] {
    return this.machine.program.properties
      .flatMap(({ conditions, claims }) => [...conditions, ...claims])
      .flatMap(({ premise, goal }) => [this.predicate(premise), this.predicate(goal)]);
  }

  explore(): Promise<void> {
    return this.symmetry.explore([this.invariant, this.finally, ...this.sides].filter(Boolean), this.manner);
  }

  /** Does some work, and returns why it was halted, if it was. */
  async attempt(work: () => Promise<void>): Promise<Halt> {
    try {
      await work();
      return Halt.Running;
    } catch (error) {
      if (error instanceof Halted) return this.machine.core.wasm.haltReason();
      throw error;
    } finally {
      this.peakBytes = Math.max(this.peakBytes, this.machine.core.usedBytes);
    }
  }

  /** The part of a result that every search has. */
  summary(): Omit<CheckResult, 'verdict'> {
    const { machine, options } = this;
    const program = invocationOf(options);
    const elapsed = platform.now() - this.started;
    return {
      ...this.symmetry.summary(),
      seconds: Math.round(elapsed) / 1000,
      serialSeconds: Math.round(elapsed - this.crew.sharedTime) / 1000,
      bytes: this.peakBytes,
      dialect: machine.program.dialect,
      reduced: machine.isReduced,
      distinctThreads: machine.numbersThreads,
      program,
      bufferBoundReached: isWeak(program.memory) ? machine.core.wasm.tally(Tally.BufferBoundReached) > 0 : undefined,
      spareTickets: machine.program.spareTickets,
      warnings: machine.program.warnings,
    };
  }

  private reportProgress(): void {
    const now = platform.now();
    if (now - this.lastProgress < PROGRESS_INTERVAL_MS) return;
    this.lastProgress = now;
    const { states, transitions, depth } = this.search;
    this.options.onProgress?.({
      states,
      transitions,
      depth,
      seconds: (now - this.started) / 1000,
      bytes: this.machine.core.usedBytes,
    });
  }
}

/** Lends a core with a program in it. No value of the core outlives the call. The timeout counts from `started`. */
export async function withMachine<T>(
  options: RunOptions & OtherFrontEnd,
  use: (machine: Machine) => T | Promise<T>,
  started?: number,
): Promise<T> {
  validateOptions(options);
  await Core.reclaim();
  const core = Core.acquire(options);
  try {
    const load = (): Machine =>
      loadProgram(core, options.compile?.(core) ?? compileWithTickets(core, withAllocatorOfTrace(options)), options);
    return await use(compiling(load, options, started));
  } catch (error) {
    // The next program of a sweep needs the room.
    if (error instanceof CompilationCutShort && error.cutShort.reason === 'memory') await platform.collectGarbage();
    if (error instanceof Halted)
      throw new InputError('limit', 'the program and its values do not fit in the memory allowed');
    throw error;
  } finally {
    core.release();
  }
}

/** A pipe can be read only once. */
function readingOnce(): typeof readSource {
  const sources = new Map<string, Source>();
  return (file, ...rest) => {
    const source = sources.get(file) ?? readSource(file, ...rest);
    sources.set(file, source);
    return source;
  };
}

/** If the program turns out to tell its threads apart, `use` is called again with a new run. */
export async function withRun<T>(
  given: RunOptions & OtherFrontEnd,
  use: (run: Run) => Promise<T>,
  started = platform.now(),
): Promise<T> {
  const options = { ...given, read: readingOnce() };
  const lessons = new Lessons();
  for (;;) {
    try {
      return await withMachine(
        options,
        async (machine) => {
          const run = new Run(machine, options, started, lessons);
          try {
            return await use(run);
          } finally {
            await run.crew.disband();
          }
        },
        started,
      );
    } catch (error) {
      if (!(error instanceof SymmetryBroken)) throw error;
    }
  }
}

export const NO_CHECKS: Checks = { ending: Ending.Anything, races: false, busyWaiting: false };
