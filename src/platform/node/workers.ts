import { availableParallelism } from 'node:os';
import type { Piscina } from 'piscina';
import type { Workers } from '../platform.js';
import { roomForWorkers, WORKER_CODE_MIB } from './address-space.js';
import { assetPath } from './assets.js';
import { usableProcessors } from './processors.js';

/** A waiting thread holds on to the memory of its last search, so pools wait only while someone has asked for that. */
let keepers = 0;
const waiting: Piscina[] = [];

async function takePool(threads: number): Promise<Piscina> {
  const index = waiting.findIndex(({ maxThreads }) => maxThreads === threads);
  if (index >= 0) return waiting.splice(index, 1)[0];
  const { Piscina } = await import('piscina');
  return new Piscina({
    filename: assetPath('worker.cjs'),
    minThreads: threads,
    maxThreads: threads,
    execArgv: [],
    resourceLimits: { codeRangeSizeMb: WORKER_CODE_MIB },
  });
}

export const workers: Workers = {
  processors: availableParallelism,
  affordable: (wanted) => Math.min(wanted ?? usableProcessors(), 1 + roomForWorkers()),
  share: (bytes) => new SharedArrayBuffer(bytes),
  areWaiting: () => waiting.length > 0,

  async start(threads, task, onLoss) {
    const pool = await takePool(threads);
    // A thread that has had banks would keep their memory from the next search.
    let isReusable = task.banks === undefined;
    const lose = (): void => {
      isReusable = false;
      onLoss();
    };
    pool.removeAllListeners('error').on('error', lose);
    for (let thread = 0; thread < threads; thread++) pool.run(task).catch(lose);
    return {
      async destroy() {
        // A thread that is still starting will find its board dismissed, so the next search need not wait for that.
        if (keepers > 0 && isReusable) waiting.push(pool);
        else await pool.destroy();
      },
    };
  },

  async keeping(work) {
    keepers++;
    try {
      return await work();
    } finally {
      if (--keepers === 0) await Promise.all(waiting.splice(0).map((pool) => pool.destroy()));
    }
  },
};
