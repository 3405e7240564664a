import { CACHE_LINE } from './layout';

/**
 * A power-of-two array of 64-bit entries, in which 0 is a vacancy. It starts on a cache line, so the low
 * bits of its address have room for its size, and one load yields both.
 */
@unmanaged
export class Slots {
  @inline static at(storage: usize, sizeBits: u32): Slots {
    return changetype<Slots>(storage | sizeBits);
  }

  @inline get exists(): bool {
    return changetype<u32>(this) !== 0;
  }

  @inline get sizeBits(): u32 {
    return changetype<u32>(this) & (<u32>CACHE_LINE - 1);
  }

  @inline get mask(): u32 {
    return (1 << this.sizeBits) - 1;
  }

  @inline address(index: u32): usize {
    return (changetype<usize>(this) & ~(CACHE_LINE - 1)) + (index & this.mask) * sizeof<u64>();
  }

  /** An ordinary load: see `AtomicWord.settled`. */
  @inline entry(index: u32): u64 {
    return load<u64>(this.address(index));
  }

  @inline vacancy(hash: u32): usize {
    let index = hash;
    while (this.entry(index)) index++;
    return this.address(index);
  }
}
