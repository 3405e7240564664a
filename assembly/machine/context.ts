import { Op } from '../../isa/opcodes';
import { FRAME_HEADER, Header, RETURN_KIND_BITS, Register, ReturnKind, Setting, Status } from '../../isa/protocol';
import { Kind, Tag } from '../../isa/values';
import { onAttach } from '../memory/attach';
import { Settings, TableName } from '../memory/layout';
import { Record } from '../memory/record';
import { RecordTable } from '../memory/record-table';
import { Vector } from '../memory/vector';
import { Words } from '../memory/words';
import { anonymousHash } from '../symmetry/hashes';
import { Identity } from '../symmetry/identities';
import { internRecord, measure, scratch, sealInternal } from '../values/intern';
import { pushFoldedFromStart, pushUnfolded, SEGMENT_WIDTH, Segment } from '../values/segments';
import { Val, Value } from '../values/value';
import { Instruction } from './code';

/** What the search wants to know of a context without reading it. */
export enum Badge {
  Exclusive = 1,
  /** The thread is about to enter a method, as a new one is. */
  Fresh = 2,
  /** The context belongs in the right half of a state. */
  Right = 4,
  /** The thread is inside the method that `--starvation` names. */
  Waiting = 8,
  Frozen = 16,
  Initialising = 32,
  HasIdentities = 64,
}

const BADGE_BITS = 8;
const MAX_AGE: u32 = (1 << (32 - BADGE_BITS)) - 1;
/** A longer context has its stack folded into segments, all but the top. */
const MAX_UNFOLDED = 4 * SEGMENT_WIDTH;

let foldedWords = changetype<Vector<u32>>(0);
let unfoldedWords = changetype<Vector<u32>>(0);

onAttach((): void => {
  foldedWords = Vector.create<u32>();
  unfoldedWords = Vector.create<u32>();
});

/** The words of a place: what a program can learn of another thread. The keys of its watches follow. */
export enum Place {
  Ident,
  Name,
  Stopped,
  Keys,
}

enum Watch {
  Key,
  Start,
  End,
  IncludesCalls,
}

export class ReturnWord {
  @inline static of(pc: i32, kind: ReturnKind): Value {
    return Val.tagged(Tag.Return, (pc << RETURN_KIND_BITS) | kind);
  }

  @inline static pc(word: Value): i32 {
    return Val.payload(word) >> RETURN_KIND_BITS;
  }

  @inline static kind(word: Value): ReturnKind {
    return Val.payload(word) & ((1 << RETURN_KIND_BITS) - 1);
  }

  /** A frame's variables start at `frame`, and its header lies just below. */
  @inline static inFrame(words: Words, frame: i32): Value {
    return words[frame - FRAME_HEADER + Header.ReturnWord];
  }

  @inline static callerOf(words: Words, frame: i32): i32 {
    return Val.smallOf(words[frame - FRAME_HEADER + Header.Caller]);
  }
}

@unmanaged
export class Context extends Record {
  @inline static of(handle: Value): Context {
    return changetype<Context>(handle);
  }

  @inline get badges(): u32 {
    return this.firstNote & ((1 << BADGE_BITS) - 1);
  }

  /**
   * How many steps the thread had taken when this context was first made. It may differ between runs;
   * the termination analysis needs only that it is fixed, also under renaming, and is fast when it mostly rises.
   */
  @inline get age(): u32 {
    return this.firstNote >> BADGE_BITS;
  }

  @inline get isRight(): bool {
    return (this.badges & Badge.Right) !== 0;
  }

  @inline get isAtomic(): bool {
    return this.words[Register.AtomicDepth] !== Val.small(0);
  }

  @inline get place(): Value {
    return this.secondNote;
  }

  @inline get pc(): i32 {
    return Val.smallOf(this.words[Register.Pc]);
  }

  @inline hasStatus(status: u32): bool {
    return (Val.smallOf(this.words[Register.Status]) & status) !== 0;
  }

  @inline get top(): Value {
    return this.words[this.length - 1];
  }

  @inline get isFolded(): bool {
    return this.length > Register.Stack && Segment.is(this.words[Register.Stack]);
  }

  /** The registers and the whole stack. They are valid until the next call. */
  unfolded(): Vector<u32> {
    unfoldedWords.clear();
    pushUnfolded(unfoldedWords, this.words, this.length);
    return unfoldedWords;
  }
}

