// The modulus of `fetch_and_increment` stands for the range of a machine word, which takes far longer to go round than
// any access stays incomplete. Were a load to stay ahead of an increment for a whole turn, its value could pass for a
// new one. So it is undone once other threads have taken the counter into a further eighth of its range twice.

import { Op } from '../../isa/opcodes';
import { Kind, MARK } from '../../isa/values';
import { ItemFlag } from '../../isa/window';
import { Instruction } from '../machine/code';
import { Effects } from '../machine/effects';
import { Model } from '../models/model';
import { integerOf, isInteger } from '../values/integers';
import { pushWordsOf, scratch, seal } from '../values/intern';
import { Val, Value } from '../values/value';
import { Item } from './items';

const SECTORS = 8;

function markOf(address: Value): Value {
  const start = scratch.length;
  pushWordsOf(address);
  scratch.push(MARK);
  return seal(Kind.Address, start);
}

/** Call once an increment has stored. */
export function noteIncrement(address: Value, stored: Value, modulus: Value): void {
  if (!Model.hasWindow || !isInteger(stored) || !isInteger(modulus) || integerOf(modulus) <= 0) return;
  if ((integerOf(stored) * SECTORS) % integerOf(modulus) < SECTORS) Effects.written.push(markOf(address));
}

/** Whether an incomplete item is the load of a counter that has been taken into a further sector. */
export function hasTurned(item: Item, written: Value): bool {
  if (!item.has(ItemFlag.Load) || !item.address || Instruction.at(item.pc).op !== Op.FetchAndIncrement) return false;
  return Val.words(written).find(markOf(item.address), Val.length(written)) >= 0;
}
