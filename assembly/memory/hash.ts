import { Words } from './words';

const GOLDEN: u64 = 0x9e3779b97f4a7c15;
const STIR: u64 = 0xbf58476d1ce4e5b9;

export class Hash {
  /** Adds a word to a 64-bit hash, so thoroughly that a sum of such hashes is a hash of a bag. */
  @inline static mix(hash: u64, word: u64): u64 {
    let mixed = ((rotl<u64>(hash, 23) + STIR) ^ word) * GOLDEN;
    mixed = (mixed ^ (mixed >> 32)) * STIR;
    return mixed ^ (mixed >> 29);
  }

  @inline static pair(first: u32, second: u32): u64 {
    return ((<u64>second) << 32) | first;
  }

  @inline static ofKey(key: u64): u32 {
    const product = key * GOLDEN;
    return <u32>(((product ^ (product >> 32)) * GOLDEN) >> 32);
  }

  @inline static ofHandle(handle: u32): u32 {
    return <u32>((<u64>handle * GOLDEN) >> 40);
  }

  /** A cheaper hash, for a direct-mapped cache of 2^bits entries. */
  @inline static slot(key: u64, bits: u32): usize {
    return <usize>((key * GOLDEN) >> (64 - bits));
  }

  @inline static ofWords(seed: u32, words: Words, count: i32): u32 {
    let hash = <u64>seed;
    for (let i = 0; i < count; i++) hash = (rotl<u64>(hash, 23) ^ <u64>words[i]) * GOLDEN;
    return Hash.ofKey(hash);
  }
}
