// Checks several locks at several sizes, all under one driver.

import { platform } from '#platform';
import { MAX_THREADS } from '../../../isa/limits.js';
import { refuseWarnings } from '../../compiler/strictness.js';
import type { MemoryModelName } from '../../engine/loading/memory-models.js';
import { type Diagnostic, InputError } from '../../frontend/common/diagnostic.js';
import { requireWhole } from '../options.js';
import { type Constants, shareConstants } from './constants.js';
import { spareTickets } from './contention.js';
import { locateLock } from './locks.js';
import { kindOf, withRatios } from './ratios.js';
import { type CompareRow, type Contender, measure, type RowOptions } from './row.js';

export type { CompareRow };

export interface CompareOptions extends RowOptions {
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

export const compare = (options: CompareOptions): Promise<Comparison> =>
  platform.workers.keeping(() => compareAll(options));

async function compareAll(options: CompareOptions): Promise<Comparison> {
  const { locks, threads = [2, 3, 4], memory = 'sc', reduce = true, constants = {} } = options;
  if (locks.length === 0) throw new InputError('usage', 'name at least one lock');
  if (threads.length === 0) throw new InputError('usage', 'give at least one number of threads');
  for (const count of threads) requireWhole('the number of threads', count, 1, MAX_THREADS);
  const paths = locks.map(locateLock);
  const { shares, warnings } = await shareConstants(paths, threads[0], options);
  if (options.strict) refuseWarnings(warnings);
  const contenders = locks.map((lock, i) => ({ lock, path: paths[i], constants: shares[i] }));
  const rows: CompareRow[] = [];
  for (const count of threads) {
    const group: CompareRow[] = [];
    for (const contender of contenders) {
      if (options.signal?.aborted && (group.at(-1) ?? rows.at(-1))?.limit === 'interrupted') break;
      group.push(await measure(contender, count, options));
    }
    rows.push(...withRatios(group));
  }
  const kind = hasBothKinds(rows) ? 'as each row says' : kindOf(rows[0]);
  const spare = constants?.MAX_THREADS ? 0 : Math.max(...locks.map((lock) => spareTickets(locateLock(lock), memory)));
  const method = [
    'Each thread, as often as it likes: acquire, check and mark the critical section, release.',
    `Counts: ${reduce ? 'reduced' : 'unreduced'} states, threads ${kind}, ${memory.toUpperCase()} memory.`,
    describeRatio(rows),
    ...describeConstants(contenders, constants),
    ...(spare > 0
      ? [`MAX_THREADS is ${spare} more than the threads where one can draw a ticket before its release is complete.`]
      : []),
  ];
  return { method, memory, reduced: reduce, rows, warnings };
}
