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
  now: () => performance.now(),
  breathe: () => new Promise((resolve) => setImmediate(resolve)),
};
