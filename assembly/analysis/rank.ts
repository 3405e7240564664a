// A total order on states that lets the termination and busy-waiting analyses skip nearly all of them.
//
// Every bottom component has a lowest state, and no path leads from that one to a lower. So a state with
// a path downwards need not be looked at, whatever the order is. This order makes such paths short: it is
// the multiset order on the contexts' ages, in which a thread that gets further, or ends, goes down.

import { Context } from '../machine/context';
import { onAttach } from '../memory/attach';
import { Vector } from '../memory/vector';
import { State, unpackBag } from '../search/state';
import { sortWords } from '../values/order';

let referenceKey: u64 = 0;
let referenceAges = changetype<Vector<u32>>(0);
let ages = changetype<Vector<u32>>(0);

onAttach((): void => {
  referenceAges = Vector.create<u32>();
  ages = Vector.create<u32>();
});

function sortedAges(key: u64, into: Vector<u32>): void {
  unpackBag(key, into);
  for (let i = 0; i < into.length; i++) into[i] = Context.of(into[i]).age;
  sortWords(into.words, into.length);
}

export function setReference(key: u64): void {
  referenceKey = key;
  sortedAges(key, referenceAges);
}

export function isBelowReference(key: u64): bool {
  sortedAges(key, ages);
  for (let i = 0; i < min(ages.length, referenceAges.length); i++) {
    if (ages[i] !== referenceAges[i]) return ages[i] > referenceAges[i];
  }
  if (ages.length !== referenceAges.length) return ages.length < referenceAges.length;
  const world = State.world(key);
  return world !== State.world(referenceKey) ? world > State.world(referenceKey) : key > referenceKey;
}
