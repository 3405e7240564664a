import { Finding, ListName } from '../../isa/protocol';
import { allocateBulk } from './bulk';
import { Address, Far } from './far';
import { allocateLines } from './heap';
import { AtomicLong, AtomicWord, CACHE_LINE, LIST_BYTES, LISTS } from './layout';
import { Vector } from './vector';

const PAGE_SHIFT: u64 = 13;
const PAGE_KEYS: u64 = 1 << PAGE_SHIFT;
const FOLDER_SHIFT: u64 = 10;
const FOLDER_PAGES: u64 = 1 << FOLDER_SHIFT;

/**
 * As `SharedList`, for 64-bit keys in any number: a length, then a directory of folders, each with the addresses of its pages.
 * The pages may lie in the banks.
 */
@unmanaged
export class KeyList {
  @inline static named(name: ListName): KeyList {
    return changetype<KeyList>(LISTS + <usize>name * LIST_BYTES);
  }

  @inline static witnesses(finding: Finding): KeyList {
    return KeyList.named(ListName.FirstFinding + finding);
  }

  @inline get length(): u64 {
    return changetype<AtomicLong>(this).value;
  }

  /** Only while no other worker runs. No item before `first` may be read. */
  clear(first: u64 = 0): void {
    changetype<AtomicLong>(this).value = first;
  }

  @inline @operator('[]') get(index: u64): u64 {
    return Far.load<u64>(this.addressOf(index));
  }

  push(key: u64): void {
    Far.store<u64>(this.addressOf(this.claim(1)), key);
  }

  /** Moves a worker's batch here, which touches the shared length once. */
  absorb(batch: Vector<u64>): void {
    const count = batch.length;
    if (count === 0) return;
    const first = this.claim(count);
    for (let i = 0; i < count; ) {
      const end = min(count, i + <i32>(PAGE_KEYS - ((first + i) & (PAGE_KEYS - 1))));
      for (let address = this.addressOf(first + i); i < end; address += sizeof<u64>())
        Far.store<u64>(address, batch[i++]);
    }
    batch.clear();
  }

  /** Returns the first of `count` new indexes. Pages come first, so running out of memory leaves no gap. */
  private claim(count: i32): u64 {
    let first: u64;
    do {
      first = this.length;
      for (let page = first >> PAGE_SHIFT; page <= (first + count - 1) >> PAGE_SHIFT; page++) this.provide(page);
    } while (!changetype<AtomicLong>(this).replace(first, first + count));
    return first;
  }

  private provide(page: u64): void {
    const folder = this.folderOf(page);
    if (!folder.value) folder.replace(0, <u32>allocateLines(FOLDER_PAGES * sizeof<Address>()));
    if (!this.entryOf(page).value) this.entryOf(page).replace(0, allocateBulk(PAGE_KEYS * sizeof<u64>()));
  }

  @inline private folderOf(page: u64): AtomicWord {
    return changetype<AtomicWord>(changetype<usize>(this) + CACHE_LINE + <usize>(page >> FOLDER_SHIFT) * sizeof<u32>());
  }

  @inline private entryOf(page: u64): AtomicLong {
    return changetype<AtomicLong>(
      <usize>this.folderOf(page).settled + <usize>(page & (FOLDER_PAGES - 1)) * sizeof<Address>(),
    );
  }

  @inline private addressOf(index: u64): Address {
    return this.entryOf(index >> PAGE_SHIFT).settled + (index & (PAGE_KEYS - 1)) * sizeof<u64>();
  }
}