function isWithin(context: Context, watch: Words): bool {
  const start = Val.smallOf(watch[Watch.Start]);
  const end = Val.smallOf(watch[Watch.End]);
  if (context.pc >= start && context.pc < end) return true;
  if (watch[Watch.IncludesCalls] !== Val.bool(true)) return false;
  const words = context.isFolded ? context.unfolded().words : context.words;
  for (let frame = Val.smallOf(words[Register.Frame]); frame; ) {
    const word = ReturnWord.inFrame(words, frame);
    // A call returns to the instruction after its own; an interrupt, to the one it held up.
    const site = ReturnWord.pc(word) - (ReturnWord.kind(word) === ReturnKind.Interrupt ? 0 : 1);
    if (site >= start && site < end) return true;
    frame = ReturnWord.callerOf(words, frame);
  }
  return false;
}

/** Sets the context's place, and returns the badges that go with it. */
function locate(context: Context): u32 {
  const watches = Settings.get(Setting.Watches);
  const start = scratch.length;
  let badges: u32 = 0;
  scratch.push(context.words[Register.Ident]);
  scratch.push(context.words[Register.Name]);
  scratch.push(Val.bool(context.hasStatus(Status.Stopped)));
  for (let i = 0; i < Val.optionalLength(watches); i++) {
    const watch = Val.words(Val.word(watches, i));
    if (!isWithin(context, watch)) continue;
    if (watch[Watch.Key] === Settings.get(Setting.StarvationWatch)) badges |= Badge.Waiting;
    else scratch.push(watch[Watch.Key]);
  }
  if (scratch.length - start > Place.Keys || Settings.on(Setting.ObserveAll)) {
    context.secondNote = sealInternal(start);
  }
  scratch.length = start;
  return badges;
}

let nextAge: u32 = 0;
let nextIsRight = false;

/** The first of all its renamings to be made decides. */
function ageUnderRenaming(context: Context): u32 {
  const ages = RecordTable.named(TableName.Ages);
  const key = anonymousHash(context.handle);
  ages.addKey(key, nextAge);
  return Record.at(ages.findKey(key)).firstNote;
}

function annotate(record: Record): bool {
  const context = changetype<Context>(record);
  const ident = Identity.plain(context.words[Register.Ident]);
  measure(record);
  let badges: u32 = record.identities ? Badge.HasIdentities : 0;
  if (context.hasStatus(Status.Initialising)) badges |= Badge.Initialising;
  if (context.hasStatus(Status.Frozen)) {
    context.secondNote = context.top;
    badges |= Badge.Frozen;
  } else if (!context.hasStatus(Status.Monitor | Status.Finished)) badges |= locate(context);
  if (Val.isSmall(ident) ? Val.smallOf(ident) & 1 : nextIsRight) badges |= Badge.Right;
  if (context.hasStatus(Status.Exclusive)) badges |= Badge.Exclusive;
  else if (Instruction.at(context.pc).op === Op.Frame) badges |= Badge.Fresh;
  const age = record.identities ? ageUnderRenaming(context) : nextAge;
  context.firstNote = (min(age, MAX_AGE) << BADGE_BITS) | badges;
  return true;
}

/** The words may be folded already. The age and the side count only if the context is new. */
export function internContext(words: Words, length: i32, age: u32, isRight: bool): Value {
  nextAge = age;
  nextIsRight = isRight;
  if (length <= MAX_UNFOLDED || Segment.is(words[Register.Stack]))
    return internRecord(Kind.Context, words, length, annotate);
  foldedWords.clear();
  foldedWords.append(words, Register.Stack);
  pushFoldedFromStart(foldedWords, words.from(Register.Stack), length - Register.Stack - 1);
  foldedWords.push(words[length - 1]);
  return internRecord(Kind.Context, foldedWords.words, foldedWords.length, annotate);
}

/** Interns and pops a context that was put together on `scratch`. */
export function sealContext(start: i32, age: u32, isRight: bool): Value {
  const context = internContext(scratch.words.from(start), scratch.length - start, age, isRight);
  scratch.length = start;
  return context;
}

/** `register` may also be a position of the unfolded stack. */
export function withRegister(handle: Value, register: Register, word: Value): Value {
  const context = Context.of(handle);
  const start = scratch.length;
  pushUnfolded(scratch, context.words, context.length);
  scratch[start + register] = word;
  return sealContext(start, context.age, context.isRight);
}

/** Pushes on `scratch` a context with one frame, in which nothing is stored yet. Returns where it starts. */
export function beginContext(pc: i32, status: u32, atomicDepth: i32): i32 {
  const start = scratch.length;
  for (let register = 0; register < Register.Stack; register++) scratch.push(0);
  scratch.push(ReturnWord.of(0, ReturnKind.ThreadEnd));
  scratch.push(Val.small(0));
  scratch[start + Register.Pc] = Val.small(pc);
  scratch[start + Register.Frame] = Val.small(scratch.length - start);
  scratch[start + Register.Status] = Val.small(status);
  scratch[start + Register.AtomicDepth] = Val.small(atomicDepth);
  scratch[start + Register.ReadOnlyDepth] = Val.small(0);
  return start;
}
