// The table of states while it lies in the core's own memory, at its end: lock-free, with linear probing. It grows in place
// between jobs, by being cleared and refilled from the log, so two tables never exist at once.

import { Hash } from '../memory/hash';
import { AtomicWord, Shared } from '../memory/layout';
import { Vector } from '../memory/vector';
import { warmNear } from '../memory/warming';
import { Words } from '../memory/words';

let table: usize = 0;
let tableEnd: usize = 0;
let tableSlots: u32 = 0;

export class NearTable {
  static locate(): void {
    tableSlots = AtomicWord.of(Shared.TableSlots).value;
    tableEnd = AtomicWord.of(Shared.MemoryEnd).value;
    table = tableEnd - tableSlots * sizeof<u64>();
  }

  @inline static get start(): usize {
    return table;
  }

  @inline static get bytes(): u32 {
    return <u32>(tableEnd - table);
  }

  @inline private static after(slot: usize): usize {
    return slot + sizeof<u64>() === tableEnd ? table : slot + sizeof<u64>();
  }

  /** Finds where each key's probe starts, and brings that into the cache. */
  static warmUp(keys: Vector<u64>, homes: Words): void {
    const count = keys.length;
    for (let i = 0; i < count; i++)
      homes[i] = <u32>table + <u32>((<u64>Hash.ofKey(keys[i]) * tableSlots) >> 32) * sizeof<u64>();
    warmNear(homes, count);
  }

  /** Whether the key was new. A slot changes once, from 0, so an ordinary load that finds a key can be trusted. */
  @inline static insert(key: u64, home: usize): bool {
    let slot = home;
    let held = load<u64>(slot);
    while (held !== key) {
      if (!held) {
        held = atomic.cmpxchg<u64>(slot, 0, key);
        if (!held || held === key) break;
      }
      slot = NearTable.after(slot);
      held = load<u64>(slot);
    }
    return held !== key;
  }

  /** The number of the slot of a key that is in the table. */
  @inline static slotOf(key: u64, home: usize): u32 {
    let slot = home;
    while (load<u64>(slot) !== key) slot = NearTable.after(slot);
    return <u32>((slot - table) / sizeof<u64>());
  }

  static clear(from: u32, to: u32): void {
    memory.fill(table + from * sizeof<u64>(), 0, (to - from) * sizeof<u64>());
  }
}
