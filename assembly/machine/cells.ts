// Memory itself, beneath any store buffer. A path is a shared variable followed by keys.

import { Fault } from '../../isa/faults';
import { AccessFlag, Event, Register, Setting, Status } from '../../isa/protocol';
import { Kind, UNDEFINED } from '../../isa/values';
import { Settings } from '../memory/layout';
import { Words } from '../memory/words';
import { Identities } from '../symmetry/identities';
import { checkStoreSite } from '../symmetry/sites';
import { tryIndex, tryPath, withPath } from '../values/collections';
import { Failure, fail } from '../values/fault';
import { Val, Value } from '../values/value';
import { addressOf, Effects, isReporting, reportAccess } from './effects';
import { Thread } from './thread';
import { World } from './world';

export function isPrefix(address: Value, other: Value): bool {
  return Val.length(address) <= Val.length(other) && Val.words(address).matches(Val.words(other), Val.length(address));
}

export function overlaps(address: Value, other: Value): bool {
  return isPrefix(address, other) || isPrefix(other, address);
}

/** `addresses` is a list, or 0 for none. */
export function overlapsAny(address: Value, addresses: Value): bool {
  for (let i = 0; i < Val.optionalLength(addresses); i++) if (overlaps(address, Val.word(addresses, i))) return true;
  return false;
}

/** What a variable that holds `root` holds after a store to a path in it. */
export function afterStore(root: Value, path: Words, count: i32, value: Value): Value {
  if (!root && (count > 1 || !value)) return fail(Fault.UnsetShared, addressOf(path, 1));
  if (!root && !(Thread.status & Status.Initialising)) return fail(Fault.UndeclaredShared, addressOf(path, 1));
  if (Identities.exist) checkStoreSite(path, count);
  return withPath(root, path.from(1), count - 1, value);
}

/** The `AccessFlag`s of a store to a path in a variable that holds `root`. */
export function flagsOfStore(root: Value, path: Words, count: i32, value: Value): u32 {
  const parent = count > 1 ? tryPath(root, path.from(1), count - 2) : UNDEFINED;
  if (Val.is(parent, Kind.Str)) return AccessFlag.Write | AccessFlag.Shifts | (value ? AccessFlag.Grows : 0);
  if (!Val.is(parent, Kind.List)) return AccessFlag.Write;
  if (!value) return AccessFlag.Write | AccessFlag.Shifts;
  return tryIndex(parent, path[count - 1]) ? AccessFlag.Write : AccessFlag.Write | AccessFlag.Grows;
}

/** The address of all that a store may change. */
export function extentOf(path: Words, count: i32, flags: u32): Value {
  return addressOf(path, flags & AccessFlag.Shifts ? count - 1 : count);
}

export function breakOwnLink(address: Value): void {
  const link = Thread.words[Register.Link];
  if (link && !Settings.on(Setting.KeepsOwnLink) && overlaps(link, address)) Thread.words[Register.Link] = UNDEFINED;
}

/** Stores to memory, or deletes if `value` is `UNDEFINED`. */
export function writeCell(event: Event, path: Words, count: i32, value: Value): void {
  const root = World.get(path[0]);
  const updated = afterStore(root, path, count, value);
  if (Failure.raised) return;
  World.set(path[0], updated);
  if (isReporting()) reportAccess(event, path, count, value, tryPath(root, path.from(1), count - 1));
  if (Settings.on(Setting.UsesLinks) && !(Thread.status & Status.Initialising)) {
    const address = extentOf(path, count, flagsOfStore(root, path, count, value));
    if (Effects.written.words.find(address, Effects.written.length) < 0) Effects.written.push(address);
    breakOwnLink(address);
  }
}
