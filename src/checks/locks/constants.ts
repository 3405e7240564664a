// Shares out the constants of a comparison among its locks.

import type { ProgramOptions } from '../../compiler/compile.js';
import { InputError, suggest } from '../../frontend/common/diagnostic.js';
import { withMachine } from '../run.js';
import { contention } from './contention.js';

export type Constants = NonNullable<ProgramOptions['constants']>;

/**
 * For each lock, those of the constants that it has. This compiles every lock, so a fault in a later one does not wait
 * for the searches before it.
 */
export async function shareConstants(
  paths: string[],
  threads: number,
  { constants = {}, spuriousFailures }: Pick<ProgramOptions, 'constants' | 'spuriousFailures'>,
): Promise<Constants[]> {
  const names: Set<string>[] = [];
  for (const path of paths) {
    const options = { ...contention(path, threads), constants, spuriousFailures, ignoresOtherConstants: true };
    names.push(await withMachine(options, ({ program }) => program.constantNames));
  }
  const known = new Set(names.flatMap((own) => [...own]));
  const unknown = Object.keys(constants).find((name) => !known.has(name));
  if (unknown !== undefined) {
    const message = `-c ${unknown}: none of the locks has a constant '${unknown}'`;
    throw new InputError('usage', message, undefined, suggest(unknown, known, 'constants'));
  }
  return names.map((own) => Object.fromEntries(Object.entries(constants).filter(([name]) => own.has(name))));
}
