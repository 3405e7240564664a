// Gives the system back the WebAssembly memories that nothing refers to any more.

import { setTimeout as sleep } from 'node:timers/promises';

/** Another thread unmaps the pages, and has finished once a pause sees fewer than so many bytes go. */
const PAUSE_MS = 20;
const SETTLED_BYTES = 2 ** 20;

async function collector(): Promise<() => void> {
  if (globalThis.gc) return globalThis.gc;
  const [{ setFlagsFromString }, { runInNewContext }] = await Promise.all([import('node:v8'), import('node:vm')]);
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');
  setFlagsFromString('--no-expose-gc');
  return collect;
}

export async function collectGarbage(): Promise<void> {
  const collect = await collector();
  let before: number;
  do {
    before = process.memoryUsage.rss();
    await sleep(PAUSE_MS);
    // Each collection waits for the sweeping of the one before.
    collect();
    collect();
    await sleep(PAUSE_MS);
  } while (before - process.memoryUsage.rss() > SETTLED_BYTES);
}
