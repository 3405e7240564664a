// The state of one look ahead. It completes one access at most, or the loads of one atomic block: the oldest if the
// thread is taking its own step, and otherwise the one that its decisions pick.

import { BlockStores } from '../../isa/opcodes';
import { Event, Setting, Tally } from '../../isa/protocol';
import { ItemFlag, Mark } from '../../isa/window';
import { Effects, report } from '../machine/effects';
import { noteMark } from '../machine/milestones';
import { Request } from '../machine/request';
import { Thread } from '../machine/thread';
import { raiseTally, Settings } from '../memory/layout';
import { Model } from '../models/model';
import { Val, Value } from '../values/value';
import { Decisions } from './decisions';
import { Entries, Entry, Former, Note } from './entries';

/** In a window that is longer than the bound: see `bound.ts`. */
const MAX_LATE_ACCESSES: u32 = 3;

export enum Progress {
  Going,
  /** Nothing further can be foreseen. */
  Stopped,
  /** These decisions make no move. */
  Abandoned,
  /** What has happened cannot be squared with the code. */
  Broken,
}

export class Look {
  static progress: Progress = Progress.Going;
  static decisions: Decisions = changetype<Decisions>(0);
  static isOwnStep: bool = false;
  /** Whether the instruction or block at which the thread rests is still being executed. */
  static isAtHead: bool = false;
  /** The entries of that instruction or block end here. */
  static headEnd: i32 = 0;
  /** The manner of the move. Only the accesses that complete are made in it. */
  static manner: u32 = 0;

  static hasCompleted: bool = false;
  static hasStored: bool = false;
  /** The oldest access, and those that could have completed and were left for later. */
  static lateAccesses: u32 = 0;
  /** The thread is at an assertion that it must skip: see `assertions.ts`. */
  static skipsAssertion: bool = false;
  static isInAssertion: bool = false;
  /** The first entry of the current instruction or block, and whether that is completing or has completed before. */
  static groupStart: i32 = 0;
  static groupCompletes: bool = false;
  static threadHash: u64 = 0;
  /** The `BlockStores` of the atomic block, if in one. */
  static block: BlockStores = BlockStores.Fenced;

  /** What a barrier, or an incomplete acquire, holds back from here on. */
  static holdsLoads: bool = false;
  static holdsStores: bool = false;
  /** Something before may yet be undone or prove to be at another address, and a store cannot be taken back. */
  static isSpeculative: bool = false;
  /** The outcome of a selection has been guessed, which the window does not keep. */
  static isHopeful: bool = false;
  /** That was the success of a comparison. */
  static expectsSuccess: bool = false;
  /** A comparison has just turned out to fail. */
  static isDisappointed: bool = false;

  /** The linked cell, which may be `UNKNOWN`, and the entry that loaded it. */
  static link: Value = 0;
  static linkEntry: i32 = 0;

  /** Whether it may still decide to complete an access. */
  @inline static get isSeeking(): bool {
    return !Look.isOwnStep && !Look.hasCompleted;
  }

  @inline static get hasManyLate(): bool {
    return Look.lateAccesses > MAX_LATE_ACCESSES;
  }

  private static get isBeyondBound(): bool {
    if (!Look.hasManyLate || Model.hasOldRules) return false;
    return Entries.accessesBefore(Look.groupStart) > Settings.get(Setting.BufferSize);
  }

  static isInBlock(kind: BlockStores): bool {
    return Thread.atomicDepth > 0 && Look.block === kind;
  }

  static end(progress: Progress): void {
    if (Look.progress === Progress.Going) Look.progress = progress;
  }

  /** For what the look cannot pass. Half an instruction or block is no move. */
  static stop(): void {
    Look.end(Look.groupCompletes && !Look.isOwnStep ? Progress.Abandoned : Progress.Stopped);
  }

  /** For what only a limit of the machine keeps it from passing. */
  static stopAtBound(): void {
    if (Look.isSeeking) raiseTally(Tally.BufferBoundReached);
    Look.stop();
  }

  /** For an instruction at which hardware may reorder more than a window of any size. The result warns of it. */
  static noteBlind(pc: i32): void {
    noteMark(pc, Mark.BlindSpot);
    raiseTally(Tally.BufferBoundReached);
  }

  /** For an instruction that it cannot see past. Behind a barrier there is nothing to see. */
  static stopBlind(): void {
    if (Look.isSeeking && !Look.holdsLoads) Look.noteBlind(Effects.pc);
    Look.stop();
  }

  /** Says that what the thread computes after the latest entry may turn out to fail. */
  static noteDoubt(): void {
    if (Entries.count > 0) Entries.at(Entries.count - 1).notes |= Note.MayFail;
  }

  static report(event: Event, pc: i32, first: Value, second: Value = 0, third: Value = 0): void {
    const current = Effects.pc;
    const manner = Request.manner;
    Request.manner = Look.manner;
    Effects.pc = pc;
    report(event, first, second, third);
    Effects.pc = current;
    Request.manner = manner;
  }

  /** Forgets the rest of the former window. */
  static undoRest(): void {
    if (Former.isExhausted) return;
    if (Look.isHopeful) Look.end(Progress.Abandoned);
    else if (Former.hasIrrevocable) Look.end(Progress.Broken);
    while (!Former.isExhausted) {
      const item = Former.take();
      if (item.has(ItemFlag.Load) && item.has(ItemFlag.Done))
        Look.report(Event.Undone, item.pc, item.address, item.value);
    }
  }

  /** Whether the former window goes on with an item of this kind for the current instruction. */
  static expects(kind: ItemFlag): bool {
    if (!Former.isExhausted && (Former.next.pc !== Effects.pc || !Former.next.has(kind))) Look.undoRest();
    return !Former.isExhausted;
  }

  static add(kind: u32): Entry {
    const isFirst = Entries.count === Look.groupStart;
    const entry = Entries.add(Effects.pc, isFirst ? kind : kind | ItemFlag.Joined);
    if (isFirst) entry.threadHash = Look.threadHash;
    if (Thread.atomicDepth > 0) entry.notes = Note.InBlock | (Look.block === BlockStores.Ghostly ? Note.Ghostly : 0);
    if (Look.isAtHead) Look.headEnd = Entries.count;
    return entry;
  }

  /** Whether to complete the latest entry, which may. `splits` is for a part of an instruction or block. */
  static wants(splits: bool): bool {
    if (Look.isOwnStep) return Look.isAtHead;
    if (Look.hasCompleted || (Look.isAtHead && !splits) || (Look.isHopeful && Former.hasIrrevocable)) return false;
    if (Look.isBeyondBound) {
      raiseTally(Tally.BufferBoundReached);
      return false;
    }
    if (Look.decisions.ask(2) !== 0) {
      if (!Look.isAtHead) Look.lateAccesses++;
      return false;
    }
    for (let i = 0; i < Look.groupStart; i++) {
      const entry = Entries.at(i);
      if (!entry.isPending && !entry.has(ItemFlag.Guess)) continue;
      const address = entry.is(Note.AddressKnown) ? entry.address : 0;
      Look.report(Event.Overtakes, entry.pc, address, Val.small(entry.flags), entry.value);
    }
    Look.hasCompleted = true;
    return true;
  }
}
