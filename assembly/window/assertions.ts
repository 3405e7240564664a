// An assertion observes. Its loads are one access, which barriers order as they do any load. But nothing depends on
// them or on its branches, so a look ahead goes on after it as if it were not there.
//
// So a later store of the thread may complete first, and change a cell that the assertion then turns out to load. No
// processor would let it see that store, and the assertion is skipped. The executions in which it comes first check it.

import { Op, Trait } from '../../isa/opcodes';
import { Event, Setting } from '../../isa/protocol';
import { MARK, NONE, UNDEFINED, UNKNOWN } from '../../isa/values';
import { ItemFlag } from '../../isa/window';
import { Instruction } from '../machine/code';
import { Effects } from '../machine/effects';
import { forgetSnapshot } from '../machine/loop-detector';
import { pack, Thread, unpack } from '../machine/thread';
import { onAttach } from '../memory/attach';
import { Settings } from '../memory/layout';
import { Vector } from '../memory/vector';
import { Model } from '../models/model';
import { Failure } from '../values/fault';
import { internalList } from '../values/intern';
import { Val, Value } from '../values/value';
import { Decisions } from './decisions';
import { Entries, Entry, Former, Note } from './entries';
import { applyTo, loadsCallee, observedAt } from './items';
import { executeAhead, staysWithinThread, takeLoadAddress } from './local';
import { Look, Progress } from './look';
import { mayLoad, valueSeen } from './rules';
import { mayFailLater } from './unknown';

enum Pass {
  /** Finds the cells that it may load, on every path. */
  Survey,
  Complete,
  /** Checks that the loads it has made are those that it needs. */
  Verify,
  /** Checks that it needs no cell that the thread has since stored to. */
  Probe,
}

enum PassEnd {
  Going,
  Finished,
  /** It met an unknown value that it cannot get round. */
  Unclear,
  /** It cannot be completed, or has not made a load that it needs. */
  Failed,
  /** It changes the state, as one of CXL's may. */
  Acts,
}

const MAX_SURVEYED_PATHS = 64;
const MAX_GUESSES = 16;

let saved = changetype<Vector<u32>>(0);
let paths = changetype<Decisions>(0);
let cells = changetype<Vector<u32>>(0);
let observations = changetype<Vector<u32>>(0);
let recalled: Value = 0;
let seesThreads = false;
/** Whether the latest pass could not show that the assertion holds. */
let mayFail = false;

onAttach((): void => {
  saved = Vector.create<u32>();
  paths = Decisions.create();
  cells = Vector.create<u32>();
  observations = Vector.create<u32>();
});

function observeCell(pass: Pass, address: Value): Value {
  if (pass === Pass.Verify) return observedAt(recalled, address);
  if (pass === Pass.Survey) {
    if (cells.words.find(address, cells.length) < 0) cells.push(address);
    return UNKNOWN;
  }
  const end = Entries.count - 1;
  if (!mayLoad(end, address, 0) || (Former.hasStoredTo(address) && !Model.hasOldRules)) return UNDEFINED;
  const value = valueSeen(end, address);
  if (pass === Pass.Probe) return value ? value : MARK;
  observations.push(address);
  observations.push(value ? value : MARK);
  Look.report(Event.Load, Effects.pc, address, value);
  return observations.last;
}

/** Branches and calls on values that are unknown, in the latest run. */
let guesses = 0;

/** One of `options`, or -1 for a pass that must go by what is known. */
function guessAmong(pass: Pass, options: i32): i32 {
  mayFail = true;
  if (pass === Pass.Verify || pass === Pass.Probe) return -1;
  if (++guesses <= MAX_GUESSES) return (pass === Pass.Survey ? paths : Look.decisions).ask(options);
  if (pass === Pass.Complete) Look.noteBlind(Effects.pc);
  return -1;
}

/** Puts a guess in place of an unknown condition or method at `word` of the thread. False if there is none. */
function settleWord(pass: Pass, word: i32, isMethod: bool): bool {
  if (Thread.words[word] !== UNKNOWN) return true;
  const callees = Settings.get(Setting.Callees);
  const guess = guessAmong(pass, isMethod ? Val.length(callees) : 2);
  if (guess >= 0) Thread.words[word] = isMethod ? Val.word(callees, guess) : Val.bool(guess === 1);
  return guess >= 0;
}

function load(pass: Pass, instruction: Instruction): PassEnd {
  const argument = loadsCallee(instruction) ? Thread.pop() : UNDEFINED;
  const address = takeLoadAddress(instruction, argument ? instruction.a - 1 : instruction.a);
  // What is only shown on failure must not tie the assertion to other accesses. The thread loads it in its turn.
  const isShown = address !== UNDEFINED && (instruction.traits & Trait.InMessage) !== 0 && !Model.hasOldRules;
  if (!isShown && (address === UNKNOWN || address === NONE)) return PassEnd.Unclear;
  const value = isShown ? UNKNOWN : address ? observeCell(pass, address) : UNDEFINED;
  if (address && !value) return PassEnd.Failed;
  if (value === MARK) {
    mayFail = true;
    return PassEnd.Finished;
  }
  if (value) Thread.push(value);
  if (argument && !settleWord(pass, Thread.length - 1, true)) return PassEnd.Unclear;
  if (argument) applyTo(argument);
  return PassEnd.Going;
}

