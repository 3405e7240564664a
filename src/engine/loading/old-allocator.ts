// The module `alloc` as saved traces of versions 1 and 2 know it. Under weak memory its steps differ from today's.

import { platform } from '#platform';
import { ownFolder } from '../../frontend/common/module-finder.js';
import type { Texts } from '../../frontend/common/read.js';
import type { MachineOptions, ReplayOptions } from './machine.js';
import { isWeak } from './memory-models.js';
import { hasOldWeakRules } from './trace-versions.js';

const OLD_ALLOCATOR = `# Cells of shared memory, handed out on request. No address is used twice, so a stale one always fails.

pool = {:}
next = 0

def malloc(value) returns address:
    atomically:
        address = ?pool[next]
        !address = value
        next += 1

def free(address):
    atomically del !address

def leak_check():
    assert pool == {:}, "a cell was never freed"
`;

/** The options that compile a program with the allocator of its trace. */
export function withAllocatorOfTrace<Options extends MachineOptions & ReplayOptions & { texts?: Texts }>(
  options: Options,
): Options {
  if (!isWeak(options.memory) || !hasOldWeakRules(options.traceVersion)) return options;
  const path = platform.files.locate(ownFolder('harmony'), 'alloc.hny');
  return { ...options, texts: { ...options.texts, [path]: OLD_ALLOCATOR } };
}
