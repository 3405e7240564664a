// Runs a thread on from its oldest incomplete access, past loads whose values are unknown and branches that are guessed.
// The thread itself stays where it is, and only its window changes.

import { BlockStores, Op, Operator, Trait } from '../../isa/opcodes';
import { Ordering } from '../../isa/orders';
import { Manner, Register } from '../../isa/protocol';
import { Kind, NONE, UNDEFINED, UNKNOWN } from '../../isa/values';
import { ItemFlag } from '../../isa/window';
import { forgetCallDepth } from '../machine/calls';
import { Instruction } from '../machine/code';
import { Effects } from '../machine/effects';
import { executeOne } from '../machine/interpreter';
import { resetLoopDetector } from '../machine/loop-detector';
import { Request } from '../machine/request';
import { isSharedAddress } from '../machine/shared-access';
import { resume, Thread } from '../machine/thread';
import { Model } from '../models/model';
import { guardChoice } from '../symmetry/order-guards';
import { positionIn } from '../values/collections';
import { Failure } from '../values/fault';
import { Val, Value } from '../values/value';
import { foreseeLoad, foreseeStore, Role, settleHolds } from './accesses';
import { foreseeAssertion } from './assertions';
import { isAtBound, isFork, markFarEntries, markHead, noteRepetition } from './bound';
import { Entries, Former, NO_ENTRY, Note } from './entries';
import { guessBranch } from './guesses';
import { foreseeInterlock, guessSelection } from './interlocks';
import { foreseeInterrupt, forgetVisits } from './interrupts';
import { applyTo, loadsCallee } from './items';
import { executeAhead, staysWithinThread, storeAddress, takeLoadAddress } from './local';
import { Look, Progress } from './look';
import { foreseeOutput } from './outputs';
import { dropIdleRound, forgetAssignments, hashThread, noteAssignment } from './rounds';
import { applyFence } from './rules';
import { mayFailLater, Unknown } from './unknown';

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

/** `count` is the number of operands that name the cell. */
function meetCell(instruction: Instruction, count: i32): void {
  const address = takeLoadAddress(instruction, count);
  if (address === UNKNOWN) Look.noteDoubt();
  if (Failure.raised) Look.stop();
  else if (address === NONE) Look.stopBlind();
  else if (address && Look.isInBlock(BlockStores.Paired))
    Thread.push(foreseeLoad(address, Model.orderOfRead(instruction.c), Role.Modifying));
  else if (address) Thread.push(foreseeLoad(address, instruction.c, Thread.atomicDepth > 0 ? Role.Block : Role.Alone));
}

/** `handler(x)` loads the pointer in `handler`, and then calls the method. */
function meetLoad(instruction: Instruction): void {
  if (!loadsCallee(instruction)) {
    meetCell(instruction, instruction.a);
    return;
  }
  const argument = Thread.pop();
  const frame = Thread.frame;
  meetCell(instruction, instruction.a - 1);
  // An earlier key has called a method already, as in `handler(x)(y)`.
  if (Thread.frame !== frame) Look.stopBlind();
  if (Look.progress === Progress.Going && !Failure.raised) applyTo(argument);
}

function meetStore(instruction: Instruction): void {
  const stores = instruction.op === Op.Store;
  const operands = Thread.take(instruction.a + <i32>stores);
  const value = stores ? operands[instruction.a] : UNDEFINED;
  const address = storeAddress(operands, instruction.a);
  if (
    address === NONE ||
    Look.isInBlock(BlockStores.Fenced) ||
    Thread.readOnlyDepth > 0 ||
    instruction.traits & Trait.Fenced
  )
    Look.stop();
  else if (Look.isInBlock(BlockStores.Paired))
    foreseeStore(address, value, Model.orderOfWrite(instruction.c), Note.Exclusive, Entries.count - 1);
  else foreseeStore(address, value, instruction.c, 0, NO_ENTRY);
}

/** An instruction that states no order is a full barrier, and so waits for its turn. So does one in a fenced block. */
function meetInterlock(instruction: Instruction): void {
  const address = Thread.firstOperand(instruction.a);
  const isPrivate = Look.isInBlock(BlockStores.Buffered) && (instruction.c & Ordering.Private) !== 0;
  if (!instruction.c || (address !== UNKNOWN && !isSharedAddress(address))) Look.stop();
  else if (Thread.atomicDepth === 0 || isPrivate) Thread.push(foreseeInterlock(instruction));
  else if (Look.isInBlock(BlockStores.Fenced)) Look.stop();
  else meetUnforeseeable();
}

