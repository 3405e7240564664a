// A footprint is what a thread is about to access: the cells of its next step, and its buffered stores.
// It begins with Bloom filters of those, which settle nearly every state without a look at the
// [address, flags] pairs that follow.

import { AccessFlag } from '../../isa/protocol';
import { Effects } from '../machine/effects';
import { Hash } from '../memory/hash';
import { Record } from '../memory/record';
import { scratch, sealInternal } from '../values/intern';
import { Val, Value } from '../values/value';

/** Bit 0 stays set, which makes a filter a small integer like any other word of a list. */
export const EMPTY_FILTER: u32 = 1;
/** The bits above that one. */
const FILTER_BITS: u32 = 31;

const FILTER_WORDS: i32 = (offsetof<Footprint>() - offsetof<Record>()) / sizeof<u32>();
const ACCESS_WORDS = 2;

@unmanaged
export class Footprint extends Record {
  writes: u32;
  plainWrites: u32;
  /** The cells that are accessed, and all that contain one. */
  touches: u32;
  plainTouches: u32;
  wholeLoads: u32;
  /** What contains a cell that is stored to. */
  partlyWritten: u32;

  @inline static of(handle: Value): Footprint {
    return changetype<Footprint>(handle);
  }

  @inline get accessCount(): i32 {
    return (this.length - FILTER_WORDS) / ACCESS_WORDS;
  }

  @inline address(access: i32): Value {
    return this.words[FILTER_WORDS + access * ACCESS_WORDS];
  }

  @inline flags(access: i32): u32 {
    return Val.smallOf(this.words[FILTER_WORDS + access * ACCESS_WORDS + 1]);
  }
}

function bitFor(address: Value, length: i32): u32 {
  return 2 << (Hash.ofWords(length, Val.words(address), length) % FILTER_BITS);
}

function addToFilters(filters: Footprint, address: Value, flags: u32): void {
  const cell = bitFor(address, Val.length(address));
  const shifted = flags & AccessFlag.Shifts ? bitFor(address, Val.length(address) - 1) : 0;
  const written = flags & AccessFlag.Write ? cell | shifted : 0;
  let containers: u32 = 0;
  for (let length = 1; length < Val.length(address); length++) containers |= bitFor(address, length);
  filters.writes |= written;
  filters.touches |= cell | containers;
  if (written) filters.partlyWritten |= containers;
  if (flags & AccessFlag.Whole) filters.wholeLoads |= cell;
  if (flags & AccessFlag.Atomic) return;
  filters.plainWrites |= written;
  filters.plainTouches |= cell | containers;
}

/** The footprint of the step just computed, or 0. */
export function sealFootprint(): Value {
  const accesses = Effects.accesses.keys;
  if (accesses.length === 0) return 0;
  const start = scratch.length;
  for (let i = 0; i < FILTER_WORDS; i++) scratch.push(EMPTY_FILTER);
  for (let i = 0; i < accesses.length; i++) {
    const address = <Value>accesses[i];
    const flags = <i32>(accesses[i] >> 32);
    addToFilters(changetype<Footprint>(Record.around(scratch.words.from(start))), address, flags);
    scratch.push(address);
    scratch.push(Val.small(flags));
  }
  return sealInternal(start);
}

export function hasPlainAccess(footprint: Value): bool {
  return footprint !== 0 && Footprint.of(footprint).plainTouches !== EMPTY_FILTER;
}
