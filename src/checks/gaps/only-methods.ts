// A module that is checked by itself passes, whatever its methods do.

import { Op } from '../../../isa/opcodes.js';
import { isRoutine, type Program } from '../../compiler/program.js';
import { reachedFrom } from '../../compiler/reach.js';
import { type Diagnostic, diagnose } from '../../frontend/common/diagnostic.js';
import { isOwn } from '../../frontend/common/module-finder.js';
import { LOCK_METHODS } from '../locks/locks.js';

/** The compiler's warning for a program that lacks a `spawn`, which says more. */
const NO_THREAD = /^no \w+ is started/;

/** A warning, if the main file has methods that never run, and nothing starts a thread, asserts or prints. */
export function onlyMethods({ code, main, targets, warnings }: Program): Diagnostic[] {
  const { source } = code[main.end - 1].at;
  const reached = reachedFrom(main);
  const acts = code.some(
    ({ op, method, at }) =>
      reached.has(method) &&
      (op === Op.Spawn ||
        op === Op.Print ||
        (op === Op.Assert && (at.source === source || !isOwn(at.source.path ?? '')))),
  );
  const unused = targets
    .filter(isRoutine)
    .filter((method) => !reached.has(method) && code[method.start].at.source === source)
    .filter(({ start, end }) => !code.slice(start, end).some(({ claim }) => claim && claim !== 'assertion'));
  if (acts || unused.length === 0 || warnings.some(({ message }) => NO_THREAD.test(message))) return [];
  const isLock = unused.some(({ name }) => LOCK_METHODS.includes(name));
  const hint = isLock
    ? `To check a lock, run 'interlock compare ${source.name}'.`
    : 'Check a program that imports this file, and starts threads that call its methods.';
  return [
    diagnose('mistake', 'this file only defines methods, so nothing was checked', code[unused[0].start].at, hint),
  ];
}
