// The task of a thread that runs small cells. It has a bundle of its own.

import { parentPort } from 'node:worker_threads';
import type { Progress } from '../../checks/result.js';
import type { Cell, CellResult } from '../../checks/sweeps/cell.js';
import { attempt } from '../../checks/sweeps/trial.js';

export interface Trial {
  id: number;
  cell: Cell;
  milliseconds: number;
}

export interface TrialProgress {
  id: number;
  progress: Progress;
}

/** Without a trial, it only shows that the thread is ready. */
export default async function run(trial?: Trial): Promise<CellResult | undefined> {
  if (!trial) return undefined;
  const { id, cell, milliseconds } = trial;
  return attempt(cell, milliseconds, (progress) => parentPort?.postMessage({ id, progress } satisfies TrialProgress));
}
