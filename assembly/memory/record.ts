import { Kind } from '../../isa/values';
import { allocate } from './heap';
import { Words } from './words';

const KIND_BITS = 4;

/** A header and some words. Values, contexts, worlds and cached steps are all records. */
@unmanaged
export class Record {
  shape: u32;
  /** How deeply values nest in this one. */
  depth: u16;
  /** How many identities it holds, at any depth. */
  identities: u16;
  /** Facts derived from the words, which each kind of record names for itself. */
  firstNote: u32;
  secondNote: u32;

  @inline static at(handle: u32): Record {
    return changetype<Record>(handle);
  }

  /** Words that are yet to be interned, seen as a record for the sake of its field names. It has no header. */
  @inline static around(words: Words): Record {
    return changetype<Record>(changetype<usize>(words) - offsetof<Record>());
  }

  @inline static shapeOf(kind: Kind, length: i32): u32 {
    return ((<u32>length) << KIND_BITS) | <u32>kind;
  }

  /** A record that is in no table yet. */
  static create(kind: Kind, words: Words, length: i32): Record {
    const record = changetype<Record>(allocate(offsetof<Record>() + <usize>length * sizeof<u32>()));
    record.shape = Record.shapeOf(kind, length);
    record.words.copyFrom(words, length);
    return record;
  }

  @inline get handle(): u32 {
    return changetype<u32>(this);
  }

  @inline get kind(): Kind {
    return this.shape & ((1 << KIND_BITS) - 1);
  }

  @inline get length(): i32 {
    return this.shape >> KIND_BITS;
  }

  @inline get words(): Words {
    return Words.at(changetype<usize>(this) + offsetof<Record>());
  }
}
