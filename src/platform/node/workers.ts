import { availableParallelism } from 'node:os';
import type { Workers } from '../platform.js';
import { roomForWorkers, WORKER_CODE_MIB } from './address-space.js';
import { assetPath } from './assets.js';
import { usableProcessors } from './processors.js';

export const workers: Workers = {
  processors: availableParallelism,
  affordable: (wanted) => Math.min(wanted ?? usableProcessors(), 1 + roomForWorkers()),
  share: (bytes) => new SharedArrayBuffer(bytes),
  async start(threads, task, onLoss) {
    const { Piscina } = await import('piscina');
    const pool = new Piscina({
      filename: assetPath('worker.cjs'),
      minThreads: threads,
      maxThreads: threads,
      execArgv: [],
      resourceLimits: { codeRangeSizeMb: WORKER_CODE_MIB },
    });
    pool.on('error', onLoss);
    for (let i = 0; i < threads; i++) pool.run(task).catch(onLoss);
    return pool;
  },
};
