// An interrupt is no barrier: its handler's accesses can overtake those before it. So a look ahead may decide that the
// thread will be interrupted at some instruction, and the thread keeps to that when it gets there.

import { Register } from '../../isa/protocol';
import { ItemFlag } from '../../isa/window';
import { isInterruptPoint } from '../machine/breaks';
import { Instruction } from '../machine/code';
import { takeInterrupt } from '../machine/lifecycle';
import { Thread } from '../machine/thread';
import { onAttach } from '../memory/attach';
import { Vector } from '../memory/vector';
import { Model } from '../models/model';
import { Entries, Former } from './entries';
import { Look } from './look';

/** The instructions that the look has come to since its latest item other than a guess, each with its `this`. */
let visited = changetype<Vector<u32>>(0);
let itemsAtVisit = 0;

onAttach((): void => {
  visited = Vector.create<u32>();
});

export function forgetVisits(): void {
  visited.clear();
}

/**
 * An item names only its instruction, so it stands for the first time that the thread comes there. A handler can tell a
 * later time only by `this`.
 */
function isFirstVisit(): bool {
  let items = Entries.count;
  while (items > 0 && Entries.at(items - 1).has(ItemFlag.Guess)) items--;
  if (items !== itemsAtVisit) visited.clear();
  itemsAtVisit = items;
  const threadLocal = Thread.words[Register.ThreadLocal];
  const visit = visited.words.find(Thread.pc, visited.length >> 1, 2);
  if (visit < 0) {
    visited.push(Thread.pc);
    visited.push(threadLocal);
  } else if (visited[2 * visit + 1] !== threadLocal && items > 0 && Look.isSeeking) Look.noteBlind(Thread.pc);
  return visit < 0;
}

/** Call before each instruction outside atomic blocks. Returns whether the thread is now in its handler. */
export function foreseeInterrupt(instruction: Instruction): bool {
  if (!isInterruptPoint(instruction) || Model.hasOldRules) return false;
  const isFirst = isFirstVisit();
  if (!Former.isExhausted) {
    if (!Former.next.has(ItemFlag.Interrupt) || Former.next.pc !== Thread.pc) return false;
    Former.take();
  } else if (!isFirst || Entries.count === 0 || !Look.isSeeking || Look.decisions.ask(2) === 0) return false;
  Entries.add(Thread.pc, ItemFlag.Interrupt);
  takeInterrupt();
  return true;
}
