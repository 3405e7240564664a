// Starting six threads takes far longer than a small search, so the generated tests start them once and lend them out.

import { Piscina } from 'piscina';
import { assetPath } from '../../dist/src/platform/node/assets.js';
import { workers } from '../../dist/src/platform/node/workers.js';

export const WORKERS = 7;

const THREADS = WORKERS - 1;
const newPool = () =>
  new Piscina({ filename: assetPath('worker.cjs'), minThreads: THREADS, maxThreads: THREADS, execArgv: [] });

/** Does the work while searches on `WORKERS` workers reuse pools. Each still has its own board and instances. */
export async function withLastingPools(work) {
  const { start } = workers;
  // One is not enough, because a search for endless outputs starts a second search before it ends.
  const idle = [];
  workers.start = async (threads, task, onLoss) => {
    if (threads !== THREADS) throw new Error(`a search asked for ${threads} threads, and not ${THREADS}`);
    const pool = idle.pop() ?? newPool();
    const runs = Array.from({ length: threads }, () => pool.run(task).catch(onLoss));
    return { destroy: () => Promise.all(runs).then(() => idle.push(pool)) };
  };
  try {
    return await work();
  } finally {
    workers.start = start;
    await Promise.all(idle.map((pool) => pool.destroy()));
  }
}
