// Data races, as Harmony defines them. Two threads are about to access overlapping cells, one of them
// storing, and not both atomically. A store to a part of what the other loads races only if the two do
// not commute, and so does a deletion from a list with an access to another of its elements.

import { AccessFlag } from '../../isa/protocol';
import { extentOf, isPrefix } from '../machine/cells';
import { onAttach } from '../memory/attach';
import { TableName } from '../memory/layout';
import { RecordTable } from '../memory/record-table';
import { Vector } from '../memory/vector';
import { Model } from '../models/model';
import { Val, Value } from '../values/value';
import { withFreshLoads } from '../window/races';
import { commute, isStepHeld, metChoice, stepsAlike } from './commutation';
import { EMPTY_FILTER, Footprint } from './footprint';
import { State, unpackBag } from './state';

let bag = changetype<Vector<u32>>(0);

onAttach((): void => {
  bag = Vector.create<u32>();
});

/** The two accesses of the race that was found last, by their numbers in their footprints. */
export class Race {
  static store: i32 = 0;
  static other: i32 = 0;
}

/** Whether a store may change what another access sees, although it does not contain that access's cell. */
function mayDisturb(cell: Value, flags: u32, otherCell: Value, otherFlags: u32): bool {
  if (otherFlags & AccessFlag.Whole && isPrefix(otherCell, cell)) return true;
  return (flags & AccessFlag.Shifts) !== 0 && isPrefix(extentOf(Val.words(cell), Val.length(cell), flags), otherCell);
}

/** Whether, in a state, a store of `writer` races with an access of `other`. Each comes with its footprint. */
export function races(key: u64, writer: Value, stores: Footprint, other: Value, accesses: Footprint): bool {
  for (Race.store = 0; Race.store < stores.accessCount; Race.store++) {
    const cell = stores.address(Race.store);
    const flags = stores.flags(Race.store);
    for (Race.other = 0; flags & AccessFlag.Write && Race.other < accesses.accessCount; Race.other++) {
      const otherCell = accesses.address(Race.other);
      const otherFlags = accesses.flags(Race.other);
      if (flags & otherFlags & AccessFlag.Atomic || otherFlags & AccessFlag.Overwritten) continue;
      if (isPrefix(cell, otherCell)) return true;
      if (!mayDisturb(cell, flags, otherCell, otherFlags)) continue;
      unpackBag(key, bag);
      const variable = Val.word(cell, 0);
      if (commute(State.world(key), bag, variable, writer, flags, other, otherFlags)) continue;
      if (!metChoice) return true;
      RecordTable.named(TableName.Suspects).addKey(variable, 0);
    }
  }
  return false;
}

/** Whether a thread now comes to an early load that raced with an earlier store. `Race.other` is then that load. */
export function hasRaced(key: u64, context: Value, accesses: Footprint): bool {
  for (Race.other = 0; Race.other < accesses.accessCount; Race.other++) {
    const flags = accesses.flags(Race.other);
    if (!(flags & AccessFlag.Overwritten)) continue;
    unpackBag(key, bag);
    // The other thread has won the lock, and its store will undo the load.
    if (isStepHeld(State.world(key), bag, context)) return false;
    if (!(flags & AccessFlag.Whole)) return true;
    const fresh = withFreshLoads(State.world(key), context, accesses.address(Race.other));
    if (!stepsAlike(State.world(key), bag, context, fresh)) return true;
  }
  return false;
}

/** Whether a variable would race but for a choice that follows one of the accesses, which Harmony does not look past. */
export function isSuspect(variable: Value): bool {
  return RecordTable.named(TableName.Suspects).findKey(variable) !== 0;
}

/** `contexts` has the threads of a state that access anything, and `footprints` what each accesses. */
export function hasRace(key: u64, contexts: Vector<u32>, footprints: Vector<u32>): bool {
  let writes: u32 = 0;
  let plainWrites: u32 = 0;
  let touches: u32 = 0;
  let plainTouches: u32 = 0;
  let wholeLoads: u32 = 0;
  let partlyWritten: u32 = 0;
  for (let i = 0; i < footprints.length; i++) {
    const own = Footprint.of(footprints[i]);
    if (Model.hasWindow && hasRaced(key, contexts[i], own)) return true;
    const suspects =
      (own.writes & plainTouches) |
      (own.plainWrites & touches) |
      (own.touches & plainWrites) |
      (own.plainTouches & writes) |
      (own.wholeLoads & partlyWritten) |
      (own.partlyWritten & wholeLoads);
    for (let j = 0; suspects > EMPTY_FILTER && j < i; j++) {
      const earlier = Footprint.of(footprints[j]);
      if (races(key, contexts[i], own, contexts[j], earlier) || races(key, contexts[j], earlier, contexts[i], own))
        return true;
    }
    writes |= own.writes;
    plainWrites |= own.plainWrites;
    touches |= own.touches;
    plainTouches |= own.plainTouches;
    wholeLoads |= own.wholeLoads;
    partlyWritten |= own.partlyWritten;
  }
  return false;
}
