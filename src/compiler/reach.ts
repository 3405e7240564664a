// Which methods a program can come to run.

import { Op } from '../../isa/opcodes.js';
import { checkpoint } from '../frontend/common/checkpoint.js';
import type { Assembler } from './assembler.js';
import type { Routine } from './program.js';

/** `first` and the methods that it names, directly or through others. */
export function reachedFrom(first: Routine, follows = (_from: Routine, _to: Routine): boolean => true): Set<Routine> {
  const reached = new Set([first]);
  for (const method of reached) {
    checkpoint();
    for (const used of method.uses) if (follows(method, used)) reached.add(used);
  }
  return reached;
}

/** The methods that may run during initialisation: a method that is named only to be spawned does not. */
export function reachedAtStart(assembler: Assembler): Set<Routine> {
  const { code, main } = assembler.program;
  const otherMentions = new Map<string, number>();
  code.forEach(({ op, method, callee }, pc) => {
    const named = op === Op.Spawn ? callee : assembler.methodPushedAt(pc);
    if (!named) return;
    const key = `${method.value} ${named.value}`;
    otherMentions.set(key, (otherMentions.get(key) ?? 0) + (op === Op.Spawn ? -1 : 1));
  });
  return reachedFrom(main, (from, to) => otherMentions.get(`${from.value} ${to.value}`) !== 0);
}
