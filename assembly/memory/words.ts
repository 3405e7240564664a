/** An unchecked array of 32-bit words. */
@unmanaged
export class Words {
  @inline static at(address: usize): Words {
    return changetype<Words>(address);
  }

  @inline @operator('[]') get(index: i32): u32 {
    return load<u32>(changetype<usize>(this) + ((<usize>index) << 2));
  }

  @inline @operator('[]=') set(index: i32, word: u32): void {
    store<u32>(changetype<usize>(this) + ((<usize>index) << 2), word);
  }

  @inline from(index: i32): Words {
    return Words.at(changetype<usize>(this) + ((<usize>index) << 2));
  }

  /** A loop, because `memory.copy` leaves WebAssembly and most copies are a few words. */
  @inline copyFrom(source: Words, count: i32): void {
    for (let i = 0; i < count; i++) this[i] = source[i];
  }

  @inline matches(other: Words, count: i32): bool {
    let i = 0;
    while (i < count && this[i] === other[i]) i++;
    return i === count;
  }

  /** Looks at every `stride`th word, and returns its number among those, or -1. */
  @inline find(word: u32, count: i32, stride: i32 = 1): i32 {
    let i = 0;
    while (i < count && this[i * stride] !== word) i++;
    return i < count ? i : -1;
  }

  reverse(count: i32): void {
    for (let low = 0, high = count - 1; low < high; low++, high--) {
      const word = this[low];
      this[low] = this[high];
      this[high] = word;
    }
  }
}
