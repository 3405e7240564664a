// A state as a bag of facts about members. A fact is a hash of a path and of what lies at its end, together with the
// members met on the way, in order. A renaming changes only those, and one that keeps the facts keeps the state.

import { Kind, TRUE } from '../../isa/values';
import { worldRecord } from '../machine/world';
import { onAttach } from '../memory/attach';
import { Hash } from '../memory/hash';
import { Record } from '../memory/record';
import { Vector } from '../memory/vector';
import { Val, Value } from '../values/value';
import { Cache } from './cache';
import { contentHash } from './hashes';
import { hasIdentityKeys, Identities, Identity, Roster } from './identities';

export const PACKED_MEMBER_BITS = 16;
const MAX_PACKED = 64 / PACKED_MEMBER_BITS;
const PROFILE_BITS: u32 = 13;
/** Goes into a hash in place of a member, plus its position in the fact. */
const MEMBER_MARK: u64 = 1 << 40;
const COLLECTION_MARK: u64 = 1 << 41;

export class Facts {
  /** For each member, the sum of the facts about it alone. */
  static own: Vector<u64> = changetype<Vector<u64>>(0);
  /** The facts about several. The members of each end at its entry of `ends`. */
  static hashes: Vector<u64> = changetype<Vector<u64>>(0);
  static ends: Vector<i32> = changetype<Vector<i32>>(0);
  static members: Vector<u32> = changetype<Vector<u32>>(0);
  /** Two parts of the state have the same path, so that a renaming may keep the facts and still change the state. */
  static areAmbiguous: bool = false;
}

/** The members on the current path, each once. */
let met = changetype<Vector<u32>>(0);
/** The collections without a fixed order that `outline` has passed over. */
let passedOver = changetype<Vector<u32>>(0);
let pathsToCollections = changetype<Vector<u64>>(0);
let profiles = changetype<Cache>(0);

onAttach((): void => {
  Facts.own = Vector.create<u64>();
  Facts.hashes = Vector.create<u64>();
  Facts.ends = Vector.create<i32>();
  Facts.members = Vector.create<u32>();
  met = Vector.create<u32>();
  passedOver = Vector.create<u32>();
  pathsToCollections = Vector.create<u64>();
  profiles = Cache.create(offsetof<Profile>(), PROFILE_BITS);
});

/** The one fact that most contexts come to. It is valid until the next is asked for. */
@unmanaged
export class Profile {
  hash: u64;
  members: u64;
  private context: Value;
  /** -1 if the context takes more than that. */
  count: i32;

  @inline static of(context: Value): Profile {
    const profile = changetype<Profile>(profiles.slot(context));
    if (profile.context !== context) profile.describe(context);
    return profile;
  }

  @inline get isBrief(): bool {
    return this.count >= 0;
  }

  @inline member(index: i32): i32 {
    return <u16>(this.members >> (index * PACKED_MEMBER_BITS));
  }

  private describe(context: Value): void {
    this.context = context;
    this.hash = outline(context);
    this.count = passedOver.length > 0 || met.length > MAX_PACKED ? -1 : met.length;
    this.members = 0;
    for (let i = 0; i < this.count; i++) this.members |= (<u64>met[i]) << (i * PACKED_MEMBER_BITS);
    met.clear();
    passedOver.clear();
  }
}

function meet(identity: Value): u64 {
  const position = met.words.find(Identity.member(identity), met.length);
  if (position >= 0) return MEMBER_MARK + position;
  met.push(Identity.member(identity));
  return MEMBER_MARK + met.length - 1;
}

function addFact(hash: u64): void {
  if (met.length === 1) Facts.own[met[0]] += hash;
  else if (met.length > 1) {
    Facts.hashes.push(hash);
    Facts.members.append(met.words, met.length);
    Facts.ends.push(Facts.members.length);
  }
}

