// Where a thread goes next may depend on a load that is incomplete. A look ahead then guesses, as a processor does.
// Later loads go by the guess and are undone if it is wrong. Later stores wait.

import { Trait } from '../../isa/opcodes';
import { Setting, Status } from '../../isa/protocol';
import { FALSE, UNKNOWN } from '../../isa/values';
import { ItemFlag } from '../../isa/window';
import { isMethod } from '../machine/calls';
import { Instruction } from '../machine/code';
import { Effects } from '../machine/effects';
import { noteBlindSpot } from '../machine/milestones';
import { Thread } from '../machine/thread';
import { Settings } from '../memory/layout';
import { Val, Value } from '../values/value';
import { Entries, Former } from './entries';
import { Look, Progress } from './look';
import { Unknown } from './unknown';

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

function guessCallee(actual: Value, callees: Value): Value {
  let method = recall(actual);
  if (method === UNKNOWN && mayGuess()) method = Val.word(callees, Look.decisions.ask(Val.length(callees)));
  return record(actual, method);
}

/**
 * The value to apply to a key, in a program that has pointers to methods. Only the brackets tell a call from an index
 * while the pointer is unknown. Where they mislead, the result says that the look could not see past them.
 */
export function resolveCallee(value: Value, isLastKey: bool): Value {
  const callees = Settings.get(Setting.Callees);
  const isWrittenAsCall = isLastKey && (Instruction.at(Effects.pc).traits & Trait.Calls) !== 0;
  if (Unknown.isPossible) {
    if (!isWrittenAsCall) return value;
    // An assertion is run on trial, several times over, so it must leave the window alone.
    if (Thread.readOnlyDepth > 0) return value;
    return guessCallee(value, callees);
  }
  if (Thread.atomicDepth > 0 || Thread.status & (Status.Initialising | Status.Predicate)) return value;
  const isCallee = Val.words(callees).find(value, Val.length(callees)) >= 0;
  if (isWrittenAsCall ? !isMethod(value) : isCallee && !isNamed()) noteBlindSpot(Effects.pc);
  return value;
}

function isNamed(): bool {
  return (Instruction.at(Effects.pc).traits & Trait.NamesCallee) !== 0;
}
