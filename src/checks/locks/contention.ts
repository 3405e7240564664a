// The driver under which `compare` and `fences` run a lock.

import type { DriverOptions, ProgramOptions } from '../../compiler/compile.js';
import type { MachineOptions } from '../../engine/loading/machine.js';
import { isWeak, type MemoryModelName } from '../../engine/loading/memory-models.js';
import type { Texts } from '../../frontend/common/read.js';
import { driving } from './locks.js';
import { TICKETS_AHEAD, type TicketOptions } from './tickets.js';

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

/** The critical section's last store, in either dialect and at any depth. */
const LAST_STORE = /^( +)occupied = False(;?)$/m;

/** No store depends on this load, so only a release that orders loads too keeps it within the critical section. */
const withLastLoad = (driver: string): string =>
  driver.replace(LAST_STORE, '$&\n$1assert not occupied, "the next thread has entered the critical section"$2');

/** The program for the lock at `path`. `starvation` names the method that must not hold a thread, such as `PASSAGE`. */
export function contention(
  path: string,
  threads: number,
  memory?: MemoryModelName,
  starvation?: string,
  texts?: Texts,
): ProgramOptions & DriverOptions & TicketOptions & MachineOptions & { busyWaiting: false } {
  const { harmony, cxl } = starvation === undefined ? DRIVER : PASSAGE_DRIVER;
  const driver = isWeak(memory) ? { harmony: withLastLoad(harmony), cxl: withLastLoad(cxl) } : { harmony, cxl };
  const ticketsAhead = memory && TICKETS_AHEAD[memory];
  // Spinning is what a lock does. Whether it ever ends is the question of starvation.
  return { ...driving(path, threads, driver), ticketsAhead, busyWaiting: false, starvation, texts };
}
