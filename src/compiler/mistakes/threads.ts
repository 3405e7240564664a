// A program that starts no thread, and so passes every check.

import { Op } from '../../../isa/opcodes.js';
import type { Source } from '../../frontend/common/source.js';
import { RESULT_SLOT } from '../assembler.js';
import type { Generator } from '../generator.js';
import { type Instruction, isRoutine, type Routine } from '../program.js';
import { reachedFrom } from './reach.js';

/** Such as `acquire_rlock` or `cs_exit`. Only their names tell these from the bodies of threads. */
const LOCK_METHOD = /(?:^|_)(?:acquire|release|enter|exit|lock|unlock)(?:$|_|[A-Z])/;
const THREAD_BODY = /^(?:main|thread|process|worker)/i;

/**
 * A module or a lock may be checked by itself, and gets no warning. It shows by an unused method that is there for
 * others to call: one that has a result, takes an address, or is named as a lock's is.
 */
export function checkThreads(generator: Generator, main: Source, reachable: Set<Routine>): void {
  const { program, warnings, isCxl } = generator;
  const { code } = program;
  const spawns = code.filter(({ op }) => op === Op.Spawn);
  if (spawns.some(({ method }) => reachable.has(method))) return;

  const own = code.filter(({ at }) => at.source === main);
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
  const thread = isCxl ? 'process' : 'thread';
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
  const hint = `Start one at the top level, as in 'spawn ${meant.name}(${meant.parameters.join(', ')})${isCxl ? ';' : ''}'.`;
  warnings.add(`no ${thread} is started, so '${meant.name}' never runs`, code[meant.start].at, hint);
}
