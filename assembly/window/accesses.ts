// The accesses that a thread meets as it looks ahead. An address or a value may be `UNKNOWN`.

import { BlockStores, Op, Trait } from '../../isa/opcodes';
import { Ordering } from '../../isa/orders';
import { AccessFlag, Event, Setting } from '../../isa/protocol';
import { Kind, UNDEFINED, UNKNOWN } from '../../isa/values';
import { ItemFlag } from '../../isa/window';
import { extentOf, overlaps } from '../machine/cells';
import { Instruction } from '../machine/code';
import { Effects } from '../machine/effects';
import { Request } from '../machine/request';
import { noteLoad, path, storeDirectly } from '../machine/shared-access';
import { Thread } from '../machine/thread';
import { Settings } from '../memory/layout';
import { Model } from '../models/model';
import { Failure } from '../values/fault';
import { Val, Value } from '../values/value';
import { followsOpenComparison, hasOpenComparison, isOpenComparison } from './comparisons';
import { Entries, Entry, Former, NO_ENTRY, Note } from './entries';
import { Item, isIrrevocable } from './items';
import { Look, Progress } from './look';
import { exposureOf, isTentative, RACE_FLAGS } from './races';
import { applyAccess, mayLoad, mayStore, review, valueSeen } from './rules';
import { Unknown } from './unknown';

const KEPT_BY_LOAD: u32 = ItemFlag.Done | ItemFlag.Stale | ItemFlag.ExpectsFailure | RACE_FLAGS;

/** What a load belongs to. */
export enum Role {
  Alone,
  Linked,
  /** A read-modify-write, whose store comes next. */
  Modifying,
  /** A comparison that may yet fail, and then needs no atomicity. */
  Comparing,
  /** An atomic block, whose loads complete together. */
  Block,
}

function known(value: Value): Value {
  return Unknown.isIn(value) ? UNDEFINED : value;
}

function setPath(address: Value): void {
  path.clear();
  path.append(Val.words(address), Val.length(address));
}

function isExempt(): bool {
  const instruction = Instruction.at(Effects.pc);
  const isInterlock = instruction.op !== Op.Load && instruction.op !== Op.Store && instruction.op !== Op.Del;
  return isInterlock || Thread.atomicDepth > 0 || (instruction.traits & Trait.Sequential) !== 0;
}

function orderOfInstruction(): u32 {
  return Instruction.at(Effects.pc).c;
}

/** A load of a cell that an open comparison may store to goes by one outcome or the other. */
function expectsFailure(index: i32, address: Value): bool {
  if (!followsOpenComparison(index, address)) return true;
  return (Look.isSeeking || Look.groupCompletes) && !Look.isOwnStep && Look.decisions.ask(2) === 1;
}

function completeLoad(index: i32, role: Role): void {
  const entry = Entries.at(index);
  entry.value = valueSeen(index, entry.address, entry.has(ItemFlag.ExpectsFailure));
  // The thread will fail when it gets there, if it does.
  if (!entry.value) {
    if (Look.isOwnStep) return;
    if (role === Role.Alone) entry.flags |= ItemFlag.Done;
    else Look.end(Progress.Abandoned);
    Look.report(Event.Load, entry.pc, entry.address);
    return;
  }
  entry.flags = (entry.flags | ItemFlag.Done) & ~ItemFlag.Turned;
  entry.notes |= Note.Changed;
  if (role === Role.Modifying || role === Role.Comparing) Look.report(Event.Claim, entry.pc, entry.address);
  Look.report(Event.Load, entry.pc, entry.address, entry.value);
}

/** A load that may yet be undone races only once it is known to stand: see `races.ts`. */
function exposeLoad(index: i32, wasSpeculative: bool): void {
  const entry = Entries.at(index);
  if (!entry.value || entry.is(Note.Forwarded)) return;
  setPath(entry.address);
  if (wasSpeculative || isTentative(index)) entry.flags |= exposureOf(entry.address, isExempt());
  else noteLoad(path.length, entry.value, isExempt());
}

function mayFail(): bool {
  return Instruction.at(Effects.pc).op === Op.CompareAndSwap;
}

function wantsLoad(index: i32, role: Role): bool {
  const entry = Entries.at(index);
  const isPossible =
    entry.is(Note.AddressKnown) &&
    (!Look.holdsLoads || entry.is(Note.Ghostly)) &&
    mayLoad(index, entry.address, entry.ordering, entry.has(ItemFlag.ExpectsFailure));
  if (role !== Role.Block) {
    const isPart =
      (role === Role.Modifying || role === Role.Comparing) && Model.splitsModification(orderOfInstruction());
    const splits = isPart || Look.isInBlock(BlockStores.Buffered);
    // A read-modify-write that cannot be split waits with its store, and so is not late by choice.
    const isHeld = role === Role.Modifying && !isPart && (Look.isSpeculative || Look.holdsStores) && !mayFail();
    return isPossible && !isHeld && Look.wants(splits);
  }
  if (Look.groupCompletes) {
    if (!isPossible) Look.stop();
    return isPossible;
  }
  for (let i = Look.groupStart; i < index; i++) if (Entries.at(i).has(ItemFlag.Load | ItemFlag.Output)) return false;
  return isPossible && !Look.isHopeful && Look.wants(Look.block === BlockStores.Buffered);
}

