// When an access may complete ahead of earlier ones. Dependencies need no rule: what depends on an incomplete load is
// unknown, and an access completes only once its operands are known. The rest is common to Armv8 and RVWMO, but for what
// `models/` answers.

import { Ordering } from '../../isa/orders';
import { UNDEFINED } from '../../isa/values';
import { ItemFlag } from '../../isa/window';
import { isPrefix, overlaps } from '../machine/cells';
import { World } from '../machine/world';
import { Model } from '../models/model';
import { tryPath, withPath } from '../values/collections';
import { Failure } from '../values/fault';
import { Val, Value } from '../values/value';
import {
  awaitFailure,
  isComparison,
  isLoadedComparison,
  isOpenComparison,
  mayReleaseNothing,
  noteHeldStore,
  reviewAcquire,
} from './comparisons';
import { Entries, Entry, Former, NO_ENTRY, Note } from './entries';
import { Look } from './look';

/**
 * Whether any entry before `end` of one of these kinds is incomplete, other than those with an `Ordering` of `except`.
 */
function isAnyPending(end: i32, kinds: u32, except: u32 = 0): bool {
  for (let i = 0; i < end; i++) {
    const entry = Entries.at(i);
    if (entry.isPending && entry.has(kinds) && !(entry.ordering & except)) return true;
  }
  return false;
}

export function applyFence(ordering: u32): void {
  const loads = isAnyPending(Entries.count, ItemFlag.Load | ItemFlag.Assertion | ItemFlag.Output, Ordering.NoReturn);
  const stores = isAnyPending(Entries.count, ItemFlag.Store | ItemFlag.Output);
  if ((loads && ordering & Ordering.LoadLoad) || (stores && ordering & Ordering.StoreLoad)) Look.holdsLoads = true;
  if ((loads && ordering & Ordering.LoadStore) || (stores && ordering & Ordering.StoreStore)) Look.holdsStores = true;
  if (ordering & Ordering.Synchronises && Look.isSpeculative) Look.holdsLoads = true;
}

/** Call for each load or store once it is settled whether it is complete. */
export function applyAccess(entry: Entry): void {
  if (!entry.is(Note.AddressKnown) && !entry.has(ItemFlag.Void)) Look.isSpeculative = true;
  if (entry.isPending && entry.ordering & Ordering.Acquire && !isLoadedComparison(entry))
    Look.holdsLoads = Look.holdsStores = true;
}

function isOrderedBehind(end: i32, ordering: u32, mayBeUndone: bool): bool {
  for (let i = 0; ordering && i < end; i++) {
    const earlier = Entries.at(i);
    if (mayBeUndone && mayReleaseNothing(earlier)) continue;
    if (earlier.isPending && (ordering & Ordering.Release || ordering & earlier.ordering & Ordering.Strong))
      return true;
  }
  return false;
}

function covers(store: Entry, address: Value): bool {
  return (
    store.has(ItemFlag.Store) && !store.has(ItemFlag.Void) && store.address !== 0 && isPrefix(store.address, address)
  );
}

function mayForward(store: Entry, ordering: u32): bool {
  if (!store.value || !store.is(Note.DataKnown)) return false;
  if (!store.is(Note.Exclusive)) return true;
  // The load would have to be undone if there were no store, and with it all that follows.
  if (store.has(ItemFlag.Undecided) && Former.hasIrrevocable) return false;
  const isReadDone = store.read === NO_ENTRY || Entries.at(store.read).has(ItemFlag.Done);
  return Model.forwardsFromExclusive(isReadDone, (ordering & Ordering.Acquire) !== 0);
}

/** For a load that follows the entries before `end`. Two loads of a cell stay in order, unless a store lies between. */
export function mayLoad(end: i32, address: Value, ordering: u32, expectsFailure: bool = false): bool {
  if (isOrderedBehind(end, ordering, !Former.hasIrrevocable)) return false;
  for (let i = end - 1; i >= 0; i--) {
    const earlier = Entries.at(i);
    if (!earlier.touches(address) || (expectsFailure && isOpenComparison(earlier))) continue;
    // If a store's address proves to be the one that was guessed, nothing will show that a load has missed it.
    if (!earlier.is(Note.AddressKnown) && earlier.has(ItemFlag.Store)) return false;
    if (!earlier.is(Note.AddressKnown)) continue;
    if (earlier.isPending && (earlier.has(ItemFlag.Load) || !mayForward(earlier, ordering))) return false;
    if (covers(earlier, address)) break;
  }
  return true;
}

