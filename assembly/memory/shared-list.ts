import { ListName } from '../../isa/protocol';
import { allocateLines } from './heap';
import { AtomicWord, CACHE_LINE, LIST_BYTES, LISTS } from './layout';

const PAGE_SHIFT = 16;
const PAGE_ITEMS: u32 = 1 << PAGE_SHIFT;

/**
 * An append-only array that all workers fill: a length, then a directory of pages. An item may be
 * read once the job that wrote it has ended, or once its index has been published some other way.
 */
@unmanaged
export class SharedList<T> {
  @inline static named<T>(name: ListName): SharedList<T> {
    return changetype<SharedList<T>>(LISTS + <usize>name * LIST_BYTES);
  }

  @inline get length(): u32 {
    return changetype<AtomicWord>(this).value;
  }

  @inline @operator('[]') get(index: u32): T {
    return load<T>(this.addressOf(index));
  }

  @inline @operator('[]=') set(index: u32, item: T): void {
    store<T>(this.addressOf(index), item);
  }

  /** Returns the first of `count` new indexes. Pages come first, so running out of memory leaves no gap. */
  claim(count: u32): u32 {
    let first: u32;
    do {
      first = this.length;
      this.provide(first, first + count);
    } while (!changetype<AtomicWord>(this).replace(first, first + count));
    return first;
  }

  /** Makes sure that the indexes from `first` to `last` have pages. */
  provide(first: u32, last: u32): void {
    for (let page = first >> PAGE_SHIFT; page <= last >> PAGE_SHIFT; page++) {
      if (!this.page(page).value) this.page(page).replace(0, <u32>allocateLines(PAGE_ITEMS * sizeof<T>()));
    }
  }

  @inline private page(page: u32): AtomicWord {
    return changetype<AtomicWord>(changetype<usize>(this) + CACHE_LINE + page * sizeof<u32>());
  }

  @inline addressOf(index: u32): usize {
    return this.page(index >> PAGE_SHIFT).settled + (index & (PAGE_ITEMS - 1)) * sizeof<T>();
  }
}
