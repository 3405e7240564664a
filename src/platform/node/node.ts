import type { Platform } from '../platform.js';
import { roomForCore } from './address-space.js';
import { assetPath } from './assets.js';
import { files } from './files.js';
import { spareMemory } from './free-memory.js';
import { heap } from './heap.js';
import { workers } from './workers.js';

export const platform: Platform = {
  files,
  assetPath,
  workers,
  spareMemory,
  heap,
  collectGarbage: async () => (await import('./garbage.js')).collectGarbage(),
  addressable: roomForCore,
  // `performance` takes 2 ms to load.
  now: () => process.uptime() * 1000,
  breathe: () => new Promise((resolve) => setImmediate(resolve)),
};
