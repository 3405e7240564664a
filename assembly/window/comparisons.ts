// A comparison that fails stores nothing, and so releases nothing. A later acquire may count on that, as on a guess.

import { Op } from '../../isa/opcodes';
import { Ordering } from '../../isa/orders';
import { ItemFlag } from '../../isa/window';
import { Instruction } from '../machine/code';
import { noteBlindSpot } from '../machine/milestones';
import { Entries, Entry, Note } from './entries';
import { Look } from './look';

function isReleasingComparison(entry: Entry): bool {
  return (
    (entry.ordering & Ordering.Strong) !== 0 &&
    entry.has(ItemFlag.Store) &&
    Instruction.at(entry.pc).op === Op.CompareAndSwap
  );
}

export function mayReleaseNothing(entry: Entry): bool {
  return entry.isPending && entry.is(Note.Undecided) && isReleasingComparison(entry);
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

/** A store behind such an acquire could not be taken back, so it waits, although the hardware's need not. */
export function noteHeldStore(index: i32): void {
  let comparison = -1;
  let isPassed = false;
  for (let i = 0; i < index; i++) {
    const entry = Entries.at(i);
    if (entry.has(ItemFlag.Guess)) return;
    if (mayReleaseNothing(entry) && !isPassed) comparison = entry.pc;
    else if (comparison >= 0 && entry.has(ItemFlag.Load) && entry.ordering & Ordering.Strong) isPassed = true;
  }
  if (isPassed) noteBlindSpot(comparison);
}
