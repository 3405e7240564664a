// The memory that a core shares with its workers.

import { platform } from '#platform';
import { InputError } from '../../frontend/common/diagnostic.js';

export const PAGE_BYTES = 1 << 16;
export const MIN_MEMORY = 16 * 2 ** 20;
export const NO_GUARDS_FLAG = '--disable-wasm-trap-handler';
/** One page short of 4 GiB, so that the end of memory is an address. */
const MAX_PAGES = 65535;
export const MAX_NEAR_BYTES = MAX_PAGES * PAGE_BYTES;
const MIN_PAGES = MIN_MEMORY / PAGE_BYTES;

/** Reserves memory whole, so that it never grows under other threads. Only pages that are touched cost anything. */
export function reserveMemory(): WebAssembly.Memory {
  const wanted = Math.min(MAX_PAGES, Math.max(MIN_PAGES, Math.floor(platform.addressable() / PAGE_BYTES)));
  for (let pages = wanted; pages >= MIN_PAGES; pages >>= 1) {
    try {
      return new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true });
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
    }
  }
  const hint = `Raise 'ulimit -v', or start Node 20.15 or later with ${NO_GUARDS_FLAG}, which needs 10 GiB less.`;
  throw new InputError('limit', 'the system refuses the address space that a search needs', undefined, hint);
}
