// What the core imports from the host.

/** Throws, which unwinds the core. `haltReason` says why. */
export declare function unwind(): void;

/** Lets the host check its clock during a long step. Unwinds if the search has been halted. */
export declare function poll(): void;
