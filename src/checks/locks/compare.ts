// Checks several locks at several sizes, all under one driver.

import { MAX_THREADS } from '../../../isa/limits.js';
import type { MemoryModelName } from '../../engine/loading/memory-models.js';
import { InputError } from '../../frontend/common/diagnostic.js';
import { check } from '../check.js';
import { requireWhole, type SearchOptions } from '../options.js';
import type { CheckResult, CutReason, Progress, Verdict } from '../result.js';
import { withMachine } from '../run.js';
import { driving, locateLock } from './locks.js';

export const DEFAULT_CELL_STATES = 10_000_000;

/** The critical section uses plain stores, so that a weak memory can reorder them with the release. */
export const DRIVER = {
  harmony: `from implementation import Lock, acquire, release

sequential occupied
occupied = False
guard = Lock()

def contender():
    while choose { False, True }:
        acquire(?guard)
        assert not occupied, "the critical section is occupied"
        occupied = True
        occupied = False
        release(?guard)

for _ in { 1 .. THREADS }:
    spawn contender()
`,
  cxl: `import implementation;

occupied = False;
guard = Lock();

def contender():
    while choose({ False, True }):
        call acquire(&(guard));
        assert not occupied;
        occupied = True;
        occupied = False;
        call release(&(guard));
    ;
;
for i in 1..THREADS:
    spawn contender();
;
`,
};

export interface CompareOptions extends Omit<SearchOptions, 'onProgress'> {
  /** Names from the gallery, or module files. */
  locks: string[];
  /** The default is 2 to 4. */
  threads?: number[];
  memory?: MemoryModelName;
  bufferSize?: number;
  spuriousFailures?: boolean;
  /** The default is true. */
  reduce?: boolean;
  /** Tells the threads apart. */
  distinctThreads?: boolean;
  /** Whether to fill in `starvationFree`, which takes a second search. The default is true. */
  starvation?: boolean;
  onProgress?: (progress: Progress & { lock: string; threads: number }) => void;
}

export interface CompareRow {
  lock: string;
  threads: number;
  states: number;
  transitions: number;
  seconds: number;
  /** States, relative to the first lock with as many threads. Null unless both searches ran to their end. */
  ratio: number | null;
  verdict: Verdict;
  /** Null if that was not settled. */
  starvationFree: boolean | null;
  /** True if the threads were told apart, by request or because the lock asks for their numbers. */
  distinctThreads: boolean;
  /** Under weak memory: whether a store had to wait for room in either search of this row. */
  bufferBoundReached?: boolean;
  /** The limit that either search of this row hit. */
  limit?: CutReason;
  issue?: string;
}

export interface Comparison {
  /** The driver and the way of counting, in words. */
  method: string[];
  memory: MemoryModelName;
  reduced: boolean;
  rows: CompareRow[];
}

export const ranToEnd = ({ verdict }: { verdict: Verdict }): boolean =>
  verdict !== 'incomplete' && verdict !== 'safety';

async function measure(lock: string, path: string, threads: number, options: CompareOptions): Promise<CompareRow> {
  const { maxStates = DEFAULT_CELL_STATES, reduce = true, onProgress } = options;
  const search = (starvation?: string): Promise<CheckResult> =>
    check({
      ...options,
      ...driving(path, threads, DRIVER),
      maxStates,
      reduce,
      starvation,
      onProgress: (progress) => onProgress?.({ ...progress, lock, threads }),
    });
  const result = await search();
  const fairness = result.verdict === 'ok' && options.starvation !== false ? await search('acquire') : undefined;
  const { states, transitions, seconds, verdict, distinctThreads } = result;
  return {
    lock,
    threads,
    states,
    transitions,
    seconds,
    ratio: null,
    verdict,
    starvationFree: fairness?.verdict === 'ok' ? true : fairness?.verdict === 'liveness' ? false : null,
    distinctThreads,
    bufferBoundReached: result.bufferBoundReached || (fairness ?? result).bufferBoundReached,
    limit: (result.cutShort ?? fairness?.cutShort)?.reason,
    issue: result.issue?.message,
  };
}

export async function compare(options: CompareOptions): Promise<Comparison> {
  const { locks, threads = [2, 3, 4], memory = 'sc', reduce = true, distinctThreads } = options;
  if (locks.length === 0) throw new InputError('usage', 'name at least one lock');
  for (const count of threads) requireWhole('the number of threads', count, 1, MAX_THREADS);
  const paths = locks.map(locateLock);
  // A fault in a later lock, or in what it imports, should not wait for the searches before it.
  for (const path of paths.slice(1))
    await withMachine(
      { spuriousFailures: options.spuriousFailures, ...driving(path, threads[0] ?? 1, DRIVER) },
      () => {},
    );
  const rows: CompareRow[] = [];
  for (const count of threads) {
    const first = rows.length;
    for (const [i, lock] of locks.entries()) {
      if (options.signal?.aborted && rows.at(-1)?.limit === 'interrupted') break;
      const row = await measure(lock, paths[i], count, options);
      rows.push(row);
      if (ranToEnd(row) && ranToEnd(rows[first])) row.ratio = Math.round((row.states / rows[first].states) * 100) / 100;
    }
  }
  const method = [
    'Each thread, as often as it likes: acquire, check and mark the critical section, release.',
    `Counts: ${reduce ? 'reduced' : 'unreduced'} states, threads ${distinctThreads ? 'told apart' : 'interchangeable'}, ${memory.toUpperCase()} memory.`,
  ];
  return { method, memory, reduced: reduce, rows };
}
