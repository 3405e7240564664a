// What an outcome does to a whole bag of contexts. Threads keep their positions, which a replay relies on.

import { Fault } from '../../isa/faults';
import { MAX_THREADS } from '../../isa/limits';
import { Register, Setting, Status } from '../../isa/protocol';
import { TRUE, UNDEFINED } from '../../isa/values';
import { overlaps } from '../machine/cells';
import { beginContext, Context, sealContext, withRegister } from '../machine/context';
import { Effect, effectOf, Start } from '../machine/effects';
import { Settings } from '../memory/layout';
import { Vector } from '../memory/vector';
import { Model } from '../models/model';
import { areEqual, clash } from '../symmetry/clashes';
import { noteUse } from '../symmetry/conflicts';
import { Identity } from '../symmetry/identities';
import { tryIndex } from '../values/collections';
import { Failure, fail } from '../values/fault';
import { scratch } from '../values/intern';
import { Val, Value } from '../values/value';
import { isCrowded } from '../window/bound';
import { afterRemoteStores, closesCircle, holdsAny, isHeld } from '../window/holds';

/** The words of a state of the `-B` automaton. */
enum Automaton {
  Accepting,
  Transitions,
}

/** The automaton's state is a context and no part of the world, so that steps are cached regardless of it. */
export function monitorIn(state: i32): Value {
  const start = beginContext(0, Status.Monitor | Status.Eternal, 0);
  scratch.push(Val.small(state));
  return sealContext(start, 0, false);
}

function findMonitor(bag: Vector<u32>): i32 {
  for (let i = 0; i < bag.length; i++) {
    if (bag[i] && Context.of(bag[i]).hasStatus(Status.Monitor)) return i;
  }
  return -1;
}

function automatonState(state: Value): Value {
  return Val.word(Settings.get(Setting.Specification), Val.smallOf(state));
}

export function outputIsComplete(bag: Vector<u32>): bool {
  const position = findMonitor(bag);
  return position < 0 || Val.word(automatonState(Context.of(bag[position]).top), Automaton.Accepting) === TRUE;
}

function advanceMonitor(bag: Vector<u32>, printed: Value): void {
  const position = findMonitor(bag);
  if (position < 0) return;
  let state = Context.of(bag[position]).top;
  for (let i = 0; i < Val.length(printed); i++) {
    state = tryIndex(Val.word(automatonState(state), Automaton.Transitions), Val.word(printed, i));
    if (!state) {
      fail(Fault.UnexpectedOutput, Val.word(printed, i));
      return;
    }
  }
  bag[position] = monitorIn(Val.smallOf(state));
}

function breakLinks(bag: Vector<u32>, mover: i32, effects: Value): void {
  const written = effectOf(effects, Effect.Written);
  for (let i = 0; i < bag.length; i++) {
    if (i !== mover && bag[i] && Val.word(bag[i], Register.Window)) bag[i] = afterRemoteStores(bag[i], effects);
    const link = i !== mover && bag[i] ? Val.word(bag[i], Register.Link) : UNDEFINED;
    for (let j = 0; link && j < Val.length(written); j++) {
      if (overlaps(link, Val.word(written, j))) bag[i] = withRegister(bag[i], Register.Link, UNDEFINED);
    }
  }
}

function isTaken(bag: Vector<u32>, ident: Value): bool {
  for (let i = 0; i < bag.length; i++) {
    if (bag[i] && areEqual(Val.word(bag[i], Register.Ident), ident)) return true;
  }
  return false;
}

/** Gives a new thread the first free number from the one it asks for, away from zero. */
function numbered(bag: Vector<u32>, context: Value): Value {
  if (!Settings.on(Setting.NumberThreads)) return context;
  const wanted = Val.word(context, Register.Ident);
  if (!isTaken(bag, wanted)) return context;
  noteUse(wanted);
  let ident = Val.smallOf(Identity.plain(wanted));
  while (isTaken(bag, Val.small(ident))) ident += ident < 0 ? -1 : 1;
  return withRegister(context, Register.Ident, Val.small(ident));
}

function startThreads(bag: Vector<u32>, started: Value): void {
  for (let i = 0; i < Val.length(started); i++) {
    const start = Val.words(Val.word(started, i));
    let position = start[Start.Replaced] ? bag.words.find(start[Start.Replaced], bag.length) : -1;
    if (position < 0) {
      for (let j = 0; j < bag.length; j++) clash(start[Start.Replaced], bag[j]);
      position = bag.length;
      bag.push(0);
    }
    bag[position] = 0;
    bag[position] = numbered(bag, start[Start.Context]);
  }
}

function countThreads(bag: Vector<u32>): i32 {
  let threads = 0;
  for (let i = 0; i < bag.length; i++) {
    if (bag[i] && !Context.of(bag[i]).hasStatus(Status.Monitor | Status.Initialising)) threads++;
  }
  return threads;
}

/** Returns false after a fault: an output that the specification lacks, too many threads, or a cell that is held. */
export function updateBag(bag: Vector<u32>, mover: i32, context: Value, effects: Value): bool {
  Failure.clear();
  if (Model.hasWindow && (isHeld(bag, mover, effects) || isCrowded(bag, mover, context))) fail(Fault.CellHeld);
  // A thread keeps its number for as long as its last step lasts.
  if (context || Settings.on(Setting.HandsOnNumbers)) bag[mover] = context;
  if (effectOf(effects, Effect.Written)) breakLinks(bag, mover, effects);
  if (effectOf(effects, Effect.Started)) startThreads(bag, effectOf(effects, Effect.Started));
  if (!context) bag[mover] = 0;
  else if (holdsAny(Val.word(context, Register.Window)) && closesCircle(bag, mover)) fail(Fault.CellHeld);
  if (effectOf(effects, Effect.Started) && countThreads(bag) > MAX_THREADS) fail(Fault.TooManyThreads);
  if (effectOf(effects, Effect.Printed)) advanceMonitor(bag, effectOf(effects, Effect.Printed));
  return !Failure.raised;
}
