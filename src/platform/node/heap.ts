// The JavaScript heap, which holds a program's syntax and instructions. V8 ends the process if it is full.

import { createRequire } from 'node:module';
import type * as V8 from 'node:v8';
import type { Heap } from '../platform.js';

/** V8's limit includes the space for new objects, and it gives up before the rest is quite full. */
const NEW_OBJECTS_BYTES = 48 * 2 ** 20;
const USABLE_SHARE = 0.75;

let v8: typeof V8 | undefined;

export function heap(): Heap {
  // This takes milliseconds to load, and a small program is compiled before anyone asks.
  v8 ??= createRequire(import.meta.url)('node:v8') as typeof V8;
  const lasting = v8.getHeapSpaceStatistics().filter(({ space_name }) => space_name !== 'new_space');
  const used = lasting.reduce((sum, { space_used_size }) => sum + space_used_size, 0);
  return { used, spare: (v8.getHeapStatistics().heap_size_limit - NEW_OBJECTS_BYTES) * USABLE_SHARE - used };
}
