// Brings a batch of far addresses into the processor's cache. A call for each would keep their misses too far apart to
// overlap, so they are gathered by bank.

import { BankCall, WARMED_AT_ONCE } from '../../isa/banks';
import { onAttach } from './attach';
import { Address, Far } from './far';
import { Vector } from './vector';
import { Words } from './words';

/** For each bank: how many addresses wait, and then a full group of places for them. */
let counts = changetype<Vector<i32>>(0);
let groups = changetype<Vector<u32>>(0);

onAttach((): void => {
  counts = Vector.create<i32>();
  groups = Vector.create<u32>();
});

function groupOf(bank: i32): Words {
  return groups.words.from(bank * WARMED_AT_ONCE);
}

/** `address` is any of the bank's. The places that this batch has not filled hold earlier addresses, or 0. */
function warmGroup(address: Address): u64 {
  const group = groupOf(Far.bankOf(address));
  counts[Far.bankOf(address)] = 0;
  return call_indirect<u64>(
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

/** All addresses lie before `end`. Returns a sum that the caller must keep, lest a compiler drop the loads. */
export function warmFar(addresses: Vector<Address>, end: Address): u64 {
  const banks = Far.bankOf(end);
  if (counts.length !== banks) {
    counts.zero(banks);
    groups.zero(banks * WARMED_AT_ONCE);
  }
  let sum: u64 = 0;
  for (let i = 0; i < addresses.length; i++) {
    const bank = Far.bankOf(addresses[i]);
    const count = counts[bank];
    groupOf(bank)[count] = <u32>Far.withinBank(addresses[i]);
    counts[bank] = count + 1;
    if (count + 1 === WARMED_AT_ONCE) sum += warmGroup(addresses[i]);
  }
  for (let i = 0; i < addresses.length; i++) if (counts[Far.bankOf(addresses[i])] > 0) sum += warmGroup(addresses[i]);
  return sum;
}
