// What a thread that runs small cells does. It has a bundle of its own.

import { platform } from '#platform';
import { type Cell, type CellResult, isFinished, runCell } from './cell.js';

export interface Trial {
  cell: Cell;
  milliseconds: number;
}

/** A signal that is aborted from a time on `platform.now()`'s clock. A timer could not fire during a long step. */
export function abortedFrom(deadline: number): AbortSignal {
  return Object.defineProperty(new AbortController().signal, 'aborted', { get: () => platform.now() > deadline });
}

/** A result is given only if nothing held it back, so it is the one that any number of workers would give. */
export default async function attempt(trial?: Trial): Promise<CellResult | undefined> {
  if (!trial) return undefined;
  const signal = abortedFrom(platform.now() + trial.milliseconds);
  const result = await runCell(trial.cell, { signal }).catch(() => undefined);
  return result && !signal.aborted && isFinished(trial.cell, result) ? result : undefined;
}
