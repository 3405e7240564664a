// Which threads have come to the instructions that a check asks about, so that it can tell "holds" from
// "was never tried". A step runs at least once for each context, so the step cache hides none.

import { Register, Status } from '../../isa/protocol';
import { Tag, UNDEFINED } from '../../isa/values';
import { Mark } from '../../isa/window';
import { Hash } from '../memory/hash';
import { TableName } from '../memory/layout';
import { RecordTable } from '../memory/record-table';
import { Identities, Identity } from '../symmetry/identities';
import { Val, Value } from '../values/value';
import { Thread } from './thread';

export function noteMilestone(): void {
  if (Thread.status & (Status.Predicate | Status.Initialising)) return;
  const milestones = RecordTable.named(TableName.Milestones);
  const ident = Thread.words[Register.Ident];
  milestones.addKey(Hash.pair(Thread.pc, UNDEFINED), 0);
  if (!milestones.addKey(Hash.pair(Thread.pc, ident), 0) || !Val.isIdentity(ident)) return;
  // What one thread can do, all of its class can.
  const first = Identities.classOf(Identity.member(ident));
  for (let member = first, end = Identities.endOfClass(first); member < end; member++)
    milestones.addKey(Hash.pair(Thread.pc, Identity.plain(Identities.ofMember(member))), 0);
}

/** Marks share the table of milestones, under keys that are no thread's number. */
function keyOfMark(pc: i32, mark: Mark): u64 {
  return Hash.pair(pc, Val.tagged(Tag.Return, mark));
}

export function noteMark(pc: i32, mark: Mark): void {
  RecordTable.named(TableName.Milestones).addKey(keyOfMark(pc, mark), 0);
}

function hasMark(pc: i32, mark: Mark): bool {
  return RecordTable.named(TableName.Milestones).findKey(keyOfMark(pc, mark)) !== 0;
}

export function isBlindSpot(pc: i32): bool {
  return hasMark(pc, Mark.BlindSpot) || (hasMark(pc, Mark.PassedAsData) && hasMark(pc, Mark.Called));
}

/** `ident` is a thread's number as a value, or `UNDEFINED` for any thread. */
export function hasReached(pc: i32, ident: Value): bool {
  return RecordTable.named(TableName.Milestones).findKey(Hash.pair(pc, ident)) !== 0;
}
