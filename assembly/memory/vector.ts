import { allocate, allocateLines } from './heap';
import { Words } from './words';

const INITIAL_CAPACITY = 64;
/** `memory.fill` leaves WebAssembly, which costs more than storing this many items. */
export const SHORT_FILL = 32;

/** A growing array that belongs to one worker. Growth leaves the old storage readable. */
@unmanaged
export class Vector<T> {
  data: usize;
  length: i32;
  capacity: i32;

  static create<T>(): Vector<T> {
    return changetype<Vector<T>>(allocate(offsetof<Vector<T>>()));
  }

  /** A vector of zeros, whose pages are not touched yet. */
  static sized<T>(length: i32): Vector<T> {
    const vector = Vector.create<T>();
    if (length > 0) vector.grow(length);
    vector.length = length;
    return vector;
  }

  /** An empty vector in memory that is there already. */
  static within<T>(data: usize, capacity: i32): Vector<T> {
    const vector = Vector.create<T>();
    vector.data = data;
    vector.capacity = capacity;
    return vector;
  }

  /** The address after its storage. */
  @inline get end(): usize {
    return this.data + <usize>this.capacity * sizeof<T>();
  }

  @inline @operator('[]') get(index: i32): T {
    return load<T>(this.data + <usize>index * sizeof<T>());
  }

  @inline @operator('[]=') set(index: i32, item: T): void {
    store<T>(this.data + <usize>index * sizeof<T>(), item);
  }

  @inline get words(): Words {
    return Words.at(this.data);
  }

  @inline get last(): T {
    return this[this.length - 1];
  }

  @inline push(item: T): void {
    const length = this.length;
    if (length === this.capacity) this.grow(length + 1);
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

  /** For vectors of words only. */
  append(source: Words, count: i32): void {
    this.reserve(this.length + count);
    this.words.from(this.length).copyFrom(source, count);
    this.length += count;
  }

  /** New items hold whatever was there. */
  @inline resize(length: i32): void {
    this.reserve(length);
    this.length = length;
  }

  /** Replaces the contents by `count` zeros. */
  zero(count: i32): void {
    this.length = 0;
    this.reserve(count);
    if (count > SHORT_FILL) memory.fill(this.data, 0, <usize>count * sizeof<T>());
    else for (let i = 0; i < count; i++) this[i] = <T>0;
    this.length = count;
  }

  private grow(needed: i32): void {
    const capacity = max(needed, max(this.capacity * 2, INITIAL_CAPACITY));
    const data = allocateLines(<u64>capacity * sizeof<T>());
    memory.copy(data, this.data, <usize>this.length * sizeof<T>());
    this.data = data;
    this.capacity = capacity;
  }
}
