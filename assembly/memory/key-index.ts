import { outgrowNumbers } from './bulk';
import { BulkVector } from './bulk-vector';
import { Hash } from './hash';
import { allocate } from './heap';
import { pollSometimes } from './host';

const INITIAL_SLOTS = 64;
/** A table this small grows by four times, and a larger one by two. */
const FEW_SLOTS = 1 << 20;
const MAX_SLOTS = 1 << 30;

/** Numbers 64-bit keys in the order in which they come. It belongs to one worker. */
@unmanaged
export class KeyIndex {
  keys: BulkVector<u64>;
  /** A key's number plus one. */
  private slots: BulkVector<u32>;

  static create(): KeyIndex {
    const index = changetype<KeyIndex>(allocate(offsetof<KeyIndex>()));
    index.keys = BulkVector.create<u64>();
    index.slots = BulkVector.create<u32>();
    index.clear();
    return index;
  }

  @inline get size(): i32 {
    return this.keys.length;
  }

  clear(): void {
    this.keys.clear();
    this.slots.zero(INITIAL_SLOTS);
  }

  /** The key's number; a new key gets the next one. */
  add(key: u64): i32 {
    const slot = this.slotFor(key);
    if (this.slots[slot]) return this.slots[slot] - 1;
    this.keys.push(key);
    this.slots[slot] = this.size;
    if (this.size > this.slots.length >> 1) this.grow();
    return this.size - 1;
  }

  private grow(): void {
    if (this.slots.length === MAX_SLOTS) outgrowNumbers();
    this.slots.zero(this.slots.length * (this.slots.length < FEW_SLOTS ? 4 : 2));
    for (let i = 0; i < this.size; i++) {
      pollSometimes();
      this.slots[this.slotFor(this.keys[i])] = i + 1;
    }
  }

  @inline private slotFor(key: u64): i32 {
    const mask = this.slots.length - 1;
    let slot = <i32>Hash.ofKey(key) & mask;
    while (this.slots[slot] && this.keys[this.slots[slot] - 1] !== key) slot = (slot + 1) & mask;
    return slot;
  }
}
