// Identities and rosters: see `isa/identities.ts`.

import { INTEGER_BOUND, INTEGER_FIELD_BITS, MAX_SORTS, SORT_BITS } from '../../isa/identities';
import { Setting } from '../../isa/protocol';
import { Kind } from '../../isa/values';
import { Settings } from '../memory/layout';
import { Val, Value } from '../values/value';

export class Identities {
  /** Whether the search is reduced by symmetry. */
  @inline static get exist(): bool {
    return Settings.on(Setting.Members);
  }

  @inline static get count(): i32 {
    return Val.length(Settings.get(Setting.Members));
  }

  @inline static get sortCount(): i32 {
    return Val.length(Settings.get(Setting.Sorts));
  }

  @inline static ofMember(member: i32): Value {
    return Val.word(Settings.get(Setting.Members), member);
  }

  /** A class goes by its first member. */
  @inline static classOf(member: i32): i32 {
    return Val.smallOf(Val.word(Settings.get(Setting.Classes), member));
  }

  static endOfClass(member: i32): i32 {
    let end = member + 1;
    while (end < Identities.count && Identities.classOf(end) === Identities.classOf(member)) end++;
    return end;
  }

  /** Each of a sort's identities stands for an integer below this. */
  @inline static boundOf(sort: i32): i32 {
    return Val.length(Val.word(Settings.get(Setting.Sorts), sort));
  }

  /** The identity of a sort that stands for an integer, or 0. */
  @inline static standingFor(sort: i32, integer: i32): Value {
    const table = Val.word(Settings.get(Setting.Sorts), sort);
    return <u32>integer < <u32>Val.length(table) ? Val.word(table, integer) : 0;
  }
}

export class Identity {
  @inline static sort(identity: Value): i32 {
    return Val.payload(identity) & (MAX_SORTS - 1);
  }

  @inline static integer(identity: Value): i32 {
    return (Val.payload(identity) >> SORT_BITS) & (INTEGER_BOUND - 1);
  }

  @inline static member(identity: Value): i32 {
    return Val.payload(identity) >> (SORT_BITS + INTEGER_FIELD_BITS);
  }

  /** The integer that an identity stands for, and any other value as it is. */
  @inline static plain(value: Value): Value {
    return Val.isIdentity(value) ? Val.small(Identity.integer(value)) : value;
  }
}

/** A roster has a position for all members of a class or for none. Its other positions have plain indexes. */
export class Roster {
  @inline static size(roster: Value): i32 {
    return Val.length(roster) - 1;
  }

  @inline static sort(roster: Value): i32 {
    return Val.smallOf(Val.word(roster, Roster.size(roster)));
  }

  @inline static keyAt(roster: Value, position: i32): Value {
    const identity = Identities.standingFor(Roster.sort(roster), position);
    return identity ? identity : Val.small(position);
  }
}

/** Whether renaming identities can change the order of a collection's entries. */
export function hasIdentityKeys(value: Value): bool {
  if (!Val.isRecord(value) || !Val.hasIdentities(value)) return false;
  if (!Val.is(value, Kind.Dict)) return Val.is(value, Kind.Set) || Val.is(value, Kind.Roster);
  for (let i = 0; i < Val.length(value); i += 2) {
    if (Val.hasIdentities(Val.word(value, i))) return true;
  }
  return false;
}
