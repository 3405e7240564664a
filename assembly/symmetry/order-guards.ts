// The instructions that could show the order of identities in a collection.

import { Op, Trait } from '../../isa/opcodes';
import { Setting } from '../../isa/protocol';
import { Kind } from '../../isa/values';
import { Instruction } from '../machine/code';
import { Thread } from '../machine/thread';
import { pollSometimes } from '../memory/host';
import { Settings } from '../memory/layout';
import { Words } from '../memory/words';
import { sizeOf } from '../values/collections';
import { Val, Value } from '../values/value';
import { clash } from './clashes';
import { giveUp, noteUse } from './conflicts';
import { hasIdentityKeys } from './identities';
import { aggregatesInAnyOrder } from './operators';
import { checkOptions } from './sites';

/** The latest collection that this move has gone through in an order that renaming would change, or 0. */
let unordered: Value = 0;

export function forgetLoops(): void {
  unordered = 0;
}

/** The collection that a loop should go through. */
export function guardLoop(instruction: Instruction, collection: Value): Value {
  if (!hasIdentityKeys(collection)) return collection;
  if (sizeOf(collection) === 1 && !Val.is(collection, Kind.Roster)) return collection;
  const numbersElements = instruction.b !== 0 && Val.is(collection, Kind.Set);
  // Without stores or breaks, one round cannot affect the next.
  if (!(instruction.traits & Trait.AnyOrder) || Thread.readOnlyDepth === 0 || numbersElements)
    return giveUp(collection);
  unordered = collection;
  return collection;
}

/** For an instruction with `Trait.ShowsOrder`. */
export function guardOrder(): void {
  if (unordered && Thread.readOnlyDepth > 0) giveUp(unordered);
}

/** For the words of which an instruction is about to make a collection. */
export function guardCollect(instruction: Instruction, words: Words, count: i32): void {
  if (instruction.op === Op.Tuple) {
    if (instruction.traits & Trait.AnyOrder && !aggregatesInAnyOrder(words, count)) guardOrder();
    return;
  }
  const stride = instruction.op === Op.Dict ? 2 : 1;
  const keyOffset = instruction.op === Op.Dict && Settings.on(Setting.Cxl) ? 1 : 0;
  let hasIdentities = false;
  for (let i = 0; i < count; i++) hasIdentities = hasIdentities || Val.hasIdentities(words[i]);
  for (let i = keyOffset; hasIdentities && i < count; i += stride) {
    pollSometimes();
    for (let j = keyOffset; j < i; j += stride) {
      clash(words[i], words[j]);
      // Of two values for one key, Harmony keeps the greater.
      if (stride === 2 && words[i] === words[j] && words[i ^ 1] !== words[j ^ 1]) {
        noteUse(words[i ^ 1]);
        noteUse(words[j ^ 1]);
      }
    }
  }
}

function guardRosters(value: Value): void {
  if (!Val.isRecord(value) || !Val.hasIdentities(value)) return;
  if (Val.is(value, Kind.Roster)) giveUp(value);
  for (let i = 0; i < Val.length(value); i++) guardRosters(Val.word(value, i));
}

/** A trace names an option by its position, so the options must lie as the plain ones do. */
export function guardChoice(options: Value): void {
  guardRosters(options);
  checkOptions(options);
}
