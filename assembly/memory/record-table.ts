// A set of records, found by content and shared by all workers.
//
// The table is split into shards by hash, each an array of [hash, record] entries.
// Readers take no lock: a shard that grows leaves its old
// slots intact, so the worst a reader sees is a miss. Writers lock one shard and look again. Growth
// is thus spread over the workers and needs no pause.

import { Halt } from '../../isa/protocol';
import { Kind } from '../../isa/values';
import { Hash } from './hash';
import { allocate, runOutOfMemory, tryAllocateLines } from './heap';
import { unwind } from './host';
import { AtomicWord, CACHE_LINE, haltReason, TABLE_BYTES, TABLES, TableName } from './layout';
import { Record } from './record';
import { Slots } from './slots';
import { Words } from './words';

const SHARD_BITS = 6;
const SHARDS: usize = 1 << SHARD_BITS;
const INITIAL_SIZE_BITS: u32 = 4;
/** A shard grows once this many eighths of it are taken. */
const MAX_LOAD_EIGHTHS: u32 = 5;

@unmanaged
class ShardLock {
  held: u32;
  count: u32;

  acquire(): void {
    while (!changetype<AtomicWord>(this).replace(0, 1)) {
      if (haltReason() === Halt.WorkerDied) unwind();
    }
  }

  release(): void {
    changetype<AtomicWord>(this).value = 0;
  }
}

@unmanaged
export class RecordTable {
  @inline static named(name: TableName): RecordTable {
    return changetype<RecordTable>(TABLES + <usize>name * TABLE_BYTES);
  }

  /** Only while no other worker runs. */
  clear(): void {
    memory.fill(changetype<usize>(this), 0, TABLE_BYTES);
  }

  /** The handle of the record with this shape and these words, or 0. */
  @inline find(hash: u32, shape: u32, words: Words, length: i32): u32 {
    const slots = changetype<Slots>(this.slotsOf(hash).settled);
    let found: u32 = 0;
    for (let index = hash; slots.exists; index++) {
      const entry = slots.entry(index);
      if (!entry) break;
      const record = Record.at(<u32>entry);
      if (<u32>(entry >> 32) === hash && record.shape === shape && record.words.matches(words, length)) {
        found = record.handle;
        break;
      }
    }
    return found;
  }

  /** As `find`, for the internal records whose two words are `key`. */
  @inline findKey(key: u64): u32 {
    const hash = Hash.ofKey(key);
    const slots = changetype<Slots>(this.slotsOf(hash).settled);
    let found: u32 = 0;
    for (let index = hash; slots.exists; index++) {
      const entry = slots.entry(index);
      if (!entry) break;
      if (<u32>(entry >> 32) === hash && keyOf(Record.at(<u32>entry)) === key) {
        found = <u32>entry;
        break;
      }
    }
    return found;
  }

  /** Adds a key with a note, and says whether it was new. */
  addKey(key: u64, note: u32): bool {
    if (this.findKey(key)) return false;
    const record = createKeyed(key);
    record.firstNote = note;
    return this.publish(Hash.ofKey(key), record) === record.handle;
  }

  /** Adds a finished record. Returns its handle, or that of an equal record that got there first. */
  publish(hash: u32, record: Record): u32 {
    const lock = this.lockOf(hash);
    lock.acquire();
    let handle = this.find(hash, record.shape, record.words, record.length);
    if (!handle) {
      const slots = this.slotsWithRoom(hash, lock);
      handle = record.handle;
      atomic.store<u64>(slots.vacancy(hash), Hash.pair(handle, hash));
      lock.count++;
    }
    lock.release();
    return handle;
  }

  private slotsWithRoom(hash: u32, lock: ShardLock): Slots {
    const old = changetype<Slots>(this.slotsOf(hash).value);
    const exists = old.exists;
    if (exists && lock.count * 8 < old.mask * MAX_LOAD_EIGHTHS) return old;
    const sizeBits = exists ? old.sizeBits + 1 : INITIAL_SIZE_BITS;
    const storage = tryAllocateLines((<u64>sizeof<u64>()) << sizeBits);
    if (!storage) {
      lock.release();
      runOutOfMemory();
    }
    // Writing first maps each page with one fault, where a read and then a write take two.
    memory.fill(storage, 0, sizeof<u64>() << sizeBits);
    const grown = Slots.at(storage, sizeBits);
    for (let index: u32 = 0; exists && index <= old.mask; index++) {
      const entry = old.entry(index);
      if (entry) store<u64>(grown.vacancy(<u32>(entry >> 32)), entry);
    }
    this.slotsOf(hash).value = changetype<u32>(grown);
    return grown;
  }

  @inline private slotsOf(hash: u32): AtomicWord {
    return changetype<AtomicWord>(changetype<usize>(this) + (hash >> (32 - SHARD_BITS)) * sizeof<u32>());
  }

  @inline private lockOf(hash: u32): ShardLock {
    const locks = changetype<usize>(this) + SHARDS * sizeof<u32>();
    return changetype<ShardLock>(locks + <usize>(hash >> (32 - SHARD_BITS)) * CACHE_LINE);
  }
}

const KEY_WORDS = 2;

function keyOf(record: Record): u64 {
  return load<u64>(changetype<usize>(record.words));
}

function createKeyed(key: u64): Record {
  const record = changetype<Record>(allocate(offsetof<Record>() + sizeof<u64>()));
  record.shape = Record.shapeOf(Kind.Internal, KEY_WORDS);
  store<u64>(changetype<usize>(record.words), key);
  return record;
}
