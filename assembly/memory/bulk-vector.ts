import { allocateBulk, outgrowNumbers } from './bulk';
import { Address, FAR_START, Far } from './far';
import { allocate } from './heap';
import { pollSometimes } from './host';
import { SHORT_FILL } from './vector';

const INITIAL_CAPACITY = 16;
/**
 * New memory is zeros, but a page that is read before it is written faults twice. So up to this many items are filled
 * all the same. More would keep Ctrl-C waiting.
 */
const LONG_FILL = 1 << 24;

// These two serve every size of item, which makes them too large to be inlined. Inlined, they would triple the code of
// the loops over a graph, and a small search would wait for V8 to compile that.

function getFar(data: Address, index: u32, itemBytes: usize): u64 {
  const address = data + <u64>index * itemBytes;
  if (itemBytes === sizeof<u32>()) return Far.load<u32>(address);
  if (itemBytes === sizeof<u8>()) return Far.load<u8>(address);
  return itemBytes === sizeof<u16>() ? Far.load<u16>(address) : Far.load<u64>(address);
}

function setFar(data: Address, index: u32, itemBytes: usize, item: u64): void {
  const address = data + <u64>index * itemBytes;
  if (itemBytes === sizeof<u32>()) Far.store<u32>(address, <u32>item);
  else if (itemBytes === sizeof<u8>()) Far.store<u8>(address, <u8>item);
  else if (itemBytes === sizeof<u16>()) Far.store<u16>(address, <u16>item);
  else Far.store<u64>(address, item);
}

/** As `Vector`, for an item for each state or edge. It may lie in the banks. */
@unmanaged
export class BulkVector<T> {
  private data: Address;
  /** The same, if it is near, and else 0. Most vectors are, and 32-bit addresses are quicker. */
  private near: usize;
  length: i32;
  private capacity: i32;

  static create<T>(): BulkVector<T> {
    return changetype<BulkVector<T>>(allocate(offsetof<BulkVector<T>>()));
  }

  /** A vector of zeros, whose pages are not touched yet. */
  static sized<T>(length: i32): BulkVector<T> {
    const vector = BulkVector.create<T>();
    vector.resize(length);
    return vector;
  }

  @inline @operator('[]') get(index: i32): T {
    return this.near ? load<T>(this.near + <usize>index * sizeof<T>()) : <T>getFar(this.data, index, sizeof<T>());
  }

  @inline @operator('[]=') set(index: i32, item: T): void {
    if (this.near) store<T>(this.near + <usize>index * sizeof<T>(), item);
    else setFar(this.data, index, sizeof<T>(), <u64>item);
  }

  @inline get last(): T {
    return this[this.length - 1];
  }

  @inline push(item: T): void {
    const length = this.length;
    if (length === this.capacity) this.grow(<i64>length + 1);
    this[length] = item;
    this.length = length + 1;
  }

  @inline pop(): T {
    return this[--this.length];
  }

  @inline clear(): void {
    this.length = 0;
  }

  @inline reserve(capacity: i32): void {
    if (capacity > this.capacity) this.grow(capacity);
  }

  /** New items hold whatever was there. */
  @inline resize(length: i32): void {
    this.reserve(length);
    this.length = length;
  }

  /** Replaces the contents by `count` zeros. */
  zero(count: i32): void {
    const isNew = count > this.capacity;
    this.length = 0;
    this.resize(count);
    if (count <= SHORT_FILL) for (let i = 0; i < count; i++) this[i] = <T>0;
    else if (count <= LONG_FILL || !isNew) Far.clear(this.data, <u64>count * sizeof<T>());
  }

  private grow(needed: i64): void {
    if (needed > i32.MAX_VALUE) outgrowNumbers();
    const capacity = min<i64>(max<i64>(needed, max<i64>(<i64>this.capacity * 2, INITIAL_CAPACITY)), i32.MAX_VALUE);
    const data = allocateBulk(capacity * sizeof<T>());
    for (let offset: u64 = 0; offset < <u64>this.length * sizeof<T>(); offset += sizeof<u64>()) {
      pollSometimes();
      Far.store<u64>(data + offset, Far.load<u64>(this.data + offset));
    }
    this.data = data;
    this.near = data < FAR_START ? <usize>data : 0;
    this.capacity = <i32>capacity;
  }
}
