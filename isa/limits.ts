// What the machine refuses to exceed. docs/limits.md explains each.

/** Integers are two's complement words of this width, as in Harmony. */
export const INTEGER_BITS = 60;
export const MAX_ELEMENTS = 1_000_000;
export const MAX_VALUE_DEPTH = 1000;
export const MAX_CALL_DEPTH = 10_000;
export const MAX_THREADS = 256;
/** Accesses that the replay of one move reports. */
export const MAX_REPORTED_ACCESSES = 20_000;
/** Jumps and calls within one step. */
export const MAX_JUMPS = 3_000_000;

/**
 * With a bound of at least `LEAST_BOUND_WITH_REACH`, a late access can be overtaken by up to `MAX_REACH` others.
 * So a few stores of bookkeeping cannot hide a missing barrier.
 */
export const LEAST_BOUND_WITH_REACH = 4;
export const MAX_REACH = 64;
