// Finds a step that never ends, by Brent's method: remember the machine at the 2^n-th backward jump, and
// compare at each one after it.

import { Fault } from '../../isa/faults';
import { MAX_ELEMENTS, MAX_JUMPS } from '../../isa/limits';
import { onAttach } from '../memory/attach';
import { poll } from '../memory/host';
import { Vector } from '../memory/vector';
import { fail } from '../values/fault';
import { Effects } from './effects';
import { pack, Thread } from './thread';
import { World } from './world';

const FIRST_SNAPSHOT = 256;
/** Words that a frame may need besides those of a comprehension. */
const FRAME_ALLOWANCE = 100_000;
/** One round of a loop over large values can take milliseconds, so the clock is read often. */
const POLL_MASK = (1 << 6) - 1;

let savedThread = changetype<Vector<u32>>(0);
let savedCells = changetype<Vector<u32>>(0);
let savedPc = -1;
let savedStarts = 0;
let nextSnapshot = 0;

export class Loops {
  /** Jumps and calls in this step. */
  static jumps: i32 = 0;
  /** The same, over all of this worker's steps: a measure of time spent that needs no clock. */
  static effort: u32 = 0;
  /** The lowest address jumped to in the endless loop. */
  static head: i32 = 0;
}

onAttach((): void => {
  savedThread = Vector.create<u32>();
  savedCells = Vector.create<u32>();
});

export function resetLoopDetector(): void {
  Loops.jumps = 0;
  savedPc = -1;
  nextSnapshot = FIRST_SNAPSHOT;
}

/** For code that is run again from its start, which is no loop. */
export function forgetSnapshot(): void {
  savedPc = -1;
}

export function countJump(): void {
  if (++Loops.jumps > MAX_JUMPS) fail(Fault.TooManyJumps);
  if ((++Loops.effort & POLL_MASK) === 0) poll();
}

function isAsSaved(): bool {
  if (Thread.length !== savedThread.length || Effects.started.length !== savedStarts) return false;
  pack();
  // From the top, where a difference is most likely.
  for (let i = Thread.length - 1; i >= 0; i--) {
    if (Thread.words[i] !== savedThread[i]) return false;
  }
  return World.cells.matches(savedCells.words, World.count);
}

/** Call after each backward jump. */
export function isLooping(): bool {
  countJump();
  if (Loops.jumps < FIRST_SNAPSHOT) return false;
  Loops.head = min(Loops.head, Thread.pc);
  if (Thread.pc === savedPc && isAsSaved()) return true;
  // A comprehension collects its elements on the stack, two words at most for each.
  if (Thread.length - Thread.frame > 2 * MAX_ELEMENTS + FRAME_ALLOWANCE) fail(Fault.TooManyElements);
  if (Loops.jumps >= nextSnapshot) {
    nextSnapshot = Loops.jumps * 2;
    pack();
    savedThread.clear();
    savedThread.append(Thread.words, Thread.length);
    savedCells.clear();
    savedCells.append(World.cells, World.count);
    savedStarts = Effects.started.length;
    savedPc = Loops.head = Thread.pc;
  }
  return false;
}
