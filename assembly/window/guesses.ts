// Where a thread goes next may depend on a load that is incomplete. A look ahead then guesses, as a processor does.
// Later loads go by the guess and are undone if it is wrong. Later stores wait.

import { Trait } from '../../isa/opcodes';
import { Setting, Status } from '../../isa/protocol';
import { FALSE, UNKNOWN } from '../../isa/values';
import { ItemFlag, Mark } from '../../isa/window';
import { isMethod } from '../machine/calls';
import { Instruction } from '../machine/code';
import { Effects } from '../machine/effects';
import { noteMark } from '../machine/milestones';
import { Thread } from '../machine/thread';
import { Settings } from '../memory/layout';
import { Val, Value } from '../values/value';
import { Entries, Former } from './entries';
import { Look, Progress } from './look';
import { Unknown } from './unknown';

/** A guessed method may call through a pointer in its turn, so the guesses multiply. */
const MAX_GUESSED_CALLS = 2;

/** What an earlier look guessed in place of an unknown value. A guess that proves wrong undoes what followed it. */
function recall(actual: Value): Value {
  if (Former.isExhausted || !Former.next.has(ItemFlag.Guess) || Former.next.branches !== Former.branches) {
    Former.branches++;
    return actual;
  }
  const guessed = Former.take().value;
  if (actual === UNKNOWN) return guessed;
  if (actual !== guessed) Look.undoRest();
  return actual;
}

function mayGuess(): bool {
  if (!Look.isSeeking || Look.holdsLoads) Look.stop();
  else if (Thread.atomicDepth > 0) Look.stopBlind();
  else Look.undoRest();
  return Look.progress === Progress.Going;
}

function record(actual: Value, taken: Value): Value {
  if (actual === UNKNOWN) Look.isSpeculative = true;
  // What is known only through a guessed selection will be unknown next time.
  if (actual === UNKNOWN || (Look.isHopeful && Thread.atomicDepth === 0)) {
    const branches = Entries.branches;
    const entry = Entries.add(Effects.pc, ItemFlag.Guess);
    entry.branches = branches;
    entry.value = taken;
    entry.threadHash = Look.threadHash;
  } else Entries.branches++;
  return taken;
}

/** For a conditional jump. Leaves a known condition on the stack. */
export function guessBranch(instruction: Instruction): void {
  const actual = Thread.pop();
  // Both ways lead to the same place, so all that is left of the branch is that later stores wait.
  if (instruction.a === Thread.pc) {
    if (actual === UNKNOWN) Look.isSpeculative = true;
    Thread.push(FALSE);
    return;
  }
  let condition = recall(actual);
  if (condition === UNKNOWN && mayGuess()) condition = Val.bool(Look.decisions.ask(2) === 1);
  Thread.push(record(actual, condition));
}

function guessedCalls(): i32 {
  let calls = 0;
  for (let i = 0; i < Entries.count; i++)
    if (Entries.at(i).has(ItemFlag.Guess) && isMethod(Entries.at(i).value)) calls++;
  return calls;
}

function guessCallee(actual: Value, callees: Value): Value {
  let method = recall(actual);
  if (method === UNKNOWN && !Look.holdsLoads && guessedCalls() >= MAX_GUESSED_CALLS) Look.stopAtBound();
  else if (method === UNKNOWN && mayGuess()) method = Val.word(callees, Look.decisions.ask(Val.length(callees)));
  return record(actual, method);
}

/** For an unknown value that the look takes for data. Should it ever prove to be a method here, the result warns. */
export function notePassedAsData(): void {
  if (Look.isSeeking && !Look.holdsLoads) noteMark(Effects.pc, Mark.PassedAsData);
}

/** The value to apply to a key. While it is unknown, only the brackets tell a call from an index. */
export function resolveCallee(value: Value, isLastKey: bool): Value {
  const traits = Instruction.at(Effects.pc).traits;
  const isWrittenAsCall = isLastKey && (traits & Trait.Calls) !== 0;
  if (Unknown.isPossible) {
    // An assertion is run several times over, and makes its own guesses.
    if (isWrittenAsCall) return Look.isInAssertion ? value : guessCallee(value, Settings.get(Setting.Callees));
    if (value === UNKNOWN) notePassedAsData();
  } else if (!(Thread.status & (Status.Initialising | Status.Predicate))) {
    if (isWrittenAsCall && !isMethod(value)) noteMark(Effects.pc, Mark.BlindSpot);
    if (!isWrittenAsCall && isMethod(value) && !(traits & Trait.NamesCallee)) noteMark(Effects.pc, Mark.Called);
  }
  return value;
}
