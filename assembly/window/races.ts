// A load that completes early on the strength of a guess can race too, but only if the guess is right. So its item
// remembers another thread's store to the cell, and the race is found when the thread comes to the load.

import { AccessFlag, Manner, Register } from '../../isa/protocol';
import { ItemFlag } from '../../isa/window';
import { overlapsAny } from '../machine/cells';
import { withRegister } from '../machine/context';
import { Effect, effectOf, mayRace, noteAccess } from '../machine/effects';
import { Request } from '../machine/request';
import { worldRecord } from '../machine/world';
import { isCollection, tryPath } from '../values/collections';
import { scratch, sealInternal } from '../values/intern';
import { kindOf, Val, Value } from '../values/value';
import { Entries, Note } from './entries';
import { Item, isIrrevocable } from './items';

export const RACE_FLAGS: u32 = ItemFlag.RacesWithPlain | ItemFlag.RacesWithAny | ItemFlag.Overwritten;

/** Whether an entry follows half of a read-modify-write. Two threads can be that far with one lock, and only one gets it. */
export function isTentative(index: i32): bool {
  for (let i = 0; i < index; i++) if (Entries.at(i).isPending && Entries.at(i).is(Note.Exclusive)) return true;
  return false;
}

/** The `ItemFlag`s that say which stores a load races with. */
export function exposureOf(address: Value, isAtomic: bool): u32 {
  if (!mayRace(Val.word(address, 0))) return 0;
  return isAtomic ? ItemFlag.RacesWithPlain : ItemFlag.RacesWithPlain | ItemFlag.RacesWithAny;
}

/** Whether another thread's move races with the load at `index` of a window. */
export function isOverwritten(window: Value, index: i32, effects: Value): bool {
  const load = Item.of(window, index);
  if (!load.has(ItemFlag.RacesWithPlain)) return false;
  // A later store may have told the other thread that the load is over.
  for (let i = index + 1; i < Val.length(window); i++) if (isIrrevocable(Item.of(window, i).flags)) return false;
  const stored = effectOf(effects, load.has(ItemFlag.RacesWithAny) ? Effect.Written : Effect.PlainlyWritten);
  return overlapsAny(load.address, stored);
}

/** Call when the thread comes to a complete load. */
export function noteIfOverwritten(load: Item): void {
  if (!load.has(ItemFlag.Overwritten) || !Request.asks(Manner.NotesAccesses)) return;
  const whole = isCollection(kindOf(load.value)) ? AccessFlag.Whole : 0;
  noteAccess(Val.words(load.address), Val.length(load.address), AccessFlag.Overwritten | whole);
}

/** A context in which the overwritten loads of a cell have the value that it holds now. */
export function withFreshLoads(world: u32, context: Value, cell: Value): Value {
  const window = Val.word(context, Register.Window);
  const root = Val.word(worldRecord(world), Val.payload(Val.word(cell, 0)));
  const value = tryPath(root, Val.words(cell).from(1), Val.length(cell) - 1);
  const start = scratch.length;
  for (let i = 0; i < Val.length(window); i++) {
    const item = Item.of(window, i);
    const fresh =
      item.has(ItemFlag.Overwritten) && item.address === cell ? item.changed(item.flags, value) : item.handle;
    scratch.push(fresh);
  }
  return withRegister(context, Register.Window, sealInternal(start));
}
