import { totalmem } from 'node:os';
import type { Platform } from '../platform.js';
import { roomForCore } from './address-space.js';
import { assetPath } from './assets.js';
import { files } from './files.js';
import { workers } from './workers.js';

export const platform: Platform = {
  files,
  assetPath,
  workers,
  memory: () => ({
    physical: Math.min(totalmem(), process.constrainedMemory?.() || Number.POSITIVE_INFINITY),
    addressable: roomForCore(),
  }),
  // `performance` takes 2 ms to load.
  now: () => process.uptime() * 1000,
  breathe: () => new Promise((resolve) => setImmediate(resolve)),
};
