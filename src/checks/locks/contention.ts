// The programs in which `compare` lets threads contend for a lock.

import type { DriverOptions, ProgramOptions } from '../../compiler/compile.js';
import type { MachineOptions } from '../../engine/loading/machine.js';
import { driving } from './locks.js';

/** The critical section uses plain stores, so that a weak memory can reorder them with the release. */
const DRIVER = {
  harmony: `from implementation import Lock, acquire, release

sequential occupied
occupied = False
guard = Lock()

def contender():
    while choose { False, True }:
        acquire(?guard)
        assert not occupied, "the critical section is occupied"
        occupied = True
        occupied = False
        release(?guard)

for _ in { 1 .. THREADS }:
    spawn contender()
`,
  cxl: `import implementation;

occupied = False;
guard = Lock();

def contender():
    while choose({ False, True }):
        call acquire(&(guard));
        assert not occupied;
        occupied = True;
        occupied = False;
        call release(&(guard));
    ;
;
for i in 1..THREADS:
    spawn contender();
;
`,
};

/** A thread can be kept in `release` as well as in `acquire`. With a method round both, one search finds either. */
export const PASSAGE = 'driver.acquire_and_release';

const PASSAGE_DRIVER = {
  harmony: `from implementation import Lock, acquire, release

sequential occupied
occupied = False
guard = Lock()

def acquire_and_release():
    acquire(?guard)
    assert not occupied, "the critical section is occupied"
    occupied = True
    occupied = False
    release(?guard)

def contender():
    while choose { False, True }:
        acquire_and_release()

for _ in { 1 .. THREADS }:
    spawn contender()
`,
  cxl: `import implementation;

occupied = False;
guard = Lock();

def acquire_and_release():
    call acquire(&(guard));
    assert not occupied;
    occupied = True;
    occupied = False;
    call release(&(guard));
;
def contender():
    while choose({ False, True }):
        call acquire_and_release();
    ;
;
for i in 1..THREADS:
    spawn contender();
;
`,
};

/** The program for the lock at `path`. `starvation` is `PASSAGE` for the search for starvation. */
export function contention(
  path: string,
  threads: number,
  starvation?: string,
): ProgramOptions & DriverOptions & MachineOptions {
  return { ...driving(path, threads, starvation === undefined ? DRIVER : PASSAGE_DRIVER), starvation };
}
