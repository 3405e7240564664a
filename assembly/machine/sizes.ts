// Lists the cells that threads access under a weak model, so that the host can tell where one access takes a part of
// what another takes whole. A step runs at least once for each context, so the step cache hides none.

import { ListName, MemoryModel, Setting, SizeFlag, Status } from '../../isa/protocol';
import { Kind, NONE } from '../../isa/values';
import { KeyList } from '../memory/key-list';
import { Settings, TableName } from '../memory/layout';
import { RecordTable } from '../memory/record-table';
import { Words } from '../memory/words';
import { Model } from '../models/model';
import { Identities, Identity } from '../symmetry/identities';
import { sizeOf, tryPath } from '../values/collections';
import { scratch, sealInternal } from '../values/intern';
import { Val, Value } from '../values/value';
import { Effects, mayRace } from './effects';
import { Thread } from './thread';

function hasParts(value: Value): bool {
  return (Val.is(value, Kind.List) || Val.is(value, Kind.Dict) || Val.is(value, Kind.Roster)) && sizeOf(value) > 1;
}

/** What one thread can do, all of its class can, so the first stands for them all. */
function withoutIdentities(key: Value): Value {
  if (Val.isIdentity(key)) return Identity.plain(Identities.ofMember(Identities.classOf(Identity.member(key))));
  return Val.hasIdentities(key) ? NONE : key;
}

function list(path: Words, count: i32, flags: u32): void {
  if (count === 1 && !(flags & SizeFlag.HasParts)) return;
  const isFenced = Thread.atomicDepth > 0 && !(Thread.status & Status.BuffersStores);
  const start = scratch.length;
  scratch.push(Val.small(Effects.pc));
  scratch.push(Val.small(isFenced ? flags | SizeFlag.InBlock : flags));
  for (let i = 0; i < count; i++) scratch.push(withoutIdentities(path[i]));
  const access = sealInternal(start);
  if (RecordTable.named(TableName.Sizes).addKey(access, 0)) KeyList.named(ListName.Sizes).push(access);
}

export class Sizes {
  @inline static get matter(): bool {
    return Settings.get(Setting.MemoryModel) !== MemoryModel.Sc;
  }

  /** An access that must not race has no rival whose size could matter, and hardware makes none for an assertion. */
  private static counts(variable: Value, isAtomic: bool): bool {
    if (Thread.readOnlyDepth > 0 || Thread.status & (Status.Initialising | Status.Predicate | Status.Ghostly))
      return false;
    return isAtomic || !mayRace(variable);
  }

  static noteLoad(path: Words, count: i32, loaded: Value, isAtomic: bool): void {
    if (Sizes.counts(path[0], isAtomic)) list(path, count, hasParts(loaded) ? SizeFlag.HasParts : 0);
  }

  /** Call before the store. One that adds, deletes or resizes is to a collection, and not to a word. */
  static noteStore(path: Words, count: i32, value: Value, isAtomic: bool): void {
    if (!value || !Sizes.counts(path[0], isAtomic)) return;
    const old = tryPath(Model.load(path[0]), path.from(1), count - 1);
    if (!old) return;
    const keepsParts = hasParts(old) && hasParts(value) && sizeOf(old) === sizeOf(value);
    list(path, count, keepsParts ? SizeFlag.Write | SizeFlag.HasParts : SizeFlag.Write);
  }
}
