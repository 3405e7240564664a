// What the core imports from the host.

/** Throws, which unwinds the core. `haltReason` says why. */
export declare function unwind(): void;

/** Lets the host check its clock during a long step. Unwinds if the search has been halted. */
export declare function poll(): void;

/** Returns whether this instance has banks now. Only the main thread can get them, and not while it shares a job. */
export declare function askForBanks(): bool;

const ROUNDS_PER_POLL: u32 = 1 << 12;
let rounds: u32 = 0;

/** For each round of a loop over a whole graph. Like `poll`, it must not be called with a lock held. */
export function pollSometimes(): void {
  if ((++rounds & (ROUNDS_PER_POLL - 1)) === 0) poll();
}