function execute(pass: Pass, instruction: Instruction): PassEnd {
  const op = instruction.op;
  if (op === Op.Load) return load(pass, instruction);
  if (op === Op.AtLabel || op === Op.CountLabel || op === Op.Processes || op === Op.On) {
    seesThreads = true;
    Thread.words[Thread.length - 1] = UNKNOWN;
    return PassEnd.Going;
  }
  if (op === Op.Choose || (op === Op.Iterate && Thread.peek(0) === UNKNOWN)) {
    if (pass === Pass.Complete) Look.noteBlind(Effects.pc);
    return PassEnd.Unclear;
  }
  if (mayFailLater(instruction)) mayFail = true;
  if (op === Op.JumpCond && !settleWord(pass, Thread.length - 1, false)) return PassEnd.Unclear;
  if (op === Op.Apply && instruction.traits & Trait.Calls) {
    const callee = Settings.on(Setting.Cxl) ? Thread.length - 1 : Thread.length - instruction.a - 2;
    if (!settleWord(pass, callee, true)) return PassEnd.Unclear;
  }
  if (!staysWithinThread(instruction)) return PassEnd.Acts;
  return executeAhead(instruction) ? PassEnd.Going : PassEnd.Unclear;
}

function runOnce(pass: Pass): PassEnd {
  unpack(saved.words, saved.length);
  guesses = 0;
  let end = PassEnd.Going;
  do {
    Effects.pc = Thread.pc++;
    end = execute(pass, Instruction.at(Effects.pc));
  } while (end === PassEnd.Going && Thread.atomicDepth > 0);
  return end === PassEnd.Going ? PassEnd.Finished : end;
}

function run(pass: Pass): PassEnd {
  if (pass !== Pass.Survey) mayFail = false;
  if (!Model.hasOldRules) forgetSnapshot();
  Look.isInAssertion = true;
  const outcome = runOnce(pass);
  Look.isInAssertion = false;
  const hasFailed = Failure.raised;
  if (hasFailed || outcome !== PassEnd.Finished) mayFail = true;
  Failure.clear();
  // A fault ends a path as well as anything, and counts once the thread gets there.
  return hasFailed ? PassEnd.Finished : outcome;
}

function survey(): PassEnd {
  cells.clear();
  seesThreads = mayFail = false;
  paths.begin(cells.words, 0);
  let worst = PassEnd.Finished;
  for (let count = 0; count < MAX_SURVEYED_PATHS; count++) {
    worst = max<i32>(worst, run(Pass.Survey));
    if (!paths.advance()) return worst;
  }
  return max<i32>(worst, PassEnd.Unclear);
}

function isDisturbed(index: i32): bool {
  for (let i = 0; i < index; i++) {
    const earlier = Entries.at(i);
    const hasMoved = earlier.is(Note.Changed) && earlier.address !== 0 && earlier.address !== earlier.formerAddress;
    for (let j = 0; hasMoved && j < Val.optionalLength(recalled); j += 2)
      if (earlier.touches(Val.word(recalled, j))) return true;
  }
  return false;
}

function hasLoadedAll(): bool {
  for (let i = 0; i < cells.length; i++) if (!observedAt(recalled, cells[i])) return false;
  return true;
}

/** `isSurveyed` says that `cells` has all that the assertion may load. */
function recall(entry: Entry, index: i32, isSurveyed: bool): void {
  const outcome = isDisturbed(index) ? PassEnd.Failed : run(Pass.Verify);
  if (outcome === PassEnd.Failed) {
    for (let i = 0; i < Val.optionalLength(recalled); i += 2)
      Look.report(Event.Undone, entry.pc, Val.word(recalled, i), Val.word(recalled, i + 1));
    return;
  }
  entry.flags |= ItemFlag.Done;
  entry.value = recalled;
  if (outcome !== PassEnd.Finished && !(isSurveyed && hasLoadedAll())) entry.notes |= Note.Unverified;
}

function complete(entry: Entry): void {
  observations.clear();
  if (run(Pass.Complete) !== PassEnd.Finished || observations.length === 0) Look.end(Progress.Abandoned);
  entry.flags |= ItemFlag.Done;
  entry.value = internalList(observations);
}

/** For the `AtomicInc` of an assertion, which the thread is at. Leaves the thread after it. */
export function foreseeAssertion(instruction: Instruction): void {
  const pc = Effects.pc;
  Thread.pc = pc;
  pack();
  saved.clear();
  saved.append(Thread.words, Thread.length);
  const outcome = survey();
  Effects.pc = pc;
  const isVoid = outcome === PassEnd.Finished && cells.length === 0 && !seesThreads;
  if (outcome === PassEnd.Acts || (isVoid && Entries.count === 0 && Former.isExhausted)) {
    Look.stop();
    return;
  }
  recalled = Look.expects(ItemFlag.Assertion) ? Former.take().value : 0;
  const index = Entries.count;
  const entry = Look.add(isVoid ? ItemFlag.Assertion | ItemFlag.Done | ItemFlag.Void : ItemFlag.Assertion);
  entry.address = internalList(cells);
  if (recalled && !isVoid) recall(entry, index, outcome === PassEnd.Finished);
  const mayComplete = entry.isPending && !seesThreads && !Look.holdsLoads && !Look.isHopeful && !Look.isOwnStep;
  if (mayComplete && Look.wants(false)) complete(entry);
  // Where the threads are is known only in the assertion's turn, and its loads go with that.
  if (seesThreads && cells.length > 0 && Look.isSpeculative && !Look.holdsLoads && Look.isSeeking) Look.noteBlind(pc);
  if (mayFail || entry.isPending) entry.notes |= Note.MayFail;
  if (outcome === PassEnd.Finished) entry.notes |= Note.Surveyed;
  else if (Model.hasOldRules && (entry.isPending || entry.is(Note.Unverified))) Look.holdsStores = true;
  if (entry.isPending && Look.isOwnStep && Look.isAtHead && Former.hasIrrevocable)
    Look.skipsAssertion = run(Pass.Probe) === PassEnd.Failed;
  unpack(saved.words, saved.length);
  Thread.pc = instruction.c;
}
