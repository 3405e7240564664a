// A comparison that fails is only a load: it stores nothing, and so releases nothing. While it is open, later loads
// may count on its failure, as on a guess.

import { Op } from '../../isa/opcodes';
import { Ordering } from '../../isa/orders';
import { Setting } from '../../isa/protocol';
import { ItemFlag, Mark } from '../../isa/window';
import { Instruction } from '../machine/code';
import { noteMark } from '../machine/milestones';
import { Settings } from '../memory/layout';
import { Model } from '../models/model';
import { Value } from '../values/value';
import { Entries, Entry, Note } from './entries';
import { Look } from './look';

/** Whether an entry is the store of a compare-and-swap, which may be void. */
export function isComparison(entry: Entry): bool {
  return entry.has(ItemFlag.Store) && Instruction.at(entry.pc).op === Op.CompareAndSwap;
}

export function isOpenComparison(entry: Entry): bool {
  return entry.has(ItemFlag.Undecided) && isComparison(entry) && !Model.hasOldRules;
}

/** An open comparison whose load is complete. Should it succeed, and its halves be inseparable, that load is undone. */
export function isLoadedComparison(entry: Entry): bool {
  return isOpenComparison(entry) && !Entries.at(entry.read).isPending;
}

export function hasOpenComparison(end: i32): bool {
  for (let i = 0; i < end; i++) if (isOpenComparison(Entries.at(i))) return true;
  return false;
}

/** Whether a load of `address` that follows the entries before `end` has an open comparison to count on. */
export function followsOpenComparison(end: i32, address: Value): bool {
  for (let i = 0; i < end; i++) if (isOpenComparison(Entries.at(i)) && Entries.at(i).touches(address)) return true;
  return false;
}

/**
 * Call when a complete load counts on a comparison's failure. Later stores wait for that, unless an execution in which
 * it succeeds after all can simply be given up.
 */
export function awaitFailure(): void {
  if (!Settings.on(Setting.AllowsDeadEnds)) Look.isSpeculative = true;
}

function isReleasingComparison(entry: Entry): bool {
  return (entry.ordering & Ordering.Strong) !== 0 && isComparison(entry);
}

export function mayReleaseNothing(entry: Entry): bool {
  return entry.isPending && entry.has(ItemFlag.Undecided) && isReleasingComparison(entry);
}

/** Whether a complete load can stand, as far as the comparisons before it go. */
export function reviewAcquire(index: i32): bool {
  if (!(Entries.at(index).ordering & Ordering.Strong)) return true;
  for (let i = 0; i < index; i++) {
    const earlier = Entries.at(i);
    if (mayReleaseNothing(earlier)) Look.isSpeculative = true;
    else if (isReleasingComparison(earlier) && (earlier.isPending || earlier.is(Note.JustStored))) return false;
  }
  return true;
}

function countsOnFailure(load: Entry, comparison: Entry): bool {
  if (load.ordering & Ordering.Strong && mayReleaseNothing(comparison)) return true;
  return load.has(ItemFlag.ExpectsFailure) && comparison.touches(load.address);
}

/** A store behind such a load could not be taken back, so it waits, although the hardware's need not. */
export function noteHeldStore(index: i32): void {
  for (let i = 0; i < index; i++) if (Entries.at(i).has(ItemFlag.Guess)) return;
  for (let i = 0; i < index; i++) {
    const comparison = Entries.at(i);
    if (!isOpenComparison(comparison) || !comparison.is(Note.AddressKnown)) continue;
    let isCountedOn = isLoadedComparison(comparison) && (comparison.ordering & Ordering.Acquire) !== 0;
    for (let j = i + 1; j < index; j++) {
      if (Entries.at(j).has(ItemFlag.Load) && countsOnFailure(Entries.at(j), comparison)) isCountedOn = true;
    }
    if (isCountedOn) noteMark(comparison.pc, Mark.BlindSpot);
  }
}
