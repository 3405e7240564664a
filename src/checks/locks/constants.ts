// Shares out the constants of a comparison among its locks.

import type { ProgramOptions } from '../../compiler/compile.js';
import { type Diagnostic, distinct, InputError, suggest } from '../../frontend/common/diagnostic.js';
import { withMachine } from '../run.js';
import { contention } from './contention.js';

export type Constants = NonNullable<ProgramOptions['constants']>;

/**
 * For each lock, those of the constants that it has. This compiles every lock, so a fault in a later one does not wait
 * for the searches before it, and it yields their warnings too.
 */
export async function shareConstants(
  paths: string[],
  threads: number,
  { constants = {}, spuriousFailures }: Pick<ProgramOptions, 'constants' | 'spuriousFailures'>,
): Promise<{ shares: Constants[]; warnings: Diagnostic[] }> {
  const warnings: Diagnostic[] = [];
  const names: Set<string>[] = [];
  for (const path of paths) {
    const options = { ...contention(path, threads), constants, spuriousFailures, ignoresOtherConstants: true };
    const program = await withMachine(options, (machine) => machine.program);
    names.push(program.constantNames);
    warnings.push(...program.warnings);
  }
  const known = new Set(names.flatMap((own) => [...own]));
  const unknown = Object.keys(constants).find((name) => !known.has(name));
  if (unknown !== undefined) {
    const message = `-c ${unknown}: none of the locks has a constant '${unknown}'`;
    throw new InputError('usage', message, undefined, suggest(unknown, known, 'constants'));
  }
  const shares = names.map((own) => Object.fromEntries(Object.entries(constants).filter(([name]) => own.has(name))));
  return { shares, warnings: distinct(warnings) };
}
