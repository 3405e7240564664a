// What one thread's stores mean for the windows of the others.

import { Register } from '../../isa/protocol';
import { ItemFlag } from '../../isa/window';
import { overlaps, overlapsAny } from '../machine/cells';
import { withRegister } from '../machine/context';
import { Effect, effectOf } from '../machine/effects';
import { onAttach } from '../memory/attach';
import { Vector } from '../memory/vector';
import { scratch, sealInternal } from '../values/intern';
import { Val, Value } from '../values/value';
import { hasTurned } from './counters';
import { Item, isPendingAccess, windowOf } from './items';
import { isOverwritten } from './races';

let reached = changetype<Vector<u32>>(0);

onAttach((): void => {
  reached = Vector.create<u32>();
});

function flagsAfter(item: Item, written: Value): u32 {
  if (item.has(ItemFlag.Done))
    return item.has(ItemFlag.Watched) && overlapsAny(item.address, written) ? ItemFlag.Stale : 0;
  if (!hasTurned(item, written)) return 0;
  return item.has(ItemFlag.Turned) ? ItemFlag.TurnedTwice : ItemFlag.Turned;
}

export function holdsAny(window: Value): bool {
  for (let i = 0; i < Val.optionalLength(window); i++) if (Item.of(window, i).has(ItemFlag.Holds)) return true;
  return false;
}

/** Whether a move stores to a cell that another thread holds. It cannot be made then, even if it would go on to fail. */
export function isHeld(bag: Vector<u32>, mover: i32, effects: Value): bool {
  const written = effectOf(effects, Effect.Written);
  for (let other = 0; written && other < bag.length; other++) {
    for (let i = 0; other !== mover && i < Val.length(written); i++) {
      if (holdsCell(windowOf(bag[other]), Val.word(written, i))) return true;
    }
  }
  return false;
}

/** Another thread's context after a move with these effects, which include a store. */
export function afterRemoteStores(context: Value, effects: Value): Value {
  const written = effectOf(effects, Effect.Written);
  const window = windowOf(context);
  const start = scratch.length;
  for (let i = 0; i < Val.length(window); i++) {
    const item = Item.of(window, i);
    const added = flagsAfter(item, written) | (isOverwritten(window, i, effects) ? ItemFlag.Overwritten : 0);
    const updated = added ? item.changed(item.flags | added, item.value) : item.handle;
    scratch.push(updated);
  }
  const updated = sealInternal(start);
  return updated === window ? context : withRegister(context, Register.Window, updated);
}

function holdsCell(window: Value, address: Value): bool {
  for (let i = 0; i < Val.optionalLength(window); i++) {
    if (Item.of(window, i).has(ItemFlag.Holds) && overlaps(Item.of(window, i).address, address)) return true;
  }
  return false;
}

/** Whether one thread cannot give up all that it holds before the other does. */
function waitsFor(window: Value, other: Value): bool {
  let isNeeded = false;
  for (let i = Val.optionalLength(window) - 1; i >= 0; i--) {
    const item = Item.of(window, i);
    const isStore = item.has(ItemFlag.Store) && isPendingAccess(item.flags);
    if (isStore && (isNeeded || item.has(ItemFlag.Holds)) && holdsCell(other, item.address)) return true;
    if (item.has(ItemFlag.Waits)) isNeeded = true;
  }
  return false;
}

/**
 * Whether the mover has promised what it could never keep, since threads would wait for each other's cells in a circle.
 */
export function closesCircle(bag: Vector<u32>, mover: i32): bool {
  reached.clear();
  reached.push(mover);
  for (let head = 0; head < reached.length; head++) {
    for (let other = 0; other < bag.length; other++) {
      if (other === <i32>reached[head] || !waitsFor(windowOf(bag[reached[head]]), windowOf(bag[other]))) continue;
      if (other === mover) return true;
      if (reached.words.find(other, reached.length) < 0) reached.push(other);
    }
  }
  return false;
}
