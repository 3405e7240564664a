// What a look ahead executes within the thread, with values that may be unknown.

import { Op } from '../../isa/opcodes';
import { Tally } from '../../isa/protocol';
import { Kind, NONE, UNDEFINED, UNKNOWN } from '../../isa/values';
import { isMethod } from '../machine/calls';
import { Instruction } from '../machine/code';
import { addressOf } from '../machine/effects';
import { executeOne, MoveEnd } from '../machine/interpreter';
import { Loops } from '../machine/loop-detector';
import { isSharedAddress, loadFromMemory, path, resolve } from '../machine/shared-access';
import { Thread } from '../machine/thread';
import { World } from '../machine/world';
import { raiseTally } from '../memory/layout';
import { Words } from '../memory/words';
import { tryIndex } from '../values/collections';
import { Failure } from '../values/fault';
import { Val, Value } from '../values/value';
import { notePassedAsData } from './guesses';
import { takeLoadPath } from './items';
import { Look } from './look';
import { isWindowLoad } from './retire';
import { propagate, Unknown } from './unknown';

/** Jumps and calls that one look ahead may take. */
const MAX_JUMPS_AHEAD = 20_000;

/** Whether an instruction does nothing but compute, so that `executeAhead` can take it. */
export function staysWithinThread(instruction: Instruction): bool {
  const op = instruction.op;
  if (op === Op.Store) return isConstantAddress(Thread.firstOperand(instruction.a + 1));
  return op <= Op.Assert || op === Op.AtomicInc || op === Op.AtomicDec || op === Op.NameTag || op === Op.Ident;
}

function isConstantAddress(value: Value): bool {
  return Val.is(value, Kind.Address) && !isSharedAddress(value);
}

/** False if the thread ends, or does not come to another access in good time. */
export function executeAhead(instruction: Instruction): bool {
  // A store to a constant is an assertion.
  if (instruction.op === Op.Store) Thread.length -= instruction.a + 1;
  else if (!propagate(instruction) && executeOne(instruction) !== MoveEnd.Continue) return false;
  if (Loops.jumps < MAX_JUMPS_AHEAD) return !Failure.raised;
  if (Look.isSeeking) raiseTally(Tally.BufferBoundReached);
  return false;
}

function leadsToMethod(): bool {
  let value = World.get(path[0]);
  for (let i = 1; i < path.length && value; i++) {
    if (isMethod(value)) return true;
    value = tryIndex(value, path[i]);
  }
  return false;
}

/**
 * Takes a load's operands and returns its address, which may be `UNKNOWN`. `NONE` means that it cannot be passed. If it
 * is no access of the window's, this executes it and returns `UNDEFINED`.
 */
export function takeLoadAddress(instruction: Instruction, count: i32): Value {
  const root = Thread.firstOperand(count);
  const operands = count + instruction.b;
  const isUnknown = Unknown.isAmong(Thread.words.from(Thread.length - operands), operands);
  if (isUnknown) notePassedAsData();
  if (root !== UNKNOWN && !isWindowLoad(instruction, count)) {
    // Later stores wait for the address even of a cell that never changes.
    if (isUnknown && isSharedAddress(root) && Thread.atomicDepth === 0) Look.isSpeculative = true;
    if (!isSharedAddress(root) || !Unknown.isAmong(Thread.words.from(Thread.length - count), count))
      loadFromMemory(instruction, count);
    else {
      Thread.length -= count;
      Thread.push(UNKNOWN);
    }
    return Failure.raised ? NONE : UNDEFINED;
  }
  if (isUnknown) {
    Thread.length -= operands;
    Thread.pc += instruction.b;
    return UNKNOWN;
  }
  takeLoadPath(instruction, count);
  return leadsToMethod() ? NONE : addressOf(path.words, path.length);
}

/** The address that `count` operands name, `UNKNOWN`, or `NONE` if they name no cell. */
export function storeAddress(operands: Words, count: i32): Value {
  if (Unknown.isAmong(operands, count)) return UNKNOWN;
  return isSharedAddress(operands[0]) && resolve(operands, count) ? addressOf(path.words, path.length) : NONE;
}
