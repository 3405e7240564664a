// Brings a batch of addresses into the processor's cache. WebAssembly has no prefetch, but independent loads in a tight
// loop do the same. A call for each far address would keep the misses too far apart, so one call takes a group.

import { BankCall, WARMED_AT_ONCE } from '../../isa/banks';
import { onAttach } from './attach';
import { Address, Far } from './far';
import { Vector } from './vector';
import { Words } from './words';

/** A table is probed for this many keys at a time, so that their cache misses overlap. */
export const BATCH = 256;

/** The sum of all that was loaded. The core exports it, lest a compiler drop the loads. */
export let warmth: u64 = 0;

/** For each bank: how many addresses wait, and then a full group of places for them. */
let counts = changetype<Vector<i32>>(0);
let groups = changetype<Vector<u32>>(0);
/** Addresses within their banks. The last group ends with earlier ones, or 0. */
let offsets = changetype<Vector<u32>>(0);

onAttach((): void => {
  offsets = Vector.create<u32>();
  counts = Vector.create<i32>();
  groups = Vector.create<u32>();
});

export function warmNear(addresses: Words, count: i32): void {
  let sum: u64 = 0;
  for (let i = 0; i < count; i++) sum += load<u64>(addresses[i]);
  warmth += sum;
}

function groupOf(bank: i32): Words {
  return groups.words.from(bank * WARMED_AT_ONCE);
}

/** `address` is any of the bank's, and `group` has addresses within that. */
function warm(address: Address, group: Words): void {
  warmth += call_indirect<u64>(
    Far.call(address, BankCall.Warm),
    group[0],
    group[1],
    group[2],
    group[3],
    group[4],
    group[5],
    group[6],
    group[7],
  );
}

/** The places that this batch has not filled hold earlier addresses, or 0. */
function warmGroup(address: Address): void {
  counts[Far.bankOf(address)] = 0;
  warm(address, groupOf(Far.bankOf(address)));
}

/** For addresses that are nearly in order. One that is not in the bank of its group's first is merely left cold. */
export function warmNeighbours(addresses: Vector<Address>): void {
  const count = addresses.length;
  offsets.resize(count + WARMED_AT_ONCE);
  const within = offsets.words;
  for (let i = 0; i < count; i++) within[i] = <u32>Far.withinBank(addresses[i]);
  for (let i = 0; i < count; i += WARMED_AT_ONCE) warm(addresses[i], within.from(i));
}

/** Gathers the addresses by bank. All lie before `end`. */
export function warmScattered(addresses: Vector<Address>, end: Address): void {
  const banks = Far.bankOf(end);
  if (counts.length !== banks) {
    counts.zero(banks);
    groups.zero(banks * WARMED_AT_ONCE);
  }
  for (let i = 0; i < addresses.length; i++) {
    const bank = Far.bankOf(addresses[i]);
    const count = counts[bank];
    groupOf(bank)[count] = <u32>Far.withinBank(addresses[i]);
    counts[bank] = count + 1;
    if (count + 1 === WARMED_AT_ONCE) warmGroup(addresses[i]);
  }
  for (let i = 0; i < addresses.length; i++) if (counts[Far.bankOf(addresses[i])] > 0) warmGroup(addresses[i]);
}
