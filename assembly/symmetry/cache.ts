import { Setting } from '../../isa/protocol';
import { Hash } from '../memory/hash';
import { allocate, allocateLines } from '../memory/heap';
import { Settings } from '../memory/layout';
import { Value } from '../values/value';

/** A worker's direct-mapped table. It takes no memory until it is used, and is empty again for new identities. */
@unmanaged
export class Cache {
  private entries: usize;
  private entryBytes: usize;
  private bits: u32;
  private validFor: Value;

  static create(entryBytes: usize, bits: u32): Cache {
    const cache = changetype<Cache>(allocate(offsetof<Cache>()));
    cache.entryBytes = entryBytes;
    cache.bits = bits;
    return cache;
  }

  /** The address of the one entry that may hold a key. */
  @inline slot(key: u64): usize {
    if (this.validFor !== Settings.get(Setting.Members)) this.clear();
    return this.entries + Hash.slot(key, this.bits) * this.entryBytes;
  }

  clear(): void {
    if (!this.entries) this.entries = allocateLines(this.entryBytes << this.bits);
    // New memory is filled too, because a page that is read before it is written faults twice.
    memory.fill(this.entries, 0, this.entryBytes << this.bits);
    this.validFor = Settings.get(Setting.Members);
  }
}
