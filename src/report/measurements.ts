// The tables of `compare` and `simulate`.

import type { CompareRow, Comparison } from '../checks/locks/compare.js';
import type { Traffic } from '../checks/simulate/mesi.js';
import type { Simulation, SimulationRow } from '../checks/simulate/simulate.js';
import { isWeak } from '../engine/loading/memory-models.js';
import { type Column, csv, type Table, tabulate } from './table.js';

const LIMITS = {
  states: 'states',
  memory: 'memory',
  time: 'time',
  interrupted: 'Ctrl-C',
  worker: 'a lost worker',
  limit: 'the machine',
};

const COMPARE_COLUMNS: Column<CompareRow>[] = [
  { title: 'lock', value: (row) => row.lock },
  { title: 'threads', value: (row) => row.threads, decimals: 0 },
  {
    title: 'states',
    value: (row) => row.states,
    decimals: 0,
    mark: (row) => (row.verdict === 'incomplete' ? '+' : ''),
  },
  { title: 'transitions', value: (row) => row.transitions, decimals: 0 },
  { title: 'seconds', value: (row) => row.seconds, decimals: 2 },
  { title: 'ratio', value: (row) => row.ratio, decimals: 2 },
  { title: 'verdict', value: (row) => row.verdict },
  {
    title: 'starvation-free',
    value: ({ starvationFree, limit }) =>
      starvationFree === null ? limit && 'unknown' : starvationFree ? 'yes' : 'no',
  },
];

const BUFFER_COLUMN: Column<CompareRow> = {
  title: 'buffer-bound-reached',
  value: (row) => (row.bufferBoundReached ? 'yes' : 'no'),
};

/** A CSV file travels without the notes, so the bound on which a verdict rests is in its row. */
export function comparisonCsv({ rows, memory }: Comparison): string {
  return csv(isWeak(memory) ? [...COMPARE_COLUMNS, BUFFER_COLUMN] : COMPARE_COLUMNS, rows);
}

export function comparisonTable({ rows }: Comparison, wereToldApart: boolean): Table {
  const numbered = [...new Set(rows.filter((row) => row.distinctThreads && !wereToldApart).map((row) => row.lock))];
  const notes = [
    ...(numbered.length > 0
      ? [`Threads are told apart where the lock needs their numbers: ${numbered.join(', ')}.`]
      : []),
    ...(rows.some((row) => row.bufferBoundReached)
      ? ['Some stores had to wait for room in a buffer; --buffer makes it larger.']
      : []),
    ...rows.flatMap(({ lock, threads, issue, limit, verdict }) => {
      const search = verdict === 'ok' ? 'the search for starvation' : 'the search';
      const note = issue ?? (limit && `${search} was cut short (limit: ${LIMITS[limit]})`);
      return note ? `${lock}, ${threads} threads: ${note}` : [];
    }),
  ];
  return tabulate(COMPARE_COLUMNS, rows, notes);
}

/** Locks are measured per acquisition, and programs in all. */
export function simulationColumns(rows: SimulationRow[]): Column<SimulationRow>[] {
  const traffic: [string, keyof Traffic][] = [
    ['bus transactions', 'busTransactions'],
    ['invalidations', 'invalidations'],
    ['misses', 'misses'],
  ];
  const hasLocks = rows.some((row) => row.perAcquisition);
  return [
    { title: hasLocks ? 'lock' : 'program', value: (row) => row.subject },
    { title: 'cores', value: (row) => row.cores, decimals: 0 },
    {
      title: hasLocks ? 'acquisitions' : 'steps',
      value: (row) => (hasLocks ? row.acquisitions : row.steps),
      decimals: 0,
    },
    ...traffic.map(
      ([title, key]): Column<SimulationRow> => ({
        title,
        value: (row) => (row.perAcquisition ?? row)[key],
        decimals: hasLocks ? 1 : 0,
      }),
    ),
    ...(hasLocks ? [{ title: 'fairness', value: (row: SimulationRow) => row.fairness, decimals: 2 }] : []),
  ];
}

export function simulationMethod({ rows, seed }: Simulation): string[] {
  const hasLocks = rows.some((row) => row.perAcquisition);
  return [
    `One run each, not a check: a random core takes each step (seed ${seed}). MESI caches, a line for each cell.`,
    ...(hasLocks ? ['Traffic is per acquisition. Fairness is 1 when all cores got the lock equally often.'] : []),
  ];
}

export function simulationTable({ rows }: Simulation): Table {
  const notes = rows.flatMap(({ subject, cores, issue }) => (issue ? `${subject}, ${cores} cores: ${issue}` : []));
  return tabulate(simulationColumns(rows), rows, notes);
}