/** Whether the former window's load must be made again, as its read-modify-write could no longer be atomic. */
function isSpoilt(former: Item, role: Role): bool {
  if (role !== Role.Modifying || Item.of(Former.window, Former.position + 1).has(ItemFlag.Done)) return false;
  return former.has(ItemFlag.Stale) || !Model.splitsModification(orderOfInstruction());
}

function recallLoad(index: i32, role: Role): void {
  const entry = Entries.at(index);
  const former = Former.next;
  const isMoved = entry.is(Note.AddressKnown) && entry.address !== former.address;
  if (isMoved) entry.notes |= Note.Changed;
  if (former.has(ItemFlag.Done)) {
    const address = entry.address;
    entry.address = former.address;
    entry.flags |= former.flags & KEPT_BY_LOAD;
    entry.value = former.value;
    const isHoped = former.has(ItemFlag.Hoped);
    if (isHoped && (Look.isHopeful || !entry.is(Note.AddressKnown))) entry.flags |= ItemFlag.Hoped;
    if (isMoved || (isHoped && Look.isDisappointed) || isSpoilt(former, role) || !review(index)) {
      entry.flags &= ItemFlag.Kinds | ItemFlag.Joined;
      entry.address = address;
      entry.value = UNDEFINED;
      Look.undoRest();
      if (role !== Role.Block) return;
      Entries.count = Look.groupStart;
      Look.end(Progress.Stopped);
      return;
    }
  }
  if (former.has(ItemFlag.TurnedTwice) && !Former.hasIrrevocable) {
    Look.noteBlind(entry.pc);
    Look.undoRest();
  } else entry.flags |= Former.take().flags & ItemFlag.Turned;
}

/** Returns the value, or `UNKNOWN`. */
export function foreseeLoad(address: Value, ordering: u32, role: Role): Value {
  const index = Entries.count;
  const isFormer = Look.expects(ItemFlag.Load);
  const entry = Look.add(ItemFlag.Load);
  entry.address = known(address);
  entry.ordering = ordering;
  if (entry.address) entry.notes |= Note.AddressKnown;
  if (isFormer) recallLoad(index, role);
  if (Look.progress !== Progress.Going) return UNKNOWN;
  if (entry.isPending && entry.address && hasOpenComparison(index) && expectsFailure(index, entry.address))
    entry.flags |= ItemFlag.ExpectsFailure;
  if (entry.isPending && wantsLoad(index, role)) {
    Look.groupCompletes = true;
    const wasSpeculative = Look.isSpeculative;
    completeLoad(index, role);
    if (!entry.isPending) review(index);
    exposeLoad(index, wasSpeculative);
    if (Look.expectsSuccess) entry.flags |= ItemFlag.Hoped;
    if (entry.is(Note.Forwarded)) Look.report(Event.Forwarded, entry.pc, entry.address);
  }
  if (entry.isPending || !hasOpenComparison(index)) entry.flags &= ~ItemFlag.ExpectsFailure;
  if (role === Role.Linked && !entry.isPending && !entry.is(Note.Forwarded)) entry.flags |= ItemFlag.Watched;
  if (!entry.has(ItemFlag.Watched) && role !== Role.Comparing) entry.flags &= ~ItemFlag.Stale;
  if (role === Role.Block && entry.isPending && (Look.hasStored || Look.block !== BlockStores.Buffered)) {
    if (Look.groupCompletes || Look.block !== BlockStores.Buffered) Look.stop();
  }
  applyAccess(entry);
  if (!entry.isPending && !entry.value) Look.end(Progress.Stopped);
  return entry.value ? entry.value : UNKNOWN;
}

function completeStore(entry: Entry, address: Value): void {
  const manner = Request.manner;
  Request.manner = Look.manner;
  setPath(address);
  if (isTentative(Entries.count - 1)) Effects.recordsAccesses = false;
  storeDirectly(entry.value, isExempt());
  Request.manner = manner;
  if (!Failure.raised) entry.flags |= ItemFlag.Done;
  else if (!Look.isOwnStep) Look.end(Progress.Abandoned);
  Failure.clear();
  entry.notes |= Note.JustStored;
  Look.hasStored = true;
}

