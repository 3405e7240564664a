// Which threads have come to the instructions that a check asks about, so that it can tell "holds" from
// "was never tried". A step runs at least once for each context, so the step cache hides none.

import { Register, Status } from '../../isa/protocol';
import { UNDEFINED, UNKNOWN } from '../../isa/values';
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

export function noteBlindSpot(pc: i32): void {
  RecordTable.named(TableName.Milestones).addKey(Hash.pair(pc, UNKNOWN), 0);
}

/**
 * `ident` is a thread's number as a value, `UNDEFINED` for any thread, or `UNKNOWN` for a look ahead that stopped
 * there.
 */
export function hasReached(pc: i32, ident: Value): bool {
  return RecordTable.named(TableName.Milestones).findKey(Hash.pair(pc, ident)) !== 0;
}
