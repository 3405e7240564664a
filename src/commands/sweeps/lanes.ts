// The threads on which small cells run side by side.

import type { Piscina } from 'piscina';
import type { Progress } from '../../checks/result.js';
import type { Lanes, OpenLanes } from '../../checks/sweeps/side-by-side.js';
import { assetPath } from '../../platform/node/assets.js';
import type { Trial, TrialProgress } from './lane.js';

function lanesOf(pool: Piscina): Lanes {
  const listeners = new Map<number, (progress: Progress) => void>();
  let trials = 0;
  pool.on('message', ({ id, progress }: TrialProgress) => listeners.get(id)?.(progress));
  return {
    attempt(cell, milliseconds, onProgress) {
      const id = trials++;
      listeners.set(id, onProgress);
      return pool.run({ id, cell, milliseconds } satisfies Trial).finally(() => listeners.delete(id));
    },
    close: () => pool.destroy(),
  };
}

export const openLanes: OpenLanes = async (count) => {
  let pool: Piscina | undefined;
  try {
    const { Piscina } = await import('piscina');
    pool = new Piscina({
      filename: assetPath('lane.cjs'),
      minThreads: count,
      maxThreads: count,
      execArgv: [],
      // A thread that rests in `Atomics.wait` could not free the memory of its last cell.
      atomics: 'disabled',
    });
    // Piscina replaces a thread that dies, and rejects the task that it had.
    pool.on('error', () => {});
    await Promise.all(Array.from({ length: count }, () => pool?.run(undefined)));
    return lanesOf(pool);
  } catch {
    // A machine that refuses more threads can still run the cells one by one.
    await pool?.destroy();
    return undefined;
  }
};
