// The settings of the page, as options of the library.

import { MAX_THREADS } from '../../../isa/limits.js';
import type { CheckOptions } from '../../checks/check.js';
import { InputError } from '../../frontend/common/diagnostic.js';
import type { Work } from '../work.js';

function refuse(field: string, text: string, hint: string): never {
  throw new InputError('usage', `cannot read '${text.trim()}' under ${field}`, undefined, hint);
}

/** A value may have commas and spaces, so only the next `NAME=` ends it. */
function assignments(field: string, text: string, sample: string): Record<string, string> | undefined {
  if (text.trim() === '') return undefined;
  const pairs = text.trim().split(/[,\s]+(?=\w+\s*=(?!=))/);
  return Object.fromEntries(
    pairs.map((pair) => /^(\w+)\s*=\s*(.+)$/.exec(pair)?.slice(1) ?? refuse(field, pair, `Write it as ${sample}.`)),
  );
}

/** The library refuses what is no number. */
export const numberIn = (text: string): number | undefined => (text.trim() === '' ? undefined : Number(text));

export function threadCounts({ threads }: Work): number[] {
  return threads.split(',').flatMap((part) => {
    const [, first, last = first] = /^\s*(\d+)(?:\s*(?:\.\.|-)\s*(\d+))?\s*$/.exec(part) ?? [];
    const length = Number(last) - Number(first) + 1;
    if (!(length >= 1 && length <= MAX_THREADS))
      refuse('Threads', threads, 'Write a range such as 2..6, or a list such as 2,4,8.');
    return Array.from({ length }, (_, i) => Number(first) + i);
  });
}

export const programOptions = (work: Work): Pick<CheckOptions, 'constants' | 'modules'> => ({
  constants: assignments('Constants', work.constants, 'N=3, FENCED=True'),
  modules: assignments('Modules', work.modules, 'synch=ticket'),
});

export const machineOptions = ({ memory, buffer }: Work): Pick<CheckOptions, 'memory' | 'bufferSize'> => ({
  memory,
  bufferSize: numberIn(buffer),
});

export const starvationOf = ({ starvation }: Work): string | undefined => starvation.trim() || undefined;
