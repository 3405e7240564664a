// The threads on which small cells run side by side.

import type { OpenLanes } from '../../checks/sweeps/side-by-side.js';
import type { Trial } from '../../checks/sweeps/trial.js';
import { assetPath } from '../../platform/node/assets.js';

export const openLanes: OpenLanes = async (count) => {
  const { Piscina } = await import('piscina');
  let pool: InstanceType<typeof Piscina> | undefined;
  try {
    // A thread that waits in `Atomics.wait` could not free the memory of its last cell.
    const options = { minThreads: count, maxThreads: count, execArgv: [], atomics: 'disabled' as const };
    const threads = new Piscina({ filename: assetPath('trial.cjs'), ...options });
    pool = threads;
    // Piscina replaces a thread that dies, and rejects the task that it had.
    threads.on('error', () => {});
    await Promise.all(Array.from({ length: count }, () => threads.run(undefined)));
    return {
      attempt: (cell, milliseconds) => threads.run({ cell, milliseconds } satisfies Trial),
      close: () => threads.destroy(),
    };
  } catch {
    // A machine that refuses more threads can still run the cells one by one.
    await pool?.destroy();
    return undefined;
  }
};
