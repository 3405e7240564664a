// Runs a thread on from its oldest incomplete access, past loads whose values are unknown and branches that are guessed.
// The thread itself stays where it is, and only its window changes.

import { BlockStores, Op, Operator, Trait } from '../../isa/opcodes';
import { Ordering } from '../../isa/orders';
import { Manner, Register, Setting } from '../../isa/protocol';
import { FALSE, Kind, NONE, UNDEFINED, UNKNOWN } from '../../isa/values';
import { ItemFlag, SKIPPED_SHIFT } from '../../isa/window';
import { forgetCallDepth } from '../machine/calls';
import { Instruction } from '../machine/code';
import { Effects } from '../machine/effects';
import { resetLoopDetector } from '../machine/loop-detector';
import { Request } from '../machine/request';
import { isSharedAddress } from '../machine/shared-access';
import { dropDeadVariables, pack, resume, Thread } from '../machine/thread';
import { Hash } from '../memory/hash';
import { Settings } from '../memory/layout';
import { Model } from '../models/model';
import { guardChoice } from '../symmetry/order-guards';
import { positionIn } from '../values/collections';
import { Failure } from '../values/fault';
import { Val, Value } from '../values/value';
import { foreseeLoad, foreseeStore, Role, settleHolds } from './accesses';
import { foreseeAssertion } from './assertions';
import { Entries, Entry, Former, NO_ENTRY, Note } from './entries';
import { foreseeInterlock, guessSelection } from './interlocks';
import { isIrrevocable } from './items';
import { executeAhead, staysWithinThread, storeAddress, takeLoadAddress } from './local';
import { Look, Progress } from './look';
import { applyFence } from './rules';
import { Unknown } from './unknown';

/** Guesses and choices without an access between them could go on for ever, so they have a bound too. */
const ENTRIES_PER_ACCESS: u32 = 8;

function guess(instruction: Instruction): void {
  const isUnknown = Thread.peek(0) === UNKNOWN;
  if (isUnknown) Look.isSpeculative = true;
  if (instruction.a === Thread.pc) {
    Thread.pop();
    Thread.push(FALSE);
    return;
  }
  const isFormer =
    !Former.isExhausted &&
    Former.next.has(ItemFlag.Guess) &&
    <i32>(Former.next.flags >> SKIPPED_SHIFT) === Former.jumps;
  let condition = Thread.pop();
  if (isFormer) {
    const guessed = Former.take().value;
    if (isUnknown) condition = guessed;
    else if (condition !== guessed) Look.undoRest();
  } else Former.jumps++;
  if (condition === UNKNOWN) {
    if (!Look.isSeeking || Look.holdsLoads) Look.stop();
    else if (Thread.atomicDepth > 0) Look.stopBlind();
    else Look.undoRest();
    if (Look.progress === Progress.Going) condition = Val.bool(Look.decisions.ask(2) === 1);
  }
  // What is known only through a guessed selection will be unknown next time.
  if (isUnknown || (Look.isHopeful && Thread.atomicDepth === 0)) {
    const entry = Entries.add(Effects.pc, ItemFlag.Guess | (Entries.jumps << SKIPPED_SHIFT));
    entry.value = condition;
    entry.threadHash = Look.threadHash;
  } else Entries.jumps++;
  Thread.push(condition);
}

function foreseeChoice(): void {
  const options = Thread.pop();
  // A guessed selection may have given other options.
  if (Look.expects(ItemFlag.Choice) && Val.is(options, Kind.Set) && positionIn(options, Former.next.value, 1) < 0)
    Look.undoRest();
  const isFormer = !Former.isExhausted;
  const mayDecide = Look.isSeeking || (Look.groupCompletes && !Look.isOwnStep);
  if (!Val.is(options, Kind.Set) || Val.length(options) === 0 || (!isFormer && !mayDecide)) {
    if (options === UNKNOWN) Look.stopBlind();
    else Look.stop();
    return;
  }
  if (Val.hasIdentities(options)) guardChoice(options);
  const chosen = isFormer ? Former.take().value : Val.word(options, Look.decisions.ask(Val.length(options)));
  Look.add(ItemFlag.Choice).value = chosen;
  Thread.push(chosen);
}

function foreseeOutput(instruction: Instruction): void {
  if (Look.expects(ItemFlag.Output)) Former.take();
  Look.add(ItemFlag.Output);
  Thread.length -= instruction.a;
}

