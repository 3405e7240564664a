// What to tell someone whose search was cut short.

import { Halt } from '../../isa/protocol.js';
import { count } from '../frontend/common/numbers.js';
import type { Issue } from '../trace/trace.js';
import type { CutReason, CutShort } from './result.js';
import type { Run } from './run.js';

const SAMPLED_WORLDS = 50_000;

const MESSAGES: Record<CutReason, string> = {
  states: 'the search reached its limit on states',
  memory: 'the search ran out of memory',
  time: 'the search ran out of time',
  interrupted: 'the search was interrupted',
  worker: 'a worker died',
  limit: 'the program outgrew a limit of the machine',
};

export const REASONS: Record<Exclude<Halt, Halt.Running>, CutReason> = {
  [Halt.Memory]: 'memory',
  [Halt.Time]: 'time',
  [Halt.Interrupted]: 'interrupted',
  [Halt.WorkerDied]: 'worker',
};

function mostVariedVariable({ machine }: Run): string {
  const { core, program } = machine;
  const seen = program.globals.map(() => new Set<number>());
  const worlds = core.wasm.worldCount();
  const stride = Math.ceil((worlds * Math.max(1, program.globals.length / 16)) / SAMPLED_WORLDS);
  for (let world = 1; world < worlds; world += stride) {
    for (const [variable, value] of core.values.cells(world).entries()) if (value) seen[variable].add(value);
  }
  const most = seen.reduce((largest, values) => Math.max(largest, values.size), 0);
  if (most <= 2)
    return 'No shared variable takes many values: the states come from the number of threads, or from their own variables.';
  const { name } = program.globals[seen.findIndex((values) => values.size === most)];
  return `'${name}' takes the most values, ${count(most)} or more. If it can grow for ever, bound it or let it wrap.`;
}

/** The issue of a failure that has no trace, with what is known of it. */
export function untracedIssue(reason: CutReason, known?: Issue): Issue {
  const excuse = `${MESSAGES[reason]} before its trace was built`;
  return known
    ? { ...known, hint: `The failure is certain, but ${excuse}.` }
    : { message: `the failure is certain, but ${excuse}` };
}

export function cutShort(run: Run, reason: CutReason): CutShort {
  const advice: string[] = [];
  if (reason === 'worker') advice.push('Run again, with fewer workers if memory is short.');
  if (reason !== 'limit') {
    advice.push(mostVariedVariable(run));
    advice.push(
      run.machine.isReduced
        ? '--reduce is on already; try smaller constants or fewer threads.'
        : '--reduce would give the same verdict from fewer states.',
    );
  }
  return { reason, message: MESSAGES[reason], advice };
}
