// Applies a permutation of the identities to values, contexts and states.

import { Kind } from '../../isa/values';
import { Context, sealContext } from '../machine/context';
import { internWorld, worldNumber, worldRecord } from '../machine/world';
import { onAttach } from '../memory/attach';
import { Record } from '../memory/record';
import { Vector } from '../memory/vector';
import { Words } from '../memory/words';
import { packState } from '../search/state';
import { Duplicate, sealDict, sealSet } from '../values/collections';
import { scratch, seal, sealInternal } from '../values/intern';
import { sealSegment } from '../values/segments';
import { Val, Value } from '../values/value';
import { Cache } from './cache';
import { PACKED_MEMBER_BITS, Profile } from './facts';
import { hasIdentityKeys, Identities, Identity, Roster } from './identities';

/** Remembers what a context becomes when its members get certain images. The table is direct-mapped. */
@unmanaged
class Renamed {
  images: u64;
  context: Value;
  result: Value;
}

const RENAMED_BITS: u32 = 16;
const ERASING = Words.at(0);

/** The image of each member, or `ERASING`. */
let images = ERASING;
let renamed = changetype<Cache>(0);
let bag = changetype<Vector<u32>>(0);

onAttach((): void => {
  renamed = Cache.create(offsetof<Renamed>(), RENAMED_BITS);
  bag = Vector.create<u32>();
});

function imageOf(identity: Value): Value {
  return images === ERASING ? Identity.plain(identity) : Identities.ofMember(images[Identity.member(identity)]);
}

function rewriteRoster(roster: Value): Value {
  const start = scratch.length;
  const size = Roster.size(roster);
  const sort = Roster.sort(roster);
  scratch.append(Val.words(roster), size + 1);
  for (let i = 0; i < size; i++) {
    const key = images === ERASING ? 0 : Identities.standingFor(sort, i);
    const element = rewrite(Val.word(roster, i));
    scratch[start + (key ? Identity.integer(imageOf(key)) : i)] = element;
  }
  if (images === ERASING) scratch.pop();
  return seal(images === ERASING ? Kind.List : Kind.Roster, start);
}

function rewriteRecord(value: Value): Value {
  const kind = Record.at(value).kind;
  if (kind === Kind.Roster) return rewriteRoster(value);
  const start = scratch.length;
  let isChanged = false;
  for (let i = 0; i < Val.length(value); i++) {
    const word = rewrite(Val.word(value, i));
    scratch.push(word);
    if (word !== Val.word(value, i)) isChanged = true;
  }
  if (!isChanged) {
    scratch.length = start;
    return value;
  }
  if (kind === Kind.Set) return sealSet(start);
  if (kind === Kind.Dict && hasIdentityKeys(value)) return sealDict(start, Duplicate.KeepLast);
  if (kind === Kind.Context) return sealContext(start, Context.of(value).age, Context.of(value).isRight);
  if (kind === Kind.Segment) return sealSegment(start);
  if (kind !== Kind.World) return kind === Kind.Internal ? sealInternal(start) : seal(kind, start);
  const world = internWorld(scratch.words.from(start), scratch.length - start);
  scratch.length = start;
  return worldRecord(world);
}

function rewrite(value: Value): Value {
  if (Val.isRecord(value)) return Record.at(value).identities ? rewriteRecord(value) : value;
  return Val.isIdentity(value) ? imageOf(value) : value;
}

/** The plain value that a value stands for. */
export function erase(value: Value): Value {
  images = ERASING;
  return rewrite(value);
}

export function eraseWorld(world: u32): u32 {
  return worldNumber(erase(worldRecord(world)));
}

function renameContext(context: Value): Value {
  const profile = Profile.of(context);
  if (!profile.isBrief) return rewrite(context);
  let packed: u64 = 0;
  for (let i = 0; i < profile.count; i++) packed |= (<u64>images[profile.member(i)]) << (i * PACKED_MEMBER_BITS);
  if (packed === profile.members) return context;
  // Any mixture of the two will do, since the entry is checked against both.
  const known = changetype<Renamed>(renamed.slot(packed * 0x10000001 + ((<u64>context) << 20)));
  if (known.context !== context || known.images !== packed) {
    known.result = rewrite(context);
    known.context = context;
    known.images = packed;
  }
  return known.result;
}

/** The key of a state in which each member has become its entry of `permutation`. */
export function renameState(world: u32, contexts: Vector<u32>, permutation: Words): u64 {
  images = permutation;
  bag.clear();
  for (let i = 0; i < contexts.length; i++) {
    if (contexts[i]) bag.push(Val.hasIdentities(contexts[i]) ? renameContext(contexts[i]) : contexts[i]);
  }
  return packState(worldNumber(rewrite(worldRecord(world))), bag.words, bag.length);
}