function isInBlock(kind: BlockStores): bool {
  return Thread.atomicDepth > 0 && Look.block === kind;
}

function meetLoad(instruction: Instruction): void {
  const address = takeLoadAddress(instruction);
  if (address === NONE) Look.stopBlind();
  else if (address && isInBlock(BlockStores.Paired))
    Thread.push(foreseeLoad(address, Model.orderOfRead(instruction.c), Role.Modifying));
  else if (address) Thread.push(foreseeLoad(address, instruction.c, Thread.atomicDepth > 0 ? Role.Block : Role.Alone));
}

function meetStore(instruction: Instruction): void {
  const stores = instruction.op === Op.Store;
  const operands = Thread.take(instruction.a + <i32>stores);
  const value = stores ? operands[instruction.a] : UNDEFINED;
  const address = storeAddress(operands, instruction.a);
  if (
    address === NONE ||
    isInBlock(BlockStores.Fenced) ||
    Thread.readOnlyDepth > 0 ||
    instruction.traits & Trait.Fenced
  )
    Look.stop();
  else if (isInBlock(BlockStores.Paired))
    foreseeStore(address, value, Model.orderOfWrite(instruction.c), Note.Exclusive, Entries.count - 1);
  else foreseeStore(address, value, instruction.c, 0, NO_ENTRY);
}

/** An instruction that states no order is a full barrier, and so waits for its turn. */
function meetInterlock(instruction: Instruction): void {
  const address = Thread.firstOperand(instruction.a);
  if (!instruction.c || Thread.atomicDepth > 0 || (address !== UNKNOWN && !isSharedAddress(address))) Look.stop();
  else Thread.push(foreseeInterlock(instruction));
}

function meetLocal(instruction: Instruction): void {
  const op = instruction.op;
  if (op === Op.JumpCond) guess(instruction);
  else if (op === Op.AtomicInc && Thread.atomicDepth === 0) Look.block = instruction.b;
  else if (op === Op.Iterate && Thread.peek(0) === UNKNOWN) Look.stopBlind();
  else if (op === Op.Nary && instruction.a === Operator.If && Thread.peek(1) === UNKNOWN && Model.guessesSelections) {
    const selection = guessSelection(2);
    if (selection >= 0) Thread.words[Thread.length - 2] = Val.bool(selection === 1);
  }
  if (Look.progress === Progress.Going && !executeAhead(instruction)) Look.stop();
}

function meet(instruction: Instruction): void {
  const op = instruction.op;
  if (op === Op.AtomicInc && instruction.c && Thread.atomicDepth === 0) foreseeAssertion(instruction);
  else if (staysWithinThread(instruction)) meetLocal(instruction);
  else if (op === Op.Load) meetLoad(instruction);
  else if (op === Op.Store || op === Op.Del) meetStore(instruction);
  else if (op >= Op.TestAndSet && op <= Op.StoreConditional) meetInterlock(instruction);
  else if (op === Op.Choose) foreseeChoice();
  else if (op === Op.Fence && Thread.atomicDepth === 0) applyFence(instruction.c ? instruction.c : Ordering.Full);
  else if (op === Op.Print && Thread.atomicDepth === 0) foreseeOutput(instruction);
  else Look.stop();
}

function isQuiet(entry: Entry): bool {
  if (!entry.has(ItemFlag.Store) || entry.has(ItemFlag.Void)) return !entry.has(ItemFlag.Output);
  const op = Instruction.at(entry.pc).op;
  if (entry.isPending && (op === Op.CompareAndSwap || op === Op.StoreConditional)) return true;
  if (!entry.is(Note.Exclusive) || !entry.is(Note.DataKnown)) return false;
  return entry.isPending || (entry.has(ItemFlag.Joined) && Entries.at(entry.read).value === entry.value);
}

/**
 * If the thread is just as it was at an earlier access, and has changed nothing since, that round of a spin loop might as
 * well not have begun. Dropping it keeps such a loop from filling the window.
 */
function dropIdleRound(): bool {
  for (let start = Entries.count - 1; start >= 0 && isQuiet(Entries.at(start)); start--) {
    if (Entries.at(start).threadHash !== Look.threadHash) continue;
    for (let i = start; i < Entries.count; i++) {
      if (!Look.isOwnStep && Look.hasStored && isIrrevocable(Entries.at(i).flags)) Look.end(Progress.Abandoned);
    }
    Entries.count = Look.isOwnStep ? max(start, Look.headEnd) : start;
    return true;
  }
  return false;
}

