import { Ordering } from '../../isa/orders';

const BOTH: u32 = Ordering.Acquire | Ordering.Release;

/**
 * Armv8-A (Pulte et al., "Simplifying ARM concurrency", 2018). A read-modify-write is a load and a store, and the
 * status of a store-exclusive carries no dependency, so later accesses can complete between the two, or before both.
 */
export class Arm {
  static readonly mayPromiseExclusive: bool = true;
  static readonly guessesSelections: bool = true;

  static orderOfRead(ordering: u32): u32 {
    return ordering & Ordering.Acquire ? ordering & ~Ordering.Release : ordering & Ordering.NoReturn;
  }

  static orderOfWrite(ordering: u32): u32 {
    return ordering & Ordering.Release ? ordering & ~Ordering.NoReturn : 0;
  }

  static orderOfConditional(ordering: u32): u32 {
    return Arm.orderOfWrite(ordering) & ~Ordering.Acquire;
  }

  /** Nothing can come between the two halves of the `AL` form. */
  static splitsModification(ordering: u32): bool {
    return (ordering & BOTH) !== BOTH;
  }

  static forwardsFromExclusive(isReadDone: bool, isAcquire: bool): bool {
    return isReadDone || !isAcquire;
  }
}
