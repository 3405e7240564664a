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

/** Probes the slots from `first` up to `end` for a key, and puts it in the first empty one. Others may do so too if `isShared`. */
export function settle(first: usize, end: usize, key: u64, isShared: bool): usize {
  for (let slot = first; slot < end; slot += sizeof<u64>()) {
    let held = load<u64>(slot);
    if (!held) {
      if (isShared) held = atomic.cmpxchg<u64>(slot, 0, key);
      else store<u64>(slot, key);
      if (!held) return slot + NEWLY_SETTLED;
    }
    if (held === key) return slot;
  }
  return UNSETTLED;
}
