// Checks several locks at several sizes, all under one driver.

import { MAX_THREADS } from '../../../isa/limits.js';
import { refuseWarnings } from '../../compiler/strictness.js';
import type { MemoryModelName } from '../../engine/loading/memory-models.js';
import { type Diagnostic, distinct, InputError } from '../../frontend/common/diagnostic.js';
import { requireWhole, validateOptions } from '../options.js';
import type { RowResult } from '../sweeps/cell.js';
import { inOrder, oneByOne, type SweepOptions } from '../sweeps/sweep.js';
import { type Constants, shareConstants } from './constants.js';
import { locateLock } from './locks.js';
import { kindOf, withRatios } from './ratios.js';
import { type CompareRow, type Contender, type RowOptions, rowTask } from './row.js';

export type { CompareRow };

export interface CompareOptions extends RowOptions, SweepOptions {
  /** Names from the gallery, or module files. */
  locks: string[];
  /** The default is 2 to 4. */
  threads?: number[];
  /** Each goes to the locks that have a constant of that name, and one of them must. */
  constants?: Constants;
  /** Makes the warnings about the locks an `InputError`. */
  strict?: boolean;
}

export interface Comparison {
  /** The driver, the way of counting and the meaning of the ratio, in words. */
  method: string[];
  memory: MemoryModelName;
  reduced: boolean;
  rows: CompareRow[];
  warnings: Diagnostic[];
}

const unique = <T>(items: T[]): T[] => [...new Set(items)];

export const hasBothKinds = (rows: CompareRow[]): boolean => unique(rows.map(kindOf)).length > 1;

function describeRatio(rows: CompareRow[]): string {
  const bases = unique(rows.flatMap(({ ratioTo }) => ratioTo ?? []));
  const base = hasBothKinds(rows) || bases.length > 1 ? 'the first lock that is counted alike,' : bases[0];
  return `Ratio: a row's states over those of ${base} with as many threads.`;
}

function describeConstants(contenders: Contender[], constants: Constants): string[] {
  const uses = Object.entries(constants).map(([name, value]) => {
    const owners = contenders.filter((contender) => Object.hasOwn(contender.constants, name));
    return `${name}=${value} in ${unique(owners.map(({ lock }) => lock)).join(', ')}`;
  });
  return uses.length > 0 ? [`Constants: ${uses.join('; ')}.`] : [];
}

export function describeSpareTickets(rows: CompareRow[]): string[] {
  const given = rows.filter(({ spareTickets }) => spareTickets);
  const locks = unique(given.map(({ lock }) => lock)).join(', ');
  const reason = 'a thread can draw a ticket before its release is complete';
  return given.length > 0
    ? [`MAX_THREADS is ${given[0].spareTickets} more than the threads in ${locks}, since ${reason}.`]
    : [];
}

const wasSearched = ({ states }: CompareRow): boolean => states > 0;

/** An abort ends the table, at the first row that says so after the last that was searched. */
function withoutUnstarted(rows: CompareRow[]): CompareRow[] {
  const last = rows.findLastIndex((row) => wasSearched(row) || row.limit !== 'interrupted');
  return rows.slice(0, last + (rows[last]?.limit === 'interrupted' ? 1 : 2));
}

/** Only a search tells a row's kind of count. One without must not make a table of two kinds. */
function withLikelyKind(row: CompareRow, _: number, rows: CompareRow[]): CompareRow {
  if (wasSearched(row)) return row;
  const searched = rows.filter(wasSearched);
  const { distinctThreads } = searched.find(({ lock }) => lock === row.lock) ?? searched[0] ?? row;
  return { ...row, distinctThreads };
}

async function measureAll(contenders: Contender[], counts: number[], options: CompareOptions): Promise<CompareRow[]> {
  const { locks, threads, signal, onProgress, runner = oneByOne, ...shared } = options;
  const tasks = counts.flatMap((count) => contenders.map((contender) => rowTask(contender, count, shared)));
  const measured: CompareRow[] = [];
  await runner({
    cells: tasks.map((task) => ({ kind: 'row', task })),
    signal,
    onProgress: (index, progress) =>
      onProgress?.({ ...progress, lock: tasks[index].lock, threads: tasks[index].threads }),
    onResult: inOrder<RowResult>((result) => {
      if (result.verdict === 'error') throw InputError.of(result.diagnostics);
      measured.push(result);
    }),
  });
  const rows = withoutUnstarted(measured).map(withLikelyKind);
  return counts.flatMap((_, i) => withRatios(rows.slice(i * locks.length, (i + 1) * locks.length)));
}

export async function compare(options: CompareOptions): Promise<Comparison> {
  const { locks, threads = [2, 3, 4], memory = 'sc', reduce = true, constants = {} } = options;
  if (locks.length === 0) throw new InputError('usage', 'name at least one lock');
  if (threads.length === 0) throw new InputError('usage', 'give at least one number of threads');
  for (const count of threads) requireWhole('the number of threads', count, 1, MAX_THREADS);
  validateOptions({ ...options, starvation: undefined, onProgress: undefined });
  const paths = locks.map(locateLock);
  const { shares, warnings } = await shareConstants(paths, threads[0], options);
  if (options.strict) refuseWarnings(warnings);
  const contenders = locks.map((lock, i) => ({ lock, path: paths[i], constants: shares[i] }));
  const rows = await measureAll(contenders, threads, options);
  const kind = hasBothKinds(rows) ? 'as each row says' : kindOf(rows[0]);
  const method = [
    'Each thread, as often as it likes: acquire, check and mark the critical section, release.',
    `Counts: ${reduce ? 'reduced' : 'unreduced'} states, threads ${kind}, ${memory.toUpperCase()} memory.`,
    describeRatio(rows),
    ...describeConstants(contenders, constants),
    ...describeSpareTickets(rows),
  ];
  return {
    method,
    memory,
    reduced: reduce,
    rows,
    warnings: distinct([...warnings, ...rows.flatMap((row) => row.warnings ?? [])]),
  };
}
