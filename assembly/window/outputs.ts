// A print completes as a load does: it can overtake earlier accesses, unless a barrier holds it back. But it cannot be
// undone, so it waits for every guess, and prints stay in order among themselves.

import { ItemFlag } from '../../isa/window';
import { Instruction } from '../machine/code';
import { print } from '../machine/interpreter';
import { Request } from '../machine/request';
import { Thread } from '../machine/thread';
import { Model } from '../models/model';
import { Entries, Former } from './entries';
import { Look } from './look';
import { Unknown } from './unknown';

function mayPrint(index: i32, count: i32): bool {
  if (Look.holdsLoads || Look.isSpeculative || Model.hasOldRules) return false;
  if (Unknown.isAmong(Thread.words.from(Thread.length - count), count)) return false;
  for (let i = 0; i < index; i++) {
    const earlier = Entries.at(i);
    if (earlier.isPending && (earlier.has(ItemFlag.Output) || i >= Look.groupStart)) return false;
  }
  return true;
}

/**
 * What an atomic block loads and prints completes together, unless the loads go by a guess. The thread prints for itself
 * in its own step.
 */
function wantsPrint(index: i32, count: i32): bool {
  if (Look.isOwnStep) return false;
  if (!Look.groupCompletes) return index === Look.groupStart && mayPrint(index, count) && Look.wants(false);
  if (mayPrint(index, count)) return true;
  if (!Look.isSpeculative) Look.stop();
  return false;
}

export function foreseeOutput(instruction: Instruction): void {
  const index = Entries.count;
  const flags = Look.expects(ItemFlag.Output) ? Former.take().flags & ItemFlag.Done : 0;
  const entry = Look.add(ItemFlag.Output | flags);
  if (!entry.isPending || !wantsPrint(index, instruction.a)) {
    Thread.length -= instruction.a;
    return;
  }
  const manner = Request.manner;
  Request.manner = Look.manner;
  print(instruction.a);
  Request.manner = manner;
  entry.flags |= ItemFlag.Done;
  Look.groupCompletes = Look.hasStored = true;
}
