// Data races, as Harmony defines them: two threads are about to access the same cell, one of them
// storing to it or to something that contains it, and not both atomically.

import { isPrefix } from '../machine/cells';
import { AccessFlag, Effects } from '../machine/effects';
import { Hash } from '../memory/hash';
import { Vector } from '../memory/vector';
import { scratch, sealInternal } from '../values/intern';
import { Val, Value } from '../values/value';

/**
 * A footprint is a step's accesses. It begins with Bloom filters of cells, which settle nearly every
 * state without a look at the [address, flags] pairs that follow.
 */
enum Footprint {
  Writes,
  PlainWrites,
  Touches,
  PlainTouches,
  Accesses,
}

/** Bit 0 stays set, which makes a filter a small integer like any other word of a list. */
const EMPTY_FILTER: u32 = 1;

function bitFor(address: Value, length: i32): u32 {
  return 2 << (Hash.ofWords(length, Val.words(address), length) % 31);
}

/** The footprint of the step just computed, or 0. */
export function sealFootprint(): Value {
  const accesses = Effects.accesses.keys;
  if (accesses.length === 0) return 0;
  const start = scratch.length;
  for (let i = 0; i < Footprint.Accesses; i++) scratch.push(EMPTY_FILTER);
  for (let i = 0; i < accesses.length; i++) {
    const address = <Value>accesses[i];
    const flags = <i32>(accesses[i] >> 32);
    const written = flags & AccessFlag.Write ? bitFor(address, Val.length(address)) : 0;
    let touched: u32 = 0;
    for (let length = 1; length <= Val.length(address); length++) touched |= bitFor(address, length);
    const filters = scratch.words.from(start);
    filters[Footprint.Writes] |= written;
    filters[Footprint.Touches] |= touched;
    if (!(flags & AccessFlag.Atomic)) {
      filters[Footprint.PlainWrites] |= written;
      filters[Footprint.PlainTouches] |= touched;
    }
    scratch.push(address);
    scratch.push(Val.small(flags));
  }
  return sealInternal(start);
}

export function hasPlainAccess(footprint: Value): bool {
  return footprint !== 0 && Val.word(footprint, Footprint.PlainTouches) !== EMPTY_FILTER;
}

/** An address that `writer` stores to in a race with `other`, or 0. */
export function racingStore(writer: Value, other: Value): Value {
  for (let i: i32 = Footprint.Accesses; i < Val.optionalLength(writer); i += 2) {
    const flags = Val.smallOf(Val.word(writer, i + 1));
    for (let j: i32 = Footprint.Accesses; flags & AccessFlag.Write && j < Val.optionalLength(other); j += 2) {
      const bothAtomic = flags & Val.smallOf(Val.word(other, j + 1)) & AccessFlag.Atomic;
      if (!bothAtomic && isPrefix(Val.word(writer, i), Val.word(other, j))) return Val.word(writer, i);
    }
  }
  return 0;
}

/** `footprints` has one for each thread that accesses anything. */
export function hasRace(footprints: Vector<u32>): bool {
  let writes: u32 = 0;
  let plainWrites: u32 = 0;
  let touches: u32 = 0;
  let plainTouches: u32 = 0;
  for (let i = 0; i < footprints.length; i++) {
    const own = Val.words(footprints[i]);
    const suspects =
      (own[Footprint.Writes] & plainTouches) |
      (own[Footprint.PlainWrites] & touches) |
      (own[Footprint.Touches] & plainWrites) |
      (own[Footprint.PlainTouches] & writes);
    for (let j = 0; suspects > EMPTY_FILTER && j < i; j++) {
      if (racingStore(footprints[i], footprints[j]) || racingStore(footprints[j], footprints[i])) return true;
    }
    writes |= own[Footprint.Writes];
    plainWrites |= own[Footprint.PlainWrites];
    touches |= own[Footprint.Touches];
    plainTouches |= own[Footprint.PlainTouches];
  }
  return false;
}