/** An assertion holds back a store only if it loads nothing else, since it then waits for nothing that the store need not. */
function holdsStoreTo(earlier: Entry, address: Value): bool {
  if (!(earlier.isPending || earlier.is(Note.Unverified)) || !earlier.touches(address)) return false;
  if (!earlier.has(ItemFlag.Assertion) || Model.hasOldRules) return true;
  for (let i = 0; i < Val.length(earlier.address); i++)
    if (!isPrefix(address, Val.word(earlier.address, i))) return false;
  return earlier.is(Note.Surveyed);
}

export function mayStore(index: i32): bool {
  const entry = Entries.at(index);
  if (!entry.is(Note.AddressKnown) || !entry.is(Note.DataKnown) || entry.has(ItemFlag.Undecided)) return false;
  if ((Look.holdsStores && !entry.is(Note.Ghostly)) || isOrderedBehind(index, entry.ordering, true)) return false;
  if (Look.isSpeculative) {
    noteHeldStore(index);
    return false;
  }
  if (isOrderedBehind(index, entry.ordering, false)) return false;
  for (let i = 0; i < index; i++) {
    const earlier = Entries.at(i);
    if (holdsStoreTo(earlier, entry.address)) return false;
    if (i >= Look.groupStart && earlier.isPending && earlier.has(ItemFlag.Load)) return false;
  }
  return true;
}

/** Memory under the incomplete stores before `end`, or `UNDEFINED` if there is no such cell. */
export function valueSeen(end: i32, address: Value, expectsFailure: bool = false): Value {
  let root = World.get(Val.word(address, 0));
  for (let i = 0; root && i < end; i++) {
    const store = Entries.at(i);
    if (!store.isPending || !store.has(ItemFlag.Store) || !store.is(Note.AddressKnown) || !store.touches(address))
      continue;
    if (expectsFailure && isOpenComparison(store)) continue;
    // A later store covers one that has no value yet, or `mayLoad` would have said no.
    if (store.value)
      root = withPath(root, Val.words(store.address).from(1), Val.length(store.address) - 1, store.value);
  }
  const value = Failure.raised ? UNDEFINED : tryPath(root, Val.words(address).from(1), Val.length(address) - 1);
  Failure.clear();
  return value;
}

/**
 * Whether a load that is complete can stand, now that more is known of what it passed. Says in its entry what it still
 * depends on. It may stay ahead of an earlier load of its cell only if both read the same store.
 */
export function review(index: i32): bool {
  const load = Entries.at(index);
  if (!reviewAcquire(index)) return false;
  let isAtRisk = false;
  for (let i = index - 1; i >= 0; i--) {
    const earlier = Entries.at(i);
    if (!earlier.has(ItemFlag.Load | ItemFlag.Store)) continue;
    const touches = earlier.touches(load.address);
    if (earlier.has(ItemFlag.Load)) {
      const isUnsettled = earlier.isPending || earlier.is(Note.Changed);
      if (isUnsettled && touches && load.has(ItemFlag.Stale)) return false;
      if (earlier.isPending && (touches || !earlier.is(Note.AddressKnown))) isAtRisk = true;
      continue;
    }
    if (load.has(ItemFlag.ExpectsFailure) && isComparison(earlier)) {
      if (touches && earlier.is(Note.Confirmed)) return false;
      if (touches && isOpenComparison(earlier)) awaitFailure();
      if (earlier.has(ItemFlag.Undecided | ItemFlag.Void)) continue;
    }
    if (
      earlier.is(Note.Changed) &&
      (touches || (earlier.formerAddress && overlaps(earlier.formerAddress, load.address)))
    )
      return false;
    if (!touches || !earlier.isPending) {
      if (covers(earlier, load.address)) break;
      continue;
    }
    if (!earlier.is(Note.DataKnown) || earlier.has(ItemFlag.Undecided)) Look.isSpeculative = true;
    if (!covers(earlier, load.address)) continue;
    load.notes |= Note.Forwarded;
    break;
  }
  if (isAtRisk) Look.isSpeculative = true;
  if (isAtRisk && !load.is(Note.Forwarded)) load.flags |= ItemFlag.Watched;
  return true;
}
