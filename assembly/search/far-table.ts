// The table of states once it lies in the banks. A key's hash picks a shard, and a slot of that from which it probes on.
// A shard has one piece in each row, and the rows lie from the end of far memory downwards:
//
//   ... | row 1: piece of shard 2, 1, 0 | row 0: piece of shard 2, 1, 0 |
//
// To grow, the table gains rows, and each shard is spread over its own by one worker, in the processor's cache. That is
// cheap enough to do in small steps, which keeps the table full.

import { BankCall, NEWLY_SETTLED, UNSETTLED } from '../../isa/banks';
import { Setting } from '../../isa/protocol';
import { onAttach } from '../memory/attach';
import { Address, FAR_START, Far } from '../memory/far';
import { Hash } from '../memory/hash';
import { AtomicLong, AtomicWord, Settings, Shared } from '../memory/layout';
import { Vector } from '../memory/vector';
import { warmNeighbours, warmScattered } from '../memory/warming';

/** The table's addresses fall into at most this many stretches of equal length. */
export const ZONES = 1024;

export enum Insertion {
  Known,
  New,
  NoRoom,
}

let end: Address = 0;
let zoneBits: u64 = 0;
let shards: u64 = 0;
let rows: u64 = 0;
let pieceBits: u64 = 0;
/** Where the probe for each key of a batch starts. */
let homes = changetype<Vector<Address>>(0);
/** While a shard grows: its keys, the slot at which each one's probe starts, and a number for each slot. */
let moving = changetype<Vector<u64>>(0);
let starts = changetype<Vector<u32>>(0);
let places = changetype<Vector<u32>>(0);

onAttach((): void => {
  homes = Vector.create<Address>();
  moving = Vector.create<u64>();
  starts = Vector.create<u32>();
  places = Vector.create<u32>();
});

export class FarTable {
  @inline static get exists(): bool {
    return rows > 0;
  }

  static locate(): void {
    end = FAR_START + AtomicLong.of(Shared.FarSize).value;
    shards = AtomicWord.of(Shared.Shards).value;
    rows = AtomicWord.of(Shared.Rows).value;
    pieceBits = Settings.get(Setting.PieceBits);
    zoneBits = 64 - clz(AtomicLong.of(Shared.FarTableBytes).value / ZONES);
  }

  static get slots(): u64 {
    return (rows * shards) << pieceBits;
  }

  @inline private static get pieceBytes(): u64 {
    return (<u64>sizeof<u64>()) << pieceBits;
  }

  @inline private static piece(row: u64, shard: u64): Address {
    return end - (row * shards + shard + 1) * FarTable.pieceBytes;
  }

  @inline private static startOf(hash: u64): u32 {
    return <u32>((<u64>(<u32>hash) * (rows << pieceBits)) >> 32);
  }

  @inline private static addressOf(shard: u64, slot: u64): Address {
    return FarTable.piece(slot >> pieceBits, shard) + ((slot * sizeof<u64>()) & (FarTable.pieceBytes - 1));
  }

  @inline private static homeOf(key: u64): Address {
    const hash = Hash.mix(0, key);
    return FarTable.addressOf(((hash >> 32) * shards) >> 32, FarTable.startOf(hash));
  }

  /** The zone in which a key's probe starts. */
  @inline static zoneOf(key: u64): i32 {
    return <i32>((end - 1 - FarTable.homeOf(key)) >> zoneBits);
  }

  private static findHomes(keys: Vector<u64>, first: i32, count: i32): void {
    const found = homes;
    found.resize(count);
    for (let i = 0; i < count; i++) found[i] = FarTable.homeOf(keys[first + i]);
  }

  /** The address of the key's slot, with `NEWLY_SETTLED` if it was not there before. 0 if its shard is full. */
  @inline private static settle(key: u64, home: Address): Address {
    const first = Far.withinBank(home);
    const pieceEnd = (first | (<usize>FarTable.pieceBytes - 1)) + 1;
    const slot = call_indirect<usize>(Far.call(home, BankCall.Settle), first, pieceEnd, key);
    return slot === UNSETTLED ? FarTable.settleBeyond(key, home) : home + (slot - first);
  }

