import { ItemFlag } from '../../isa/window';
import { overlaps, overlapsAny } from '../machine/cells';
import { onAttach } from '../memory/attach';
import { Vector } from '../memory/vector';
import { scratch, sealInternal } from '../values/intern';
import { Val, Value } from '../values/value';
import { Item, isIrrevocable, isPendingAccess } from './items';

/** What a look ahead knows of an item beyond what the context keeps. */
export enum Note {
  AddressKnown = 1,
  DataKnown = 2,
  /** The address or the data is not what later loads have gone by. */
  Changed = 4,
  /** The store of a read-modify-write, or a conditional store. */
  Exclusive = 8,
  /** Whether there is a store at all was unknown, and this look has found that there is. */
  Confirmed = 16,
  /** The load has its value from a store of its thread that is not complete. */
  Forwarded = 32,
  /** An observer's record, which no barrier orders. */
  Ghostly = 64,
  /** An assertion that has loaded on the strength of a guess. */
  Unverified = 128,
  /** A store that this very look has completed. */
  JustStored = 256,
  /** The thread may fail here, or in what it computes before the next entry, once all is known. */
  MayFail = 512,
  /** An assertion all of whose cells are known. */
  Surveyed = 1024,
  InBlock = 2048,
}

/** In place of an entry's index. */
export const NO_ENTRY = -1;

const NO_ACCESS: u32 = ItemFlag.Joined | ItemFlag.Choice | ItemFlag.Guess | ItemFlag.Interrupt | ItemFlag.Void;

@unmanaged
export class Entry {
  /** A hash of the thread just before the instruction or block, for its first entry. */
  threadHash: u64;
  pc: i32;
  flags: u32;
  notes: u32;
  ordering: u32;
  /** While one is unknown, what it was guessed to be, or 0. For an assertion, a list of the cells that it may load. */
  address: Value;
  value: Value;
  formerAddress: Value;
  /** For an exclusive store: its load. */
  read: i32;
  /** For a guess: as `ItemWord.Branches`. */
  branches: i32;

  @inline has(flags: u32): bool {
    return (this.flags & flags) !== 0;
  }

  @inline is(notes: u32): bool {
    return (this.notes & notes) !== 0;
  }

  @inline get isPending(): bool {
    return isPendingAccess(this.flags);
  }

  /** An instruction or a block is one access, and its first entry stands for it. */
  @inline get isAccess(): bool {
    return !this.has(NO_ACCESS);
  }

  touches(address: Value): bool {
    if (!this.has(ItemFlag.Assertion)) return this.address !== 0 && overlaps(this.address, address);
    return overlapsAny(address, this.address);
  }
}

const ENTRY_WORDS: i32 = offsetof<Entry>() / sizeof<u32>();

let storage = changetype<Vector<u32>>(0);

onAttach((): void => {
  storage = Vector.create<u32>();
});

/** The window that is being written. An `Entry` is valid until the next is added. */
export class Entries {
  static count: i32 = 0;
  /** Branches since the last entry. */
  static branches: i32 = 0;

  @inline static at(index: i32): Entry {
    return changetype<Entry>(storage.data + <usize>index * offsetof<Entry>());
  }

  static add(pc: i32, flags: u32): Entry {
    storage.length = Entries.count * ENTRY_WORDS;
    for (let i = 0; i < ENTRY_WORDS; i++) storage.push(0);
    const entry = Entries.at(Entries.count++);
    entry.pc = pc;
    entry.flags = flags;
    entry.read = NO_ENTRY;
    Entries.branches = 0;
    return entry;
  }

  static accessesBefore(end: i32): u32 {
    let accesses: u32 = 0;
    for (let i = 0; i < end; i++) if (Entries.at(i).isAccess && !Entries.at(i).is(Note.Ghostly)) accesses++;
    return accesses;
  }

  /** Leaves out what follows the last complete access and its instruction or block, since that can be found again. */
  static seal(): Value {
    let end = Entries.count;
    while (end > 0 && (Entries.at(end - 1).flags & (ItemFlag.Done | ItemFlag.Void)) !== ItemFlag.Done) end--;
    while (end > 0 && end < Entries.count && Entries.at(end).has(ItemFlag.Joined)) end++;
    const start = scratch.length;
    for (let i = 0; i < end; i++) {
      const entry = Entries.at(i);
      const address = entry.has(ItemFlag.Assertion) ? 0 : entry.address;
      const item = Item.seal(entry.pc, entry.flags, address, entry.value, entry.branches);
      scratch.push(item);
    }
    return sealInternal(start);
  }
}

/** The window that is being read. */
export class Former {
  static window: Value = 0;
  static position: i32 = 0;
  /** Branches since the last item that was taken. */
  static branches: i32 = 0;

  @inline static get isExhausted(): bool {
    return Former.position === Val.optionalLength(Former.window);
  }

  @inline static get next(): Item {
    return Item.of(Former.window, Former.position);
  }

  static get hasIrrevocable(): bool {
    for (let i = Former.position; i < Val.optionalLength(Former.window); i++) {
      if (isIrrevocable(Item.of(Former.window, i).flags)) return true;
    }
    return false;
  }

  /** Whether a store that is yet to be read from the window has changed a cell already. */
  static hasStoredTo(address: Value): bool {
    for (let i = Former.position; i < Val.optionalLength(Former.window); i++) {
      const item = Item.of(Former.window, i);
      if (item.has(ItemFlag.Store) && isIrrevocable(item.flags) && overlaps(item.address, address)) return true;
    }
    return false;
  }

  static take(): Item {
    Former.branches = 0;
    return Item.of(Former.window, Former.position++);
  }
}