function meetLocal(instruction: Instruction): void {
  const op = instruction.op;
  if (op === Op.JumpCond) guessBranch(instruction);
  else if (op === Op.AtomicInc && Thread.atomicDepth === 0) Look.block = instruction.b;
  else if (op === Op.Iterate && Thread.peek(0) === UNKNOWN) Look.stopBlind();
  else if (op === Op.StoreVar || op === Op.PushVar) noteAssignment(instruction);
  else if (op === Op.Nary && instruction.a === Operator.If && Thread.peek(1) === UNKNOWN && Model.guessesSelections) {
    const selection = guessSelection(2);
    if (selection >= 0) Thread.words[Thread.length - 2] = Val.bool(selection === 1);
  }
  if (mayFailLater(instruction)) Look.noteDoubt();
  if (Look.progress === Progress.Going && !executeAhead(instruction)) Look.stop();
}

/** For what is no barrier, but cannot be run ahead of its turn. If it holds back anything, the result must say so. */
function meetUnforeseeable(): void {
  if (Look.groupStart > 0) Look.stopBlind();
  else Look.stop();
}

function meetInterruptControl(instruction: Instruction): void {
  if (Model.hasOldRules) Look.stop();
  else if (Unknown.isIn(Thread.peek(0))) Look.stopBlind();
  else executeOne(instruction);
}

function meet(instruction: Instruction): void {
  const op = instruction.op;
  const isInOldBlock = Thread.atomicDepth > 0 && Model.hasOldRules;
  if (op === Op.AtomicInc && instruction.c && Thread.atomicDepth === 0) foreseeAssertion(instruction);
  else if (staysWithinThread(instruction)) meetLocal(instruction);
  else if (op === Op.Load) meetLoad(instruction);
  else if (op === Op.Store || op === Op.Del) meetStore(instruction);
  else if (op >= Op.TestAndSet && op <= Op.StoreConditional) meetInterlock(instruction);
  else if (op === Op.Choose) foreseeChoice();
  else if (op === Op.Fence && Thread.atomicDepth === 0) applyFence(instruction.c ? instruction.c : Ordering.Full);
  else if (op === Op.Print && Thread.readOnlyDepth === 0 && !isInOldBlock) foreseeOutput(instruction);
  else if (op === Op.Trap || op === Op.SetIntLevel) meetInterruptControl(instruction);
  else if (op === Op.Save || op >= Op.AtLabel || (op === Op.Fence && instruction.c)) meetUnforeseeable();
  else Look.stop();
}

function mayAddEntry(instruction: Instruction): bool {
  const isBreak = (instruction.traits & Trait.Break) !== 0;
  return (
    isFork(instruction) || (isBreak && ((instruction.traits & Trait.Visible) !== 0 || instruction.op === Op.AtomicInc))
  );
}

/** Call before an instruction or block that may add an entry, to see whether the look goes on. */
function approach(instruction: Instruction): void {
  Look.threadHash = hashThread();
  noteRepetition();
  if (!Former.isExhausted) return;
  // A thread that is not yet at an access gets there by a step that nobody sees.
  const isPremature = Entries.count === 0 && !Look.isAtHead;
  if (dropIdleRound() || isPremature || !(Look.isSeeking || Look.isAtHead)) Look.end(Progress.Stopped);
  else if (Look.holdsLoads && (Look.holdsStores || Look.isSpeculative)) Look.end(Progress.Stopped);
  else if (isAtBound(instruction)) Look.stopAtBound();
}

function begin(isOwnStep: bool): void {
  Former.window = Thread.words[Register.Window];
  Former.position = Former.branches = Entries.count = Entries.branches = Look.headEnd = 0;
  Look.progress = Progress.Going;
  Look.isOwnStep = isOwnStep;
  Look.isAtHead = true;
  Look.hasCompleted = Look.hasStored = Look.holdsLoads = Look.holdsStores = Look.isSpeculative = Look.isHopeful = false;
  Look.expectsSuccess = Look.isDisappointed = Look.skipsAssertion = false;
  Look.lateAccesses = 1;
  markHead();
  forgetAssignments();
  forgetVisits();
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
      if (foreseeInterrupt(instruction)) continue;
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
    entry.branches = item.branches;
  }
  settleHolds();
  markFarEntries();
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
