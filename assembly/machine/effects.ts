import { MAX_REPORTED_ACCESSES } from '../../isa/limits';
import { AccessFlag, EVENT_WORDS, Event, Manner, Setting } from '../../isa/protocol';
import { Kind, TRUE } from '../../isa/values';
import { onAttach } from '../memory/attach';
import { Hash } from '../memory/hash';
import { KeyIndex } from '../memory/key-index';
import { Settings } from '../memory/layout';
import { Vector } from '../memory/vector';
import { Words } from '../memory/words';
import { intern, internalList, joinInternal, scratch, sealInternal } from '../values/intern';
import { Val, Value } from '../values/value';
import { Request } from './request';
import { Thread } from './thread';

/** The words of an interned summary of effects. Each is an optional list. */
export enum Effect {
  Printed,
  /** Records with the words of `Start`. */
  Started,
  /** Addresses stored to, which breaks the links of `LoadLinked`. */
  Written,
  /** With a window: those of them that a plain store went to, if it may race. */
  PlainlyWritten,
  Count,
}

export enum Start {
  /** The context that joins the bag. */
  Context,
  /** The stopped one that it replaces, if any. */
  Replaced,
}

export class Effects {
  static printed: Vector<u32> = changetype<Vector<u32>>(0);
  static started: Vector<u32> = changetype<Vector<u32>>(0);
  static written: Vector<u32> = changetype<Vector<u32>>(0);
  static plainlyWritten: Vector<u32> = changetype<Vector<u32>>(0);
  /** For the race check: an address in the low word, `AccessFlag`s in the high one. */
  static accesses: KeyIndex = changetype<KeyIndex>(0);
  static recordsAccesses: bool = false;
  /** The `AccessFlag`s that all accesses of this move have. */
  static accessFlags: u32 = 0;

  static events: Vector<u32> = changetype<Vector<u32>>(0);
  /** The instruction that events are laid to. */
  static pc: i32 = 0;
}

onAttach((): void => {
  Effects.printed = Vector.create<u32>();
  Effects.started = Vector.create<u32>();
  Effects.written = Vector.create<u32>();
  Effects.plainlyWritten = Vector.create<u32>();
  Effects.accesses = KeyIndex.create();
  Effects.events = Vector.create<u32>();
});

export function clearEffects(): void {
  Effects.printed.clear();
  Effects.started.clear();
  Effects.written.clear();
  Effects.plainlyWritten.clear();
  Effects.accessFlags = 0;
  Effects.events.clear();
  Effects.pc = Thread.pc;
}

export function addressOf(path: Words, count: i32): Value {
  return intern(Kind.Address, path, count);
}

export function isSequential(variable: Value): bool {
  return Val.word(Settings.get(Setting.SequentialGlobals), Val.payload(variable)) === TRUE;
}

/** Whether the search looks for races on this variable. */
export function mayRace(variable: Value): bool {
  return (Settings.get(Setting.SearchManner) & Manner.NotesAccesses) !== 0 && !isSequential(variable);
}

/** Tells the race check of an access. */
export function noteAccess(path: Words, count: i32, flags: u32): void {
  if (!mayRace(path[0])) return;
  const grows = (flags & AccessFlag.Grows) !== 0;
  Effects.accesses.add(
    Hash.pair(
      addressOf(path, grows ? count - 1 : count),
      (grows ? flags & ~AccessFlag.Shifts : flags) | Effects.accessFlags,
    ),
  );
}

export function isReporting(): bool {
  return Request.asks(Manner.ReportsAccesses);
}

export function report(event: Event, first: Value, second: Value = 0, third: Value = 0): void {
  if (!isReporting()) return;
  Effects.events.push(event);
  Effects.events.push(Effects.pc);
  Effects.events.push(first);
  Effects.events.push(second);
  Effects.events.push(third);
}

export function reportAccess(event: Event, path: Words, count: i32, value: Value, old: Value = 0): void {
  if (!isReporting()) return;
  const reported = Effects.events.length / EVENT_WORDS;
  if (reported < MAX_REPORTED_ACCESSES) report(event, addressOf(path, count), value, old);
  else if (Effects.events[Effects.events.length - EVENT_WORDS] !== Event.Omitted) report(Event.Omitted, 0);
}

/** The summary of the move just made, or 0 if it had no effects. */
export function summariseEffects(): Value {
  if (!(Effects.printed.length | Effects.started.length | Effects.written.length)) return 0;
  const start = scratch.length;
  scratch.push(internalList(Effects.printed));
  scratch.push(internalList(Effects.started));
  scratch.push(internalList(Effects.written));
  scratch.push(internalList(Effects.plainlyWritten));
  return sealInternal(start);
}

export function effectOf(summary: Value, effect: Effect): Value {
  return summary ? Val.word(summary, effect) : 0;
}

/** The summary of one move after another. */
export function joinEffects(first: Value, second: Value): Value {
  if (!first || !second) return first | second;
  const start = scratch.length;
  for (let effect = 0; effect < Effect.Count; effect++) {
    scratch.push(joinInternal(Val.word(first, effect), Val.word(second, effect)));
  }
  return sealInternal(start);
}
