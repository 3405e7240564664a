// Issues that come from how a program's threads are set up: one that cannot end, or more than a lock has room for.

import { Op } from '../../isa/opcodes.js';
import { Register, Status } from '../../isa/protocol.js';
import { TRUE } from '../../isa/values.js';
import { THREAD_BOUND } from '../compiler/intrinsics.js';
import type { Instruction, Routine } from '../compiler/program.js';
import { smallOf } from '../engine/core/values.js';
import type { Configuration } from '../engine/loading/machine.js';
import { isOwn } from '../frontend/common/module-finder.js';
import type { Narrator } from './narrator.js';
import type { Transition } from './replayer.js';
import type { Issue } from './trace.js';
import { placeOf } from './window.js';

const USES_BOUND = /\bthreads\.MAX_THREADS\b|^(?:from threads import .*(?:\bMAX_THREADS\b|\*)|import threads;)/m;

export const withHint = (issue: Issue, hint?: string): Issue =>
  hint ? { ...issue, hint: issue.hint ? `${issue.hint}\n${hint}` : hint } : issue;

/** The `while True` loops of a method, as ranges of addresses. Neither dialect has a statement that leaves one. */
function endlessLoops(code: Instruction[], { start, end }: Routine): [head: number, exit: number][] {
  return code.slice(start, end).flatMap(({ op, a: head }, i): [number, number][] => {
    const exit = start + i + 1;
    if (op !== Op.Jump || head >= exit || code[head].op !== Op.Push || code[head].a !== TRUE) return [];
    return code[head + 1].op === Op.JumpCond && code[head + 1].a === exit ? [[head, exit]] : [];
  });
}

/** For a state from which the program cannot end. */
export function endlessLoopHint(narrator: Narrator, end: Configuration): string | undefined {
  const { inspector } = narrator;
  const { replayer, program } = inspector;
  const hasThreads = program.code.some(({ op, at }) => op === Op.Spawn && !isOwn(at.source.path ?? ''));
  for (const [position, context] of end.bag.entries()) {
    if (!context || replayer.hasStatus(context, Status.Eternal | Status.Monitor)) continue;
    // A thread that has diverged keeps no frames.
    const [loop] = [...inspector.frames(context).map(({ pc }) => pc), replayer.pcOf(context)].flatMap((pc) => {
      const { method, at } = program.code[pc];
      const loops = isOwn(at.source.path ?? '') ? [] : endlessLoops(program.code, method);
      return loops.filter(([head, exit]) => pc === method.start || (head <= pc && pc < exit));
    });
    if (!loop && replayer.hasStatus(context, Status.Initialising) && hasThreads)
      return 'No thread starts until the top level has ended, so it cannot wait for one. Let a thread of its own do the waiting.';
    if (!loop) continue;
    const place = placeOf(inspector, loop[0], inspector.mainFile);
    const fact = `${narrator.title(end, position)} never leaves the 'while True' at ${place}, but it must be able to end.`;
    if (program.dialect === 'cxl')
      return `${fact}\nWrite 'while choose({ False, True }):' to let it stop at any round.`;
    const cure = `${fact}\nWrite 'while choose { False, True }:' to let it stop at any round`;
    return replayer.hasStatus(context, Status.Initialising)
      ? `${cure}.`
      : `${cure}, or start it with 'spawn eternal' if it serves others and then waits for ever.`;
  }
  return undefined;
}

export function threadBoundHint({ inspector, firstThread }: Narrator, transitions: Transition[]): string | undefined {
  const { replayer, program } = inspector;
  if (program.threadBound === undefined) return undefined;
  let needed = 0;
  for (const { before, after } of transitions) {
    if (after.bag.length === before.bag.length) continue;
    const threads = after.bag.slice(firstThread + 1).filter(Boolean);
    const numbers = threads.map((context) => smallOf(replayer.register(context, Register.Ident)) + 1);
    needed = Math.max(needed, threads.length, ...numbers);
  }
  if (needed <= program.threadBound) return undefined;
  const { name } = THREAD_BOUND;
  const user = [...new Set(program.code.map(({ at }) => at.source))].find(
    ({ text }) => USES_BOUND.test(text) && text.includes(name),
  );
  return (
    user &&
    `There are ${needed} threads, but ${user.name} has room for ${name} = ${program.threadBound}. Give -c ${name}=${needed}.`
  );
}
