// A program that passes every check because a thread is never started, or a claim is made before any has run.

import { Op } from '../../../isa/opcodes.js';
import { checkpoint } from '../../frontend/common/checkpoint.js';
import { isOwn } from '../../frontend/common/module-finder.js';
import type { Source } from '../../frontend/common/source.js';
import { RESULT_SLOT } from '../assembler.js';
import type { Generator } from '../generator.js';
import { type Instruction, isRoutine, type Routine } from '../program.js';
import { reachedFrom } from '../reach.js';

/** Such as `acquire_rlock` or `cs_exit`. Only their names tell these from the bodies of threads. */
const LOCK_METHOD = /(?:^|_)(?:acquire|release|enter|exit|lock|unlock)(?:$|_|[A-Z])/;
const THREAD_BODY = /^(?:main|thread|process|worker)/i;
const ROLE = /^(?:thread|worker|producer|consumer|reader|writer|philosopher|diner)(?:_?\d+|_[a-z])?$/i;
const WAITS = ['acquire', 'lock', 'wait', 'P'];

/** Threads start once the top level has ended, so what it asserts or prints after a `spawn` shows nothing of them. */
export function checkEarlyClaims({ program, warnings, isCxl }: Generator): void {
  const top = program.code.filter(({ method }) => method === program.main);
  const first = top.findIndex(({ op, at }) => op === Op.Spawn && warnings.isUsers(at));
  if (first < 0) return;
  const later = top.slice(first).filter(({ at }) => at.source === top[first].at.source);
  const loads = later.filter(
    ({ op, global }) => op === Op.Load && global !== undefined && program.globals[global].isMutable,
  );
  for (const { op, at } of later) {
    checkpoint();
    if (op !== Op.Assert && op !== Op.Print) continue;
    if (!loads.some((load) => at.start <= load.at.start && load.at.end <= at.end)) continue;
    const hint = isCxl
      ? 'Move it to a process that first waits for the others.'
      : "Threads start when the top level has ended. What must hold after them goes after 'finally'.";
    warnings.add(
      `this ${op === Op.Print ? 'prints' : 'is checked'} before any ${isCxl ? 'process' : 'thread'} has run`,
      at,
      hint,
    );
  }
}

/**
 * A module or a lock may be checked by itself, and gets no warning. It shows by an unused method that is there for
 * others to call: one that has a result, takes an address, or is named as a lock's is.
 */
export function checkThreads(generator: Generator, main: Source, reachable: Set<Routine>): void {
  const { program, warnings, isCxl } = generator;
  const { code } = program;
  const spawns = code.filter(({ op }) => op === Op.Spawn);

  const own = code.filter(({ at }) => {
    checkpoint();
    return at.source === main;
  });
  const methodsWhere = (holds: (instruction: Instruction) => boolean): Set<Routine> =>
    new Set(own.filter(holds).map(({ method }) => method));
  const unused = program.targets
    .filter(isRoutine)
    .filter((method) => !reachable.has(method) && code[method.start].at.source === main);
  const helpers = new Set(unused.flatMap((method) => [...method.uses].filter((used) => used !== method)));
  const entries = unused.filter((method) => !helpers.has(method));
  const withResult = methodsWhere(({ op, a }) => op === Op.StoreVar && a === RESULT_SLOT);
  const isForOthers = (method: Routine): boolean =>
    withResult.has(method) || warnings.calls.takesAddress(method) || LOCK_METHOD.test(method.name);
  const thread = isCxl ? 'process' : 'thread';
  const startHint = ({ name, parameters }: Routine): string =>
    `Start one at the top level, as in 'spawn ${name}(${parameters.join(', ')})${isCxl ? ';' : ''}'.`;
  if (spawns.some(({ method }) => reachable.has(method))) {
    // After a comma, `spawn` takes a value for the thread's tag.
    for (const { op, callee, at } of own) {
      checkpoint();
      if (op !== Op.Apply || !callee || withResult.has(callee) || code[callee.start].at.source !== main) continue;
      if (spawns.some((spawn) => spawn.at.source === main && spawn.at.start <= at.start && at.end <= spawn.at.end))
        warnings.add(
          `'${callee.name}' is only called here, and gets no ${thread}`,
          at,
          "Give it a 'spawn' of its own.",
        );
    }
    const asserting = methodsWhere(({ op }) => op === Op.Assert);
    for (const method of entries) {
      if (isForOthers(method) || !(asserting.has(method) || ROLE.test(method.name))) continue;
      warnings.add(`no ${thread} runs '${method.name}'`, code[method.start].at, startHint(method));
    }
    return;
  }
  const sequential = methodsWhere(({ global }) => global !== undefined && program.globals[global].isSequential);
  const isConcurrent = (method: Routine): boolean =>
    ROLE.test(method.name) ||
    [...method.uses].some(({ name, start }) => WAITS.includes(name) && isOwn(code[start].at.source.path ?? '')) ||
    sequential.has(method);
  const called = [...program.main.uses].filter(
    (method) => code[method.start].at.source === main && !isForOthers(method) && isConcurrent(method),
  );
  const call = own.find(
    ({ op, method, callee }) => op === Op.Apply && method === program.main && callee && called.includes(callee),
  );
  if (call?.callee && spawns.length === 0) {
    const message = `no ${thread} is started: '${call.callee.name}' is only called, and so runs alone`;
    warnings.add(message, call.at, isCxl ? "Write 'spawn' for 'call'." : "Put 'spawn' before the call.");
    return;
  }

  const isSurelyProgram =
    generator.predicates.finally.length > 0 ||
    entries.some(({ name }) => THREAD_BODY.test(name)) ||
    spawns.some(({ method, callee, at }) => at.source === main && method === callee);
  if (!isSurelyProgram && entries.some(isForOthers)) return;

  // Beside a top level that does a job of its own, a method that names no variable is just unused.
  const acting = methodsWhere(({ op }) => op === Op.Assert || op === Op.Print);
  const sharing = methodsWhere(({ op }) => op === Op.PushAddress);
  const matters = (method: Routine): boolean =>
    [...reachedFrom(method)].some((one) => sharing.has(one) || (acting.has(one) && !acting.has(program.main)));
  const stray = spawns.find(({ at, method }) => at.source === main && (isSurelyProgram || matters(method)));
  if (stray) {
    const { name } = stray.method;
    const message = `no ${thread} is started: this 'spawn' is inside '${name}', which never runs`;
    const remedy = isCxl ? "Close the method with ';' before it" : 'Move it to the left margin';
    warnings.add(message, stray.at, `${remedy}, or call '${name}' at the top level.`);
    return;
  }
  const meant =
    entries.find(({ name }) => THREAD_BODY.test(name)) ??
    entries.find((method) => !isForOthers(method) && matters(method));
  if (!meant) return;
  warnings.add(`no ${thread} is started, so '${meant.name}' never runs`, code[meant.start].at, startHint(meant));
}