  private static settleBeyond(key: u64, home: Address): Address {
    const number = (end - 1 - home) / FarTable.pieceBytes;
    for (let step: u64 = 1; step <= rows; step++) {
      const piece = FarTable.piece((number / shards + step) % rows, number % shards);
      const first = Far.withinBank(piece);
      const slot = call_indirect<usize>(
        Far.call(piece, BankCall.Settle),
        first,
        first + <usize>FarTable.pieceBytes,
        key,
      );
      if (slot !== UNSETTLED) return piece + (slot - first);
    }
    return 0;
  }

  /** Inserts a batch of keys that are in the order of their zones. Their `Insertion`s get the same positions. */
  static insert(keys: Vector<u64>, first: i32, count: i32, insertions: Vector<u8>): void {
    FarTable.findHomes(keys, first, count);
    const found = homes;
    warmNeighbours(found);
    for (let i = 0; i < count; i++) {
      const slot = FarTable.settle(keys[first + i], found[i]);
      // Whether a key is new cannot be predicted, so this does not branch on it.
      const placed = select<Insertion>(Insertion.New, Insertion.Known, (slot & NEWLY_SETTLED) !== 0);
      insertions[first + i] = <u8>(slot ? placed : Insertion.NoRoom);
    }
  }

  /** Fills `slots` with the number of each key's slot. All must be in the table. */
  static findSlots(keys: Vector<u64>, slots: Vector<u32>): void {
    FarTable.findHomes(keys, 0, keys.length);
    warmScattered(homes, end);
    for (let i = 0; i < keys.length; i++)
      slots[i] = <u32>((end - 1 - FarTable.settle(keys[i], homes[i])) / sizeof<u64>());
  }

  /** Writing first maps each page with one fault, where a probe's read and then its write take two. */
  private static touch(shard: u64): void {
    for (let row: u64 = 0; row < rows; row++) Far.clear(FarTable.piece(row, shard), FarTable.pieceBytes);
  }

  private static takeKeys(shard: u64): void {
    const formerRows = AtomicWord.of(Shared.FormerRows).value;
    const keys = moving;
    keys.reserve(<i32>(formerRows << (<u32>pieceBits)));
    let count = 0;
    for (let row: u64 = 0; row < formerRows; row++) {
      const piece = FarTable.piece(row, shard);
      const take = Far.call(piece, BankCall.Take);
      for (
        let slot = Far.withinBank(piece), last = slot + <usize>FarTable.pieceBytes;
        slot < last;
        slot += sizeof<u64>()
      ) {
        const key = call_indirect<u64>(take, slot);
        keys[count] = key;
        count += <i32>(key !== 0);
      }
    }
    keys.length = count;
  }

  /**
   * Spreads a shard's keys over the rows that it has now. Counting how many start at each slot tells where each will end
   * up, without the probes, whose lengths no processor can predict.
   */
  static regrow(shard: u64): void {
    if (AtomicWord.of(Shared.FormerRows).value === 0) {
      FarTable.touch(shard);
      return;
    }
    FarTable.takeKeys(shard);
    const keys = moving;
    const count = keys.length;
    const slots = <u32>(rows << pieceBits);
    starts.resize(count);
    places.zero(slots);
    const startAt = starts.words;
    const next = places.words;
    for (let i = 0; i < count; i++) {
      startAt[i] = FarTable.startOf(Hash.mix(0, keys[i]));
      next[startAt[i]] += 1;
    }
    for (let slot: u32 = 0, free: u32 = 0; slot < slots; slot++) {
      const first = max(free, slot);
      free = first + next[slot];
      next[slot] = first;
    }
    let wrapping = 0;
    for (let i = 0; i < count; i++) {
      const slot = next[startAt[i]];
      next[startAt[i]] = slot + 1;
      const address = FarTable.addressOf(shard, slot);
      if (slot < slots) call_indirect<void>(Far.call(address, BankCall.Store64), Far.withinBank(address), keys[i]);
      else keys[wrapping++] = keys[i];
    }
    for (let i = 0; i < wrapping; i++) FarTable.settle(keys[i], FarTable.homeOf(keys[i]));
  }
}
