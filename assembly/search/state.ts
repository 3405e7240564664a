// A state's key is three numbers of 21 bits: its world's, and those of the two halves of its bag. If one does not fit,
// the three are interned, and the key is that record's handle with the top bit set.
import { ListName } from '../../isa/protocol';
import { Kind } from '../../isa/values';
import { Badge, Context } from '../machine/context';
import { FIRST_PLACE } from '../machine/observers';
import { onAttach } from '../memory/attach';
import { Hash } from '../memory/hash';
import { allocateLines } from '../memory/heap';
import { Numbering } from '../memory/numbering';
import { Record } from '../memory/record';
import { SharedList } from '../memory/shared-list';
import { Vector } from '../memory/vector';
import { Words } from '../memory/words';
import { acceptAsIs, internRecord, scratch, sealInternal } from '../values/intern';
import { sortWords } from '../values/order';
import { Val, Value } from '../values/value';

const FIELD_BITS: u64 = 21;
const FIELD_MASK: u32 = (1 << (<u32>FIELD_BITS)) - 1;
const SPILLED: u64 = 1 << 63;

enum Field {
  Right,
  Left,
  World,
  Count,
}

/** Contexts in the order of their handles. */
@unmanaged
export class Half extends Record {
  @inline static numbered(number: u32): Half {
    return changetype<Half>(SharedList.named<u32>(ListName.Halves)[number]);
  }

  @inline get number(): u32 {
    return this.firstNote;
  }

  /** The badges of all its contexts together. */
  @inline get badges(): u32 {
    return this.secondNote;
  }
}

/** Remembers what one context's step does to a half. The table is direct-mapped, and one worker's own. */
@unmanaged
class Replacement {
  half: u32;
  removed: Value;
  added: Value;
  result: u32;
}

const REPLACEMENT_BITS: u32 = 16;

let numbering = changetype<Numbering>(0);
let replacements: usize = 0;

onAttach((): void => {
  numbering = Numbering.create(ListName.Halves);
  replacements = allocateLines(offsetof<Replacement>() << REPLACEMENT_BITS);
});

function annotate(record: Record): bool {
  record.firstNote = numbering.assign(record);
  for (let i = 0; i < record.length; i++) record.secondNote |= Context.of(record.words[i]).badges;
  return true;
}

function sealHalf(start: i32): u32 {
  const contexts = scratch.words.from(start);
  const count = scratch.length - start;
  sortWords(contexts, count);
  scratch.length = start;
  return changetype<Half>(internRecord(Kind.Half, contexts, count, annotate)).number;
}

function replace(half: Half, removed: Value, added: Value): u32 {
  const start = scratch.length;
  scratch.append(half.words, half.length);
  const position = start + half.words.find(removed, half.length);
  scratch[position] = added ? added : scratch.last;
  if (!added) scratch.pop();
  return sealHalf(start);
}

function spill(world: u32, left: u32, right: u32): u64 {
  scratch.reserve(scratch.length + Field.Count);
  const fields = scratch.words.from(scratch.length);
  fields[Field.World] = world;
  fields[Field.Left] = left;
  fields[Field.Right] = right;
  return SPILLED | internRecord(Kind.Internal, fields, Field.Count, acceptAsIs);
}

export class State {
  @inline static key(world: u32, left: u32, right: u32): u64 {
    return (world | left | right) > FIELD_MASK
      ? spill(world, left, right)
      : ((((<u64>world) << FIELD_BITS) | left) << FIELD_BITS) | right;
  }

  @inline private static field(key: u64, field: Field): u32 {
    return key & SPILLED ? Val.word(<u32>key, field) : <u32>(key >> (FIELD_BITS * field)) & FIELD_MASK;
  }

  @inline static world(key: u64): u32 {
    return State.field(key, Field.World);
  }

  @inline static left(key: u64): Half {
    return Half.numbered(State.field(key, Field.Left));
  }

  @inline static right(key: u64): Half {
    return Half.numbered(State.field(key, Field.Right));
  }

  @inline static badges(key: u64): u32 {
    return State.left(key).badges | State.right(key).badges;
  }

  /** The number of `half` with one context replaced, or removed if `added` is 0. */
  @inline static replaced(half: Half, removed: Value, added: Value): u32 {
    const number = half.number;
    const slot = Hash.slot(Hash.pair(number, removed) ^ ((<u64>added) << 14), REPLACEMENT_BITS);
    const known = changetype<Replacement>(replacements + slot * offsetof<Replacement>());
    if (known.half !== number || known.removed !== removed || known.added !== added) {
      known.result = replace(half, removed, added);
      known.half = number;
      known.removed = removed;
      known.added = added;
    }
    return known.result;
  }
}

/** Replaces the contents of `bag` by the contexts of a state. */
export function unpackBag(key: u64, bag: Vector<u32>): void {
  bag.clear();
  bag.append(State.left(key).words, State.left(key).length);
  bag.append(State.right(key).words, State.right(key).length);
}

function halfOf(contexts: Words, count: i32, side: u32): u32 {
  const start = scratch.length;
  for (let i = 0; i < count; i++) {
    if (contexts[i] && (Context.of(contexts[i]).badges & Badge.Right) === side) scratch.push(contexts[i]);
  }
  return sealHalf(start);
}

/** The key of a state. A 0 among the contexts is a thread that has ended. */
export function packState(world: u32, contexts: Words, count: i32): u64 {
  return State.key(world, halfOf(contexts, count, 0), halfOf(contexts, count, Badge.Right));
}

/** What a thread can learn about the others: see `machine/observers.ts`. */
export function viewOf(world: u32, contexts: Vector<u32>): Value {
  const start = scratch.length;
  scratch.push(Val.small(world));
  for (let i = 0; i < contexts.length; i++) {
    if (contexts[i] && Context.of(contexts[i]).place) scratch.push(Context.of(contexts[i]).place);
  }
  sortWords(scratch.words.from(start + FIRST_PLACE), scratch.length - start - FIRST_PLACE);
  return sealInternal(start);
}
