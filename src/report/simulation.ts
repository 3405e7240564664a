// The table of `simulate`.

import type { Traffic } from '../checks/simulate/mesi.js';
import type { Simulation, SimulationRow } from '../checks/simulate/simulate.js';
import { type Column, csv, limitColumns, type Table, tabulate } from './table.js';

/** Locks are measured per acquisition, and programs in all. */
function simulationColumns(rows: SimulationRow[]): Column<SimulationRow>[] {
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

export function simulationCsv({ rows }: Simulation): string {
  const limits = limitColumns(rows, ({ verdict, issue }) => (verdict === 'incomplete' ? issue : undefined));
  return csv([...simulationColumns(rows), ...limits], rows);
}

export function simulationMethod({ rows, seed }: Simulation): string[] {
  const hasLocks = rows.some((row) => row.perAcquisition);
  const totals = new Set(rows.flatMap(({ subject, perAcquisition }) => (perAcquisition ? [] : subject)));
  return [
    `One run each, not a check: a random core takes each step (seed ${seed}). MESI caches, a line for each cell.`,
    ...(hasLocks ? ['Traffic is per acquisition. Fairness is 1 when all cores got the lock equally often.'] : []),
    ...(hasLocks && totals.size > 0 ? [`For ${[...totals].join(', ')} it is that of the whole run.`] : []),
  ];
}

export function simulationTable({ rows }: Simulation): Table {
  const notes = rows.flatMap(({ subject, cores, issue }) => (issue ? `${subject}, ${cores} cores: ${issue}` : []));
  return tabulate(simulationColumns(rows), rows, notes);
}
