// Shares out the constants of a comparison among its locks.

import type { ProgramOptions } from '../../compiler/compile.js';
import type { CompileLimits } from '../../compiler/limits.js';
import type { Program } from '../../compiler/program.js';
import type { MachineOptions } from '../../engine/loading/machine.js';
import { type Diagnostic, distinct, InputError, suggest } from '../../frontend/common/diagnostic.js';
import { withMachine } from '../run.js';
import { contention } from './contention.js';

export type Constants = NonNullable<ProgramOptions['constants']>;

/**
 * For each lock, those of the constants that it has. This compiles every lock, so a fault in a later one does not wait
 * for the searches before it, and it yields their warnings.
 */
export async function shareConstants(
  paths: string[],
  threads: number,
  given: Pick<ProgramOptions & MachineOptions, 'constants' | 'spuriousFailures' | 'memory'> & CompileLimits,
): Promise<{ shares: Constants[]; warnings: Diagnostic[] }> {
  const { constants = {}, spuriousFailures, memory, timeout, maxMemory, signal } = given;
  const programs: Program[] = [];
  for (const path of paths) {
    const options = { ...contention(path, threads, memory), constants, spuriousFailures, ignoresOtherConstants: true };
    programs.push(await withMachine({ ...options, timeout, maxMemory, signal }, (machine) => machine.program));
  }
  const names = programs.map(({ constantNames }) => constantNames);
  const known = new Set(names.flatMap((own) => [...own]));
  const unknown = Object.keys(constants).find((name) => !known.has(name));
  if (unknown !== undefined) {
    const message = `-c ${unknown}: none of the locks has a constant '${unknown}'`;
    throw new InputError('usage', message, undefined, suggest(unknown, known, 'constants'));
  }
  const shares = names.map((own) => Object.fromEntries(Object.entries(constants).filter(([name]) => own.has(name))));
  return { shares, warnings: distinct(programs.flatMap(({ warnings }) => warnings)) };
}