function recallStore(entry: Entry): void {
  const former = Former.take();
  if (isIrrevocable(former.flags)) entry.flags |= ItemFlag.Done;
  const isMoved = entry.address !== 0 && entry.address !== former.address;
  const hasOtherData =
    former.value !== 0 && (entry.has(ItemFlag.Void) || (entry.value !== 0 && entry.value !== former.value));
  if (entry.has(ItemFlag.Void) ? hasOtherData : isMoved || hasOtherData) entry.notes |= Note.Changed;
  if (former.has(ItemFlag.Undecided) && !entry.has(ItemFlag.Undecided | ItemFlag.Void)) entry.notes |= Note.Confirmed;
  entry.formerAddress = former.address;
  if (entry.has(ItemFlag.Void)) return;
  if (!entry.address) entry.address = former.address;
  if (!entry.value) entry.value = former.value;
}

/** Whether the store must complete together with a load that has just done so. */
function followsItsLoad(entry: Entry): bool {
  if (!Look.groupCompletes) return false;
  if (entry.is(Note.Ghostly)) return true;
  return entry.is(Note.Exclusive) && !isOpenComparison(entry) && !Model.splitsModification(orderOfInstruction());
}

/**
 * The allocator's counter is stored as soon as it can be. Until then, later loads go by the address that it gave, as by
 * a guess, since another thread may take that address first.
 */
function isAllocation(entry: Entry): bool {
  return entry.is(Note.Exclusive) && (orderOfInstruction() & Ordering.Private) !== 0;
}

/** All that a store may change. A deletion from a list or a string moves the parts that follow. */
function extentOfStore(index: i32, address: Value, value: Value): Value {
  if (value || address === UNKNOWN || Val.length(address) === 1) return known(address);
  const whole = extentOf(Val.words(address), Val.length(address), AccessFlag.Shifts);
  return Val.is(valueSeen(index, whole), Kind.Dict) && !Model.hasOldRules ? address : whole;
}

/** `value` is `UNDEFINED` for a deletion. `read` is the entry of an exclusive store's load. Returns the store's entry. */
export function foreseeStore(
  address: Value,
  value: Value,
  ordering: u32,
  notes: u32,
  read: i32,
  isUndecided: bool = false,
): Entry {
  const index = Entries.count;
  const isFormer = Look.expects(ItemFlag.Store);
  const entry = Look.add(isUndecided ? ItemFlag.Store | ItemFlag.Undecided : ItemFlag.Store);
  entry.address = extentOfStore(index, address, value);
  entry.value = known(value);
  entry.ordering = ordering;
  entry.read = read;
  entry.notes |= notes | (entry.address ? Note.AddressKnown : 0) | (Unknown.isIn(value) ? 0 : Note.DataKnown);
  if (isFormer) recallStore(entry);
  if (entry.isPending) {
    const isPossible = mayStore(index);
    if (!isPossible) entry.flags |= ItemFlag.Waits;
    const follows = followsItsLoad(entry) || (isPossible && Look.groupCompletes && isAllocation(entry));
    if (follows && !isPossible) Look.stop();
    else if (isPossible && (follows || Look.wants(Look.isInBlock(BlockStores.Buffered)))) {
      Look.groupCompletes = Look.groupCompletes || Thread.atomicDepth > 0;
      completeStore(entry, address);
    }
  }
  if (entry.isPending && entry.is(Note.Ghostly)) Look.stop();
  if (entry.isPending && isAllocation(entry)) Look.isSpeculative = true;
  if (entry.isPending && read !== NO_ENTRY) {
    const load = Entries.at(read);
    if (!load.isPending && !load.is(Note.Forwarded)) load.flags |= ItemFlag.Watched;
  }
  if (entry.is(Note.AddressKnown) && Look.link && Look.link !== UNKNOWN && !Settings.on(Setting.KeepsOwnLink)) {
    if (overlaps(Look.link, entry.address)) Look.link = UNDEFINED;
  }
  applyAccess(entry);
  return entry;
}

/** For a conditional store that does not happen. Returns whether it was taken to until now. */
export function foreseeNoStore(): bool {
  const isFormer = Look.expects(ItemFlag.Store);
  const isNews = isFormer && !Former.next.has(ItemFlag.Void);
  const entry = Look.add(ItemFlag.Store | ItemFlag.Done | ItemFlag.Void);
  if (isFormer) recallStore(entry);
  return isNews;
}

/**
 * An exclusive store that a complete store has passed can no longer be called off, so from its load on it holds the
 * cell.
 */
export function settleHolds(): void {
  let isPassed = false;
  for (let i = Entries.count - 1; i >= 0; i--) {
    const entry = Entries.at(i);
    if (isIrrevocable(entry.flags)) isPassed = true;
    if (isPassed && entry.isPending && entry.is(Note.Exclusive) && Model.mayPromiseExclusive) {
      if (entry.read === NO_ENTRY || Entries.at(entry.read).has(ItemFlag.Watched)) entry.flags |= ItemFlag.Holds;
    }
    if (!entry.has(ItemFlag.Holds)) entry.flags &= ~ItemFlag.Waits;
  }
}
