// Compiling does not return to the event loop, so its loops over the program stop by here to learn whether they may go on.

/** A checkpoint costs far less than a look at the clock. */
const CHECKPOINTS_PER_LOOK = 32;

let look: (() => void) | undefined;
let passed = 0;

/** Call in each round of a loop that grows with the program. It throws if the work must end. */
export function checkpoint(): void {
  if (++passed < CHECKPOINTS_PER_LOOK) return;
  passed = 0;
  look?.();
}

/** Runs synchronous work, whose checkpoints call `onLook` now and then. Within other such work, the outer one looks. */
export function watched<T>(onLook: () => void, work: () => T): T {
  if (look) return work();
  look = onLook;
  try {
    return work();
  } finally {
    look = undefined;
  }
}
