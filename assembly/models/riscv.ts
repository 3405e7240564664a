/**
 * RVWMO. An AMO is one access that keeps all of its order, no load forwards from one, and an `sc`'s result depends on
 * it.
 */
export class Riscv {
  static readonly splitsModification: bool = false;
  static readonly forwardsFromExclusive: bool = false;
  static readonly mayPromiseExclusive: bool = false;
  static readonly guessesSelections: bool = false;
}
