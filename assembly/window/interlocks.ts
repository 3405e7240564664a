// The interlock instructions that state their order, as a thread meets them when it looks ahead.

import { Op } from '../../isa/opcodes';
import { FALSE, TRUE, UNDEFINED, UNKNOWN } from '../../isa/values';
import { ItemFlag } from '../../isa/window';
import { Instruction } from '../machine/code';
import { Effects } from '../machine/effects';
import { replacement, yieldsSuccess } from '../machine/interlock';
import { Thread } from '../machine/thread';
import { Arm } from '../models/arm';
import { Model } from '../models/model';
import { areEqual } from '../symmetry/clashes';
import { Failure } from '../values/fault';
import { Val, Value } from '../values/value';
import { foreseeLoad, foreseeNoStore, foreseeStore, Role } from './accesses';
import { awaitFailure } from './comparisons';
import { noteIncrement } from './counters';
import { Entries, Former, Note } from './entries';
import { isIrrevocable } from './items';
import { Look, Progress } from './look';
import { Unknown } from './unknown';

function foreseeLink(address: Value, ordering: u32): Value {
  Look.linkEntry = Entries.count;
  const value = foreseeLoad(address, Model.orderOfRead(ordering), Role.Linked);
  Look.link = Look.progress === Progress.Going && Entries.at(Look.linkEntry).has(ItemFlag.Stale) ? UNDEFINED : address;
  return value;
}

function foreseeConditional(address: Value, value: Value, failsSpuriously: bool, ordering: u32): Value {
  const link = Look.link;
  const isUndecided = link === UNKNOWN || address === UNKNOWN;
  Look.link = UNDEFINED;
  // The link may well have broken since the store was made.
  const hasStored = Look.expects(ItemFlag.Store) && isIrrevocable(Former.next.flags);
  if (!hasStored && (failsSpuriously || !link || (!isUndecided && !areEqual(link, address)))) {
    // What follows may have gone by its success.
    if (foreseeNoStore() && Model.mayPromiseExclusive) Look.undoRest();
    return FALSE;
  }
  if (!Former.isExhausted && Former.next.has(ItemFlag.Void) && Model.mayPromiseExclusive) Look.undoRest();
  const order = Model.orderOfConditional(ordering);
  const entry = foreseeStore(address, value, order, Note.Exclusive, Look.linkEntry, isUndecided);
  return entry.isPending && !Model.mayPromiseExclusive ? UNKNOWN : TRUE;
}

function foreseeComparison(instruction: Instruction, address: Value, expected: Value, value: Value): Value {
  const read = Entries.count;
  // A comparison that fails releases nothing on either architecture, so both order its load as Arm does.
  const hasFailed = !Former.isExhausted && Former.next.has(ItemFlag.Done) && Former.next.value !== expected;
  const role = Unknown.isIn(expected) || hasFailed ? Role.Comparing : Role.Modifying;
  let old = foreseeLoad(address, Arm.orderOfRead(instruction.c), role);
  if (Look.progress !== Progress.Going) return UNKNOWN;
  const isUndecided = old === UNKNOWN || Unknown.isIn(expected);
  // If it succeeds after all, the load must be made again.
  const isSevered = old !== UNKNOWN && !Model.splitsModification(instruction.c);
  if (isUndecided && Entries.at(read).has(ItemFlag.Stale)) Look.isSpeculative = true;
  else if (isUndecided && isSevered) awaitFailure();
  const succeeds = !isUndecided && areEqual(old, expected);
  if (!isUndecided && !succeeds) Look.isDisappointed = foreseeNoStore() || Look.isDisappointed;
  else foreseeStore(address, value, Model.orderOfWrite(instruction.c), Note.Exclusive, read, isUndecided);
  if (yieldsSuccess(instruction)) return isUndecided ? UNKNOWN : Val.bool(succeeds);
  // Arm lets the old value of a comparison that succeeds come from the register that was compared with it.
  if (old === UNKNOWN && !Unknown.isIn(expected) && Model.guessesSelections && guessSelection(1) >= 0) {
    Look.expectsSuccess = true;
    old = expected;
  }
  return old;
}

/** One of `options`, or -1 to leave the outcome unknown. No store completes on the strength of such a guess. */
export function guessSelection(options: i32): i32 {
  if (!Look.isSeeking || Look.holdsLoads || Thread.atomicDepth > 0) return -1;
  const guess = Look.decisions.ask(options + 1) - 1;
  if (guess >= 0) Look.isHopeful = Look.isSpeculative = true;
  return guess;
}

/** Returns the instruction's result. */
export function foreseeInterlock(instruction: Instruction): Value {
  const op = instruction.op;
  const operands = Thread.take(instruction.a);
  const address = operands[0];
  if (op === Op.LoadLinked) return foreseeLink(address, instruction.c);
  if (op === Op.StoreConditional)
    return foreseeConditional(address, operands[1], instruction.a > 2 && operands[2] !== FALSE, instruction.c);
  if (op === Op.CompareAndSwap) return foreseeComparison(instruction, address, operands[1], operands[2]);
  const read = Entries.count;
  const old = foreseeLoad(address, Model.orderOfRead(instruction.c), Role.Modifying);
  const computes = op === Op.FetchAndAdd || op === Op.FetchAndIncrement;
  const value = computes && (old === UNKNOWN || Unknown.isIn(operands[1])) ? UNKNOWN : replacement(op, old, operands);
  // A fault in the computation must still leave the instruction both of its items.
  const fault = Failure.fault;
  Failure.clear();
  const stores = Effects.written.length;
  if (Look.progress === Progress.Going)
    foreseeStore(address, fault ? UNKNOWN : value, Model.orderOfWrite(instruction.c), Note.Exclusive, read);
  if (op === Op.FetchAndIncrement && Effects.written.length > stores) noteIncrement(address, value, operands[1]);
  Failure.fault = fault;
  return old;
}
