// A try at a cell that may be small.

import { platform } from '#platform';
import type { Progress } from '../result.js';
import { type Cell, type CellResult, isFinished, runCell } from './cell.js';

/** A signal that is aborted from a time on `platform.now()`'s clock. A timer could not fire during a long step. */
export function abortedFrom(deadline: number): AbortSignal {
  return Object.defineProperty(new AbortController().signal, 'aborted', { get: () => platform.now() > deadline });
}

/** A result is given only if nothing held it back, so it is the one that any number of workers would give. */
export async function attempt(
  cell: Cell,
  milliseconds: number,
  onProgress?: (progress: Progress) => void,
): Promise<CellResult | undefined> {
  const signal = abortedFrom(platform.now() + milliseconds);
  const result = await runCell(cell, { signal, onProgress }).catch(() => undefined);
  return result && !signal.aborted && isFinished(cell, result) ? result : undefined;
}
