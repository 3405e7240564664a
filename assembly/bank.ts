// The module of one bank: see `isa/banks.ts`. It has no data of its own, so all of its memory is the core's to lay out.

import { NEWLY_SETTLED, UNSETTLED } from '../isa/banks';

export function load8(address: usize): u32 {
  return load<u8>(address);
}

export function load16(address: usize): u32 {
  return load<u16>(address);
}

export function load32(address: usize): u32 {
  return load<u32>(address);
}

export function load64(address: usize): u64 {
  return load<u64>(address);
}

export function store8(address: usize, item: u32): void {
  store<u8>(address, item);
}

export function store16(address: usize, item: u32): void {
  store<u16>(address, item);
}

export function store32(address: usize, item: u32): void {
  store<u32>(address, item);
}

export function store64(address: usize, item: u64): void {
  store<u64>(address, item);
}

export function clear(address: usize, bytes: usize): void {
  memory.fill(address, 0, bytes);
}

/** Empties a slot, and returns what it held. */
export function take(slot: usize): u64 {
  const key = load<u64>(slot);
  store<u64>(slot, 0);
  return key;
}

/** A probe of a full table often goes on into the next cache line. Each bank ends with a spare page, so there is one. */
const REACH: usize = 56;

function touch(slot: usize): u64 {
  return load<u64>(slot) + load<u64>(slot, REACH);
}

/** Loads the slots at which some probes will start, close enough together for their cache misses to overlap. */
export function warm(a: usize, b: usize, c: usize, d: usize, e: usize, f: usize, g: usize, h: usize): u64 {
  return touch(a) + touch(b) + touch(c) + touch(d) + touch(e) + touch(f) + touch(g) + touch(h);
}

/** Probes the slots from `first` up to `end` for a key, and puts it in the first empty one. */
export function settle(first: usize, end: usize, key: u64): usize {
  for (let slot = first; slot < end; slot += sizeof<u64>()) {
    let held = load<u64>(slot);
    if (!held) {
      held = atomic.cmpxchg<u64>(slot, 0, key);
      if (!held) return slot + NEWLY_SETTLED;
    }
    if (held === key) return slot;
  }
  return UNSETTLED;
}
