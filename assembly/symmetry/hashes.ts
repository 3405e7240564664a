// Hashes of values that do not depend on where records happen to lie.

import { Kind, Tag } from '../../isa/values';
import { onAttach } from '../memory/attach';
import { Hash } from '../memory/hash';
import { Record } from '../memory/record';
import { Val, Value } from '../values/value';
import { Cache } from './cache';
import { hasIdentityKeys } from './identities';

@unmanaged
class KnownHash {
  hash: u64;
  value: u64;
}

const KNOWN_BITS: u32 = 13;

let known = changetype<Cache>(0);

onAttach((): void => {
  known = Cache.create(offsetof<KnownHash>(), KNOWN_BITS);
});

function hashOfRecord(record: Record): u64 {
  const entry = changetype<KnownHash>(known.slot(record.handle));
  if (entry.value === <u64>record.handle) return entry.hash;
  const holdsValues = record.kind !== Kind.Str && record.kind !== Kind.Int;
  let hash = Hash.mix(0, record.shape);
  for (let i = 0; i < record.length; i++)
    hash = Hash.mix(hash, holdsValues ? contentHash(record.words[i]) : record.words[i]);
  entry.value = record.handle;
  entry.hash = hash;
  return hash;
}

/** The same on every run. */
export function contentHash(value: Value): u64 {
  return Val.isRecord(value) ? hashOfRecord(Record.at(value)) : value;
}

/** The same under every renaming, within one run. */
export function anonymousHash(value: Value): u64 {
  if (!Val.hasIdentities(value)) return value;
  if (Val.isIdentity(value)) return Tag.Identity;
  const isOrdered = !hasIdentityKeys(value);
  let hash: u64 = Record.at(value).shape;
  for (let i = 0; i < Val.length(value); i++) {
    const word = anonymousHash(Val.word(value, i));
    hash = isOrdered ? Hash.mix(hash, word) : hash + Hash.mix(0, word);
  }
  return hash;
}