function accessesPassed(): u32 {
  let passed: u32 = 0;
  for (let i = 0; i < Entries.count; i++) {
    const entry = Entries.at(i);
    if (!entry.has(ItemFlag.Joined | ItemFlag.Choice | ItemFlag.Guess | ItemFlag.Void) && !entry.is(Note.Ghostly))
      passed++;
  }
  return passed;
}

function isFork(instruction: Instruction): bool {
  return instruction.op === Op.Choose || (instruction.op === Op.JumpCond && Thread.peek(0) === UNKNOWN);
}

function mayAddEntry(instruction: Instruction): bool {
  const isBreak = (instruction.traits & Trait.Break) !== 0;
  return (
    isFork(instruction) || (isBreak && ((instruction.traits & Trait.Visible) !== 0 || instruction.op === Op.AtomicInc))
  );
}

function isAtBound(instruction: Instruction): bool {
  if (isFork(instruction)) return <u32>Entries.count > ENTRIES_PER_ACCESS * (accessesPassed() + 1);
  const isAccess = instruction.op !== Op.AtomicInc || instruction.c !== 0 || instruction.b === BlockStores.Paired;
  return isAccess && accessesPassed() > Settings.get(Setting.BufferSize);
}

/** Call before an instruction or block that may add an entry, to see whether the look goes on. */
function approach(instruction: Instruction): void {
  dropDeadVariables();
  pack();
  Look.threadHash = 0;
  for (let i = 0; i < Thread.length; i++) Look.threadHash = Hash.mix(Look.threadHash, Thread.words[i]);
  if (!Former.isExhausted) return;
  // A thread that is not yet at an access gets there by a step that nobody sees.
  const isPremature = Entries.count === 0 && !Look.isAtHead;
  if (dropIdleRound() || isPremature || !(Look.isSeeking || Look.isAtHead)) Look.end(Progress.Stopped);
  else if (Look.holdsLoads && (Look.holdsStores || Look.isSpeculative)) Look.end(Progress.Stopped);
  else if (isAtBound(instruction)) Look.stopAtBound();
}

function begin(isOwnStep: bool): void {
  Former.window = Thread.words[Register.Window];
  Former.position = Former.jumps = Entries.count = Entries.jumps = Look.headEnd = 0;
  Look.progress = Progress.Going;
  Look.isOwnStep = isOwnStep;
  Look.isAtHead = true;
  Look.hasCompleted = Look.hasStored = Look.holdsLoads = Look.holdsStores = Look.isSpeculative = Look.isHopeful = false;
  Look.expectsSuccess = Look.isDisappointed = false;
  Look.link = Thread.words[Register.Link];
  Look.linkEntry = NO_ENTRY;
  Thread.words[Register.Window] = Thread.words[Register.Link] = UNDEFINED;
}

function run(): void {
  for (; Look.progress === Progress.Going; Look.isAtHead = Look.isAtHead && Thread.atomicDepth > 0) {
    const instruction = Instruction.at(Thread.pc);
    if (Thread.atomicDepth === 0) {
      Look.groupStart = Entries.count;
      Look.groupCompletes = false;
      Look.threadHash = 0;
      if (mayAddEntry(instruction)) approach(instruction);
      if (Look.progress !== Progress.Going) return;
    }
    Effects.pc = Thread.pc++;
    meet(instruction);
    if (Failure.raised) Look.stop();
  }
}

/** What lies beyond a fault stays as it is if it cannot be undone. The thread will not get past the fault. */
function finishWindow(): Value {
  if (!Former.hasIrrevocable) Look.undoRest();
  while (!Former.isExhausted) {
    const item = Former.take();
    const entry = Entries.add(item.pc, item.flags);
    entry.address = item.address;
    entry.value = item.value;
  }
  settleHolds();
  return Entries.seal();
}

/** Looks ahead from the context that the move began with, and leaves the thread there with its new window. */
export function lookAhead(isOwnStep: bool): Progress {
  const origin = Thread.origin;
  Look.manner = Request.manner;
  Request.manner &= Manner.PushesIdentities;
  Unknown.isPossible = true;
  begin(isOwnStep);
  run();
  Failure.clear();
  const window = finishWindow();
  Unknown.isPossible = false;
  Request.manner = Look.manner;
  resume(origin.handle);
  resetLoopDetector();
  forgetCallDepth();
  Effects.pc = Thread.pc;
  Thread.words[Register.Window] = window;
  return Look.progress;
}
