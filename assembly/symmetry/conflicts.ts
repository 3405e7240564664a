// Notes the uses of identities that could tell them apart. One such ends a search, so what the machine makes of the use
// matters only to the pilot, which learns more the closer that is to what the program means.

import { Conflict } from '../../isa/identities';
import { ListName } from '../../isa/protocol';
import { Kind } from '../../isa/values';
import { Effects } from '../machine/effects';
import { KeyList } from '../memory/key-list';
import { TableName } from '../memory/layout';
import { RecordTable } from '../memory/record-table';
import { elementAt, sizeOf } from '../values/collections';
import { intern, scratch, sealInternal } from '../values/intern';
import { Val, Value } from '../values/value';
import { Identities, Identity, Roster } from './identities';
import { erase } from './renaming';

function note(kind: Conflict, sort: i32, other: i32, pc: i32): void {
  const start = scratch.length;
  scratch.push(Val.small(kind));
  scratch.push(Val.small(sort));
  scratch.push(Val.small(other));
  scratch.push(Val.small(pc));
  const conflict = sealInternal(start);
  if (RecordTable.named(TableName.Conflicts).addKey(conflict, 0)) KeyList.named(ListName.Conflicts).push(conflict);
}

export function noteCost(): void {
  note(Conflict.Cost, 0, 0, Effects.pc);
}

export function noteSorts(sort: i32, other: i32): void {
  if (sort !== other) note(Conflict.Sorts, min(sort, other), max(sort, other), Effects.pc);
}

export function noteInteger(sort: i32, integer: i32, pc: i32 = Effects.pc): void {
  if (Identities.standingFor(sort, integer)) note(Conflict.Integer, sort, integer, pc);
}

/** Notes a use of every sort in a value. */
export function noteUse(value: Value): void {
  if (Val.isIdentity(value)) note(Conflict.Use, Identity.sort(value), 0, Effects.pc);
  else if (Val.hasIdentities(value)) {
    if (Val.is(value, Kind.Roster)) note(Conflict.Use, Roster.sort(value), 0, Effects.pc);
    for (let i = 0; i < Val.length(value); i++) noteUse(Val.word(value, i));
  }
}

/** Notes a use of the sorts that index a collection, and returns the plain value to go on with. */
export function giveUp(collection: Value): Value {
  if (Val.is(collection, Kind.Roster)) {
    note(Conflict.Use, Roster.sort(collection), 0, Effects.pc);
    return intern(Kind.List, Val.words(collection), Roster.size(collection));
  }
  for (let i = 0; i < sizeOf(collection); i++) noteUse(elementAt(collection, i));
  return erase(collection);
}
