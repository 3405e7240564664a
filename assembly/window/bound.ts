// How far a thread looks ahead. Within the bound, accesses complete in any order. Beyond it, the oldest access alone
// stays behind, and the thread goes on until it has come round to where it was before.

import { LEAST_BOUND_WITH_REACH, MAX_REACH } from '../../isa/limits';
import { BlockStores, Op } from '../../isa/opcodes';
import { Setting, Tally } from '../../isa/protocol';
import { UNKNOWN } from '../../isa/values';
import { Instruction } from '../machine/code';
import { ReturnWord } from '../machine/context';
import { Thread } from '../machine/thread';
import { Hash } from '../memory/hash';
import { raiseTally, Settings } from '../memory/layout';
import { Model } from '../models/model';
import { Entries } from './entries';
import { Look } from './look';

/** Guesses and choices without an access between them could go on for ever, so they have a bound too. */
const ENTRIES_PER_ACCESS: u32 = 8;

let headPc = 0;
let headCalls: u64 = 0;
let hasComeRound = false;

function hashCalls(): u64 {
  let hash: u64 = 0;
  for (let frame = Thread.frame; frame; frame = ReturnWord.callerOf(Thread.words, frame))
    hash = Hash.mix(hash, ReturnWord.inFrame(Thread.words, frame));
  return hash;
}

export function markHead(): void {
  headPc = Thread.pc;
  headCalls = hashCalls();
  hasComeRound = false;
}

/** Call before each instruction that may add an entry, once `Look.threadHash` is set. */
export function noteWhetherRound(): void {
  if (Look.isAtHead || hasComeRound) return;
  hasComeRound = Thread.pc === headPc && hashCalls() === headCalls;
  for (let i = 0; i < Entries.count; i++) if (Entries.at(i).threadHash === Look.threadHash) hasComeRound = true;
}

export function isFork(instruction: Instruction): bool {
  return instruction.op === Op.Choose || (instruction.op === Op.JumpCond && Thread.peek(0) === UNKNOWN);
}

/** Whether a thread that has used up the bound, with `passed` accesses and only the oldest delayed, may go further. */
export function isWithinReach(passed: u32): bool {
  const reaches = Settings.get(Setting.BufferSize) >= <u32>LEAST_BOUND_WITH_REACH && !Model.hasOldRules;
  if (reaches && <u32>MAX_REACH > passed) return true;
  raiseTally(Tally.BoundMetClose);
  return false;
}

export function isAtBound(instruction: Instruction): bool {
  const passed = Entries.accessesBefore(Entries.count);
  if (isFork(instruction)) return <u32>Entries.count > ENTRIES_PER_ACCESS * (passed + 1);
  const isAccess = instruction.op !== Op.AtomicInc || instruction.c !== 0 || instruction.b === BlockStores.Paired;
  if (!isAccess || passed <= Settings.get(Setting.BufferSize)) return false;
  return Look.hasDeclined || hasComeRound || !isWithinReach(passed);
}