/** Hashes the part of a value that has a fixed order, and meets the members there. */
function outline(value: Value): u64 {
  if (!Val.hasIdentities(value)) return contentHash(value);
  if (Val.isIdentity(value)) return meet(value);
  if (hasIdentityKeys(value)) {
    passedOver.push(value);
    return COLLECTION_MARK;
  }
  let hash = Hash.mix(0, Record.at(value).shape);
  for (let i = 0; i < Val.length(value); i++) hash = Hash.mix(hash, outline(Val.word(value, i)));
  return hash;
}

function notePath(path: u64): void {
  let whole = path;
  for (let i = 0; i < met.length; i++) whole = Hash.mix(whole, met[i]);
  for (let i = 0; i < pathsToCollections.length; i++) {
    if (pathsToCollections[i] === whole) Facts.areAmbiguous = true;
  }
  pathsToCollections.push(whole);
}

/** States the facts of an entry, whose key is its position. An element of a set or a bag has `TRUE` for a value. */
function describeEntry(from: u64, key: Value, value: Value): void {
  const depth = met.length;
  const first = passedOver.length;
  const path = Hash.mix(from, outline(key));
  const end = passedOver.length;
  if (end > first) notePath(path);
  for (let i = first; i < end; i++) describe(Hash.mix(path, COLLECTION_MARK + i - first), passedOver[i]);
  passedOver.length = first;
  describe(path, value);
  met.length = depth;
}

function describeRoster(path: u64, roster: Value): void {
  const sort = Roster.sort(roster);
  const isOutermost = met.length === 0;
  const memberPath = Hash.mix(path, MEMBER_MARK);
  for (let i = 0; i < Roster.size(roster); i++) {
    const key = Identities.standingFor(sort, i);
    const element = Val.word(roster, i);
    // A flag for each thread is by far the commonest case.
    if (key && isOutermost && !Val.hasIdentities(element))
      Facts.own[Identity.member(key)] += Hash.mix(memberPath, contentHash(element));
    else describeEntry(path, key ? key : Val.small(i), element);
  }
}

function describe(from: u64, value: Value): void {
  if (!Val.hasIdentities(value)) {
    if (met.length > 0) addFact(Hash.mix(from, contentHash(value)));
  } else if (Val.isIdentity(value)) {
    const depth = met.length;
    addFact(Hash.mix(from, meet(value)));
    met.length = depth;
  } else {
    const record = Record.at(value);
    const path = Hash.mix(from, record.shape);
    if (record.kind === Kind.Roster) describeRoster(path, value);
    else if (record.kind === Kind.Dict) {
      for (let i = 0; i < record.length; i += 2) describeEntry(path, record.words[i], record.words[i + 1]);
    } else {
      for (let i = 0; i < record.length; i++) {
        if (record.kind === Kind.Set) describeEntry(path, record.words[i], TRUE);
        else if (met.length > 0 || Val.hasIdentities(record.words[i])) describe(Hash.mix(path, i), record.words[i]);
      }
    }
  }
}

/** Starts afresh, with the facts of a world. */
export function describeWorld(world: u32): void {
  Facts.own.resize(Identities.count);
  for (let member = 0; member < Identities.count; member++) Facts.own[member] = 0;
  Facts.hashes.clear();
  Facts.ends.clear();
  Facts.members.clear();
  Facts.areAmbiguous = false;
  pathsToCollections.clear();
  describe(0, worldRecord(world));
}

export function describeContexts(contexts: Vector<u32>): void {
  for (let i = 0; i < contexts.length; i++) {
    if (!Val.hasIdentities(contexts[i])) continue;
    const profile = Profile.of(contexts[i]);
    if (profile.count === 1) Facts.own[profile.member(0)] += profile.hash;
    else if (profile.isBrief) {
      Facts.hashes.push(profile.hash);
      for (let j = 0; j < profile.count; j++) Facts.members.push(profile.member(j));
      Facts.ends.push(Facts.members.length);
    } else describeEntry(Kind.Context, contexts[i], TRUE);
  }
}
