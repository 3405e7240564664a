// A worker's keys on their way to the far table. A probe at random in gigabytes misses the processor's cache of page
// addresses, and that costs several times the probe itself. So the keys wait until there are some for each page, and
// then go in by zones of the table. They come out in the order in which they came, on which the cache of recent keys
// depends. A backlog lies where the near table was, which is memory that the process has paid for.

import { Setting } from '../../isa/protocol';
import { onAttach } from '../memory/attach';
import { runOutOfMemory } from '../memory/heap';
import { pollSometimes } from '../memory/host';
import { AtomicWord, CACHE_LINE, Settings, Shared } from '../memory/layout';
import { Vector } from '../memory/vector';
import { BATCH } from '../memory/warming';
import { FarTable, Insertion, ZONES } from './far-table';
import { NearTable } from './near-table';

/** What `keys`, `sorted`, `zones` and `insertions` take for one key. */
const KEY_BYTES: u32 = 2 * sizeof<u64>() + sizeof<u16>() + sizeof<u8>();

let keys = changetype<Vector<u64>>(0);
let zones = changetype<Vector<u16>>(0);
/** The keys zone by zone, and what became of each. */
let sorted = changetype<Vector<u64>>(0);
let insertions = changetype<Vector<u8>>(0);
/** For each zone, where its keys start in `sorted`, and where the next one lies. */
let starts = changetype<Vector<u32>>(0);
let cursors = changetype<Vector<u32>>(0);

onAttach((): void => {
  keys = Vector.create<u64>();
  starts = Vector.create<u32>();
  cursors = Vector.create<u32>();
});

function takeRoom(): void {
  const bytes = (NearTable.bytes / Settings.get(Setting.Backlogs)) & ~(<u32>CACHE_LINE - 1);
  const offset = AtomicWord.of(Shared.BacklogBytes).add(bytes);
  if (<u64>offset + bytes > NearTable.bytes) runOutOfMemory();
  const capacity = <i32>(bytes / KEY_BYTES);
  keys = Vector.within<u64>(NearTable.start + offset, capacity);
  sorted = Vector.within<u64>(keys.end, capacity);
  zones = Vector.within<u16>(sorted.end, capacity);
  insertions = Vector.within<u8>(zones.end, capacity);
}

function rewindCursors(): void {
  cursors.clear();
  cursors.append(starts.words, ZONES);
}

function sortByZone(): void {
  const count = keys.length;
  starts.zero(ZONES + 1);
  const firsts = starts.words;
  for (let i = 0; i < count; i++) {
    const zone = FarTable.zoneOf(keys[i]);
    zones[i] = <u16>zone;
    firsts[zone + 1] += 1;
  }
  for (let zone = 1; zone < ZONES; zone++) firsts[zone] += firsts[zone - 1];
  rewindCursors();
  const next = cursors.words;
  for (let i = 0; i < count; i++) {
    const zone = zones[i];
    const place = next[zone];
    next[zone] = place + 1;
    sorted[place] = keys[i];
  }
}

function insertSorted(): void {
  for (let first = 0; first < keys.length; first += BATCH) {
    pollSometimes();
    FarTable.insert(sorted, first, min(BATCH, keys.length - first), insertions);
  }
}

export class Backlog {
  @inline static get keys(): Vector<u64> {
    return keys;
  }

  /** Moves a batch here, and says whether that has filled the backlog. */
  static absorb(more: Vector<u64>): bool {
    if (keys.capacity === 0) takeRoom();
    const length = keys.length;
    // The backlog counts as full while it still has room for this.
    for (let i = 0; i < more.length; i++) keys[length + i] = more[i];
    keys.length = length + more.length;
    more.clear();
    return keys.length >= min<i32>(Settings.get(Setting.BacklogKeys), keys.capacity - BATCH);
  }

  /** Puts the keys in the table, and keeps those that were new. Those for which a shard has no room go to `unplaced`. */
  static insert(unplaced: Vector<u64>): void {
    sortByZone();
    insertSorted();
    rewindCursors();
    const next = cursors.words;
    let kept = 0;
    for (let i = 0, count = keys.length; i < count; i++) {
      const key = keys[i];
      const zone = zones[i];
      const place = next[zone];
      next[zone] = place + 1;
      const insertion = insertions[place];
      keys[kept] = key;
      kept += <i32>(insertion === Insertion.New);
      if (insertion === Insertion.NoRoom) unplaced.push(key);
    }
    keys.length = kept;
  }
}
