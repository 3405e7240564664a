// One row of a comparison: a lock with some number of threads, searched for its count and then for starvation.

import { ifCutShort } from '../../compiler/limits.js';
import type { MemoryModelName } from '../../engine/loading/memory-models.js';
import { type Diagnostic, distinct } from '../../frontend/common/diagnostic.js';
import type { Issue, Trace } from '../../trace/trace.js';
import { check } from '../check.js';
import type { Hooks } from '../many/check-file.js';
import { driversBufferSize, type RunOptions, type SearchOptions } from '../options.js';
import type { CheckResult, CutReason, CutShort, Invocation, Progress, Verdict } from '../result.js';
import type { Constants } from './constants.js';
import { contention, PASSAGE } from './contention.js';
import { withTicketsSettled } from './spare-tickets.js';

export const DEFAULT_CELL_STATES = 10_000_000;

export interface RowOptions extends Omit<SearchOptions, 'onProgress'> {
  memory?: MemoryModelName;
  bufferSize?: number;
  spuriousFailures?: boolean;
  /** Whether the counts are reduced. The default is true. */
  reduce?: boolean;
  /** Whether a search may store one state for all renamings of the threads. The default is true. */
  symmetry?: boolean;
  /** Tells the threads apart in the counts. */
  distinctThreads?: boolean;
  /** Whether to fill in `starvationFree`, which takes a second search. The default is true. */
  starvation?: boolean;
  onProgress?: (progress: Progress & { lock: string; threads: number }) => void;
}

export interface CompareRow {
  lock: string;
  threads: number;
  states: number;
  /** For a complete unreduced search: the count in decimal, to which `states` is the nearest number. */
  exactStates?: string;
  transitions: number;
  /** Of both searches. */
  seconds: number;
  /** States over those of `ratioTo`. Null unless both searches ran to their end. */
  ratio: number | null;
  /** The first lock with as many threads and the same `distinctThreads`. Absent for a later lock with no such peer. */
  ratioTo?: string;
  verdict: Verdict;
  /** Whether every thread returns from `acquire` and from `release`. Null if that was not settled. */
  starvationFree: boolean | null;
  /** The kind of the count: true if states that differ only in which thread is which count apart. */
  distinctThreads: boolean;
  /** Whether the search stored one state for all renamings of the threads. */
  symmetric: boolean;
  /** The line at which the lock tells its threads apart. */
  symmetryBrokenBy?: Issue;
  /** Under weak memory: whether either search of this row met the bound on a store buffer or a window. */
  bufferBoundReached?: boolean;
  /** By how much `MAX_THREADS` was larger than the number of threads, if it was. */
  spareTickets?: number;
  /** What either search could not cover. */
  warnings?: Diagnostic[];
  /** The limit that either search of this row hit. */
  limit?: CutReason;
  /** Why the verdict is not `ok`, or why starvation has no answer although no limit was hit. */
  issue?: string;
  /** For a failed verdict or a starving thread: what is wrong, and where. */
  failure?: Issue;
  /** The execution that shows `failure`. With `program`, it makes the row a saved trace. */
  trace?: Trace;
  program?: Invocation;
}

export interface Contender {
  /** As the user named it. */
  lock: string;
  path: string;
  constants: Constants;
}

/** All that a row depends on besides the lock's files, as plain data. */
export interface RowTask extends Omit<RowOptions, keyof Hooks> {
  lock: string;
  threads: number;
  constants: Constants;
  /** The programs of the two searches. */
  counting: ReturnType<typeof contention>;
  passage: ReturnType<typeof contention>;
}

export function rowTask(
  { lock, path, constants }: Contender,
  threads: number,
  options: Omit<RowOptions, keyof Hooks>,
): RowTask {
  const counting = contention(path, threads, options.memory);
  const passage = contention(path, threads, options.memory, PASSAGE);
  return { ...options, lock, threads, constants, counting, passage };
}

/** Whether the count is that of all states. The `limit` of a row that is `ok` is that of the second search. */
export const ranToEnd = ({ verdict, limit }: CompareRow): boolean =>
  verdict === 'ok' || (verdict !== 'safety' && limit === undefined);

const hasFailed = ({ verdict }: CheckResult): boolean => verdict !== 'ok' && verdict !== 'incomplete';

/** What the search for starvation adds to a row that has passed the first. */
function judgeFairness({ verdict, issue, properties }: CheckResult): Partial<CompareRow> {
  if (verdict === 'liveness') return { starvationFree: false };
  if (verdict === 'incomplete') return {};
  // This search numbers the threads, and a lock can behave otherwise then.
  if (verdict !== 'ok') return { verdict, issue: issue?.message };
  // Starvation is checked after the lock's own properties.
  return properties?.at(-1)?.status === 'holds'
    ? { starvationFree: true }
    : { issue: 'starvation is not settled, because no fair execution calls acquire' };
}

/** A row for which there was no search. */
export function unmeasured(task: RowTask, { reason, message }: Omit<CutShort, 'advice'>): CompareRow {
  return {
    lock: task.lock,
    threads: task.threads,
    states: 0,
    transitions: 0,
    seconds: 0,
    ratio: null,
    verdict: 'incomplete',
    starvationFree: null,
    distinctThreads: task.distinctThreads ?? false,
    symmetric: false,
    limit: reason,
    issue: message,
  };
}

export function countingOptions(task: RowTask): RunOptions {
  const {
    lock,
    threads,
    counting,
    passage,
    starvation,
    maxStates = DEFAULT_CELL_STATES,
    reduce = true,
    ...rest
  } = task;
  return { ...rest, ...counting, bufferSize: driversBufferSize(rest), maxStates, reduce };
}

async function checkLock(options: RunOptions): Promise<CheckResult> {
  const settled = await withTicketsSettled(options, check).catch(ifCutShort(() => options));
  return check(settled);
}

export async function measure(task: RowTask, hooks: Hooks): Promise<CompareRow> {
  const { lock, threads, passage, starvation = true } = task;
  const options = { ...countingOptions(task), ...hooks };
  const result = await checkLock(options);
  // Nobody sees the counts of this search, so it takes every reduction that there is.
  const fairness =
    result.verdict === 'ok' && starvation
      ? await checkLock({ ...options, ...passage, reduce: true, distinctThreads: false })
      : undefined;
  const { states, exactStates, transitions, verdict, reduced, symmetric } = result;
  const last = fairness ?? result;
  const warnings = distinct([...result.warnings, ...last.warnings].filter(({ code }) => code === 'limit'));
  return {
    lock,
    threads,
    states,
    exactStates,
    transitions,
    seconds: Math.round((result.seconds + (fairness?.seconds ?? 0)) * 1000) / 1000,
    ratio: null,
    verdict,
    starvationFree: null,
    distinctThreads: result.distinctThreads && !(reduced && symmetric),
    symmetric,
    symmetryBrokenBy: symmetric ? undefined : (result.symmetryBrokenBy ?? fairness?.symmetryBrokenBy),
    bufferBoundReached: result.bufferBoundReached || last.bufferBoundReached,
    spareTickets: result.spareTickets,
    warnings: warnings.length > 0 ? warnings : undefined,
    limit: last.cutShort?.reason,
    issue: result.issue?.message,
    ...(fairness && judgeFairness(fairness)),
    ...(hasFailed(last) && {
      failure: last.issue,
      trace: last.trace,
      program: { ...last.program, file: lock, modules: undefined, threads },
    }),
  };
}
