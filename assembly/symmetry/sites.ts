// No two states of the search may stand for the same plain state, or the count would be too high. That holds if no
// site, which is a position in memory or in a context, holds both an identity and the integer for which one of its sort
// stands, or identities of two sorts. A site is known by a hash of what leads to it; one that takes in several positions
// errs on the safe side.

import { INTEGER_BOUND, INTEGER_FIELD_BITS } from '../../isa/identities';
import { Kind, Tag } from '../../isa/values';
import { Context } from '../machine/context';
import { Effect, Effects, effectOf, Start } from '../machine/effects';
import { worldRecord } from '../machine/world';
import { onAttach } from '../memory/attach';
import { Hash } from '../memory/hash';
import { TableName } from '../memory/layout';
import { Record } from '../memory/record';
import { RecordTable } from '../memory/record-table';
import { Words } from '../memory/words';
import { elementAt, sizeOf, valueAt } from '../values/collections';
import { kindOf, Val, Value } from '../values/value';
import { Cache } from './cache';
import { noteInteger, noteSorts } from './conflicts';
import { Identities, Identity, Roster } from './identities';

enum Holding {
  Identity,
  Integer,
}

enum Root {
  World,
  Context,
  Store,
  Options,
}

/** In place of a position or a key, on the way to a site. */
const KEYS: u64 = u64.MAX_VALUE;
const ANY_VALUE: u64 = u64.MAX_VALUE - 1;

const SEEN_BITS: u32 = 14;

/** The pairs of a site and a value that have been checked. */
let seen = changetype<Cache>(0);

onAttach((): void => {
  seen = Cache.create(sizeof<u64>(), SEEN_BITS);
});

export function forgetSites(): void {
  RecordTable.named(TableName.Sites).clear();
  seen.clear();
}

function isNew(site: u64, value: Value): bool {
  const pair = Hash.mix(site, value);
  const slot = seen.slot(pair);
  if (load<u64>(slot) === pair) return false;
  store<u64>(slot, pair);
  return true;
}

function keyFor(site: u64, sort: i32, holding: Holding): u64 {
  return Hash.mix(site, Hash.pair(sort, holding));
}

function holdsIdentity(site: u64, sort: i32): void {
  const sites = RecordTable.named(TableName.Sites);
  if (!sites.addKey(keyFor(site, sort, Holding.Identity), 0)) return;
  const note = sites.findKey(keyFor(site, sort, Holding.Integer));
  if (note) {
    const where = Record.at(note).firstNote;
    noteInteger(sort, where & (INTEGER_BOUND - 1), where >> INTEGER_FIELD_BITS);
  }
  for (let other = 0; other < Identities.sortCount; other++) {
    if (sites.findKey(keyFor(site, other, Holding.Identity))) noteSorts(sort, other);
  }
}

/** For the integers from `first` up to `end`. */
function holdsIntegers(site: u64, first: i32, end: i32): void {
  const sites = RecordTable.named(TableName.Sites);
  for (let sort = 0; sort < Identities.sortCount; sort++) {
    for (let integer = first; integer < min(end, Identities.boundOf(sort)); integer++) {
      if (!Identities.standingFor(sort, integer)) continue;
      sites.addKey(keyFor(site, sort, Holding.Integer), (Effects.pc << INTEGER_FIELD_BITS) | integer);
      if (sites.findKey(keyFor(site, sort, Holding.Identity))) noteInteger(sort, integer);
      break;
    }
  }
}

function isNumber(value: Value): bool {
  return Val.isSmall(value) || Val.isIdentity(value);
}

/** What a word says about the meaning of the words after it, or 0. No renaming changes it. */
function bearingOf(word: Value, kind: Kind): u64 {
  if (Val.hasTag(word, Tag.Return) || Val.hasTag(word, Tag.Global)) return word;
  if (kind === Kind.Address && Val.is(word, Kind.Str)) return word;
  if (kind !== Kind.Internal || !Val.is(word, Kind.Address)) return 0;
  // This is a buffered store, whose address is followed by its value.
  return pathSite(Root.Store, Val.words(word), Val.length(word));
}

function pathSite(root: Root, path: Words, count: i32): u64 {
  let site = Hash.mix(root, count);
  for (let i = 0; i < count; i++) site = Hash.mix(site, bearingOf(path[i], Kind.Address));
  return site;
}

function checkInOrder(from: u64, record: Record): void {
  let site = Hash.mix(from, record.kind);
  if (record.kind === Kind.Context) site = Hash.mix(site, Hash.pair(Context.of(record.handle).pc, record.length));
  for (let i = 0; i < record.length; i++) {
    const word = record.words[i];
    if (isNumber(word) || Val.isRecord(word)) check(Hash.mix(site, i), word);
    const bearing = bearingOf(word, record.kind);
    if (bearing) site = Hash.mix(site, bearing);
  }
}

function checkEntries(site: u64, collection: Value): void {
  const keySite = Hash.mix(site, KEYS);
  const isRoster = Val.is(collection, Kind.Roster);
  if (isRoster) holdsIdentity(keySite, Roster.sort(collection));
  for (let i = 0; i < sizeOf(collection); i++) {
    const key = isRoster ? Roster.keyAt(collection, i) : elementAt(collection, i);
    if (!isRoster) check(keySite, key);
    if (!Val.is(collection, Kind.Set))
      check(Hash.mix(site, Val.hasIdentities(key) ? ANY_VALUE : key), valueAt(collection, i));
  }
}

function check(site: u64, value: Value): void {
  if (
    Val.isSmall(value) ? <u32>Val.smallOf(value) >= <u32>INTEGER_BOUND : !Val.isRecord(value) && !Val.isIdentity(value)
  )
    return;
  const kind = kindOf(value);
  if (kind === Kind.Str || (kind === Kind.Int && !Val.isSmall(value)) || !isNew(site, value)) return;
  if (Val.isSmall(value)) holdsIntegers(site, Val.smallOf(value), Val.smallOf(value) + 1);
  else if (Val.isIdentity(value)) holdsIdentity(site, Identity.sort(value));
  else if (kind === Kind.Set || kind === Kind.Dict || kind === Kind.Roster) checkEntries(site, value);
  else {
    if (kind === Kind.List) holdsIntegers(Hash.mix(site, KEYS), 0, Val.length(value));
    checkInOrder(site, Record.at(value));
  }
}

export function checkContextSites(context: Value): void {
  check(Hash.mix(Root.Context, 0), context);
}

export function checkWorldSites(world: u32): void {
  check(Hash.mix(Root.World, 0), worldRecord(world));
}

/** Checks all that a move has made. */
export function checkOutcomeSites(world: u32, context: Value, effects: Value): void {
  checkWorldSites(world);
  checkContextSites(context);
  const started = effectOf(effects, Effect.Started);
  for (let i = 0; i < Val.optionalLength(started); i++)
    checkContextSites(Val.word(Val.word(started, i), Start.Context));
}

/** Races, links and store buffers compare the addresses of stores, also to cells that do not exist yet. */
export function checkStoreSite(path: Words, count: i32): void {
  if (count > 1) check(pathSite(Root.Store, path, count), path[count - 1]);
}

export function checkOptions(options: Value): void {
  check(Hash.mix(Root.Options, Effects.pc), options);
}
