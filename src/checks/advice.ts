// What to tell someone whose search was cut short.

import { Halt, Tally } from '../../isa/protocol.js';
import { Halted } from '../engine/core/instance.js';
import { count } from '../frontend/common/numbers.js';
import type { Issue } from '../trace/trace.js';
import { type Quantity, surveyGrowth } from './growth.js';
import type { CutReason, CutShort } from './result.js';
import type { Run } from './run.js';

const MAX_NAMED = 3;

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

function variableName({ inspector }: Run, { name, method }: Pick<Quantity, 'name' | 'method'>): string {
  if (!method) return `'${name}'`;
  const { file, line } = inspector.lineAt(method.start);
  return `'${name}' in ${method.name} (${file}:${line})`;
}

function describeGrowth(run: Run, quantity: Quantity): string {
  const { measure, method, least, most } = quantity;
  const name = variableName(run, quantity);
  switch (measure) {
    case 'value':
      return `${name} was still reaching new values, from ${count(least)} to ${count(most)} so far.`;
    case 'size':
      return `${name} was still growing, to a length of ${count(most)} so far.`;
    case 'nesting':
      return `${name} was still growing, to ${count(most)} levels of nesting so far.`;
    case 'calls':
      return `The calls under ${method?.name} were still getting deeper, to ${count(most)} so far.`;
    case 'threads':
      return `The number of threads was still growing, to ${count(most)} so far.`;
  }
}

function sourcesOfStates(run: Run): string[] {
  const { growing, varied } = surveyGrowth(run);
  if (growing.length > 0)
    return [
      ...growing.slice(0, MAX_NAMED).map((quantity) => describeGrowth(run, quantity)),
      'What can grow for ever makes the states endless: bound it, or let it wrap.',
    ];
  return varied && varied.values > 2
    ? [
        `No variable was seen to keep growing. ${variableName(run, varied)} takes the most values, ${count(varied.values)} or more.`,
      ]
    : ['No variable takes many values: the states come from the number of threads and of their steps.'];
}

/** Even unpacking a state may need memory that is not there. */
function unlessHalted(advise: () => string[]): string[] {
  try {
    return advise();
  } catch (error) {
    if (error instanceof Halted) return [];
    throw error;
  }
}

/** The issue of a failure that has no trace, with what is known of it. */
export function untracedIssue(reason: CutReason, known?: Issue): Issue {
  const excuse = `${MESSAGES[reason]} before its trace was built`;
  return known
    ? { ...known, hint: `The failure is certain, but ${excuse}.` }
    : { message: `the failure is certain, but ${excuse}` };
}

/** For the limits that more memory would not lift. */
function memoryAdvice({ machine: { core } }: Run): string[] {
  if (core.wasm.tally(Tally.OutgrewNumbers) > 0)
    return [
      'A graph for liveness, termination or outputs has at most 2^30 states and 2^31 edges, however much memory is free.',
    ];
  switch (core.allowance.limitMet) {
    case 'values':
      return [
        "States can fill all the memory, but the program's different values and threads' stacks must fit in 4 GiB, and do not.",
      ];
    case 'address space':
      return ["There is more memory, but the system refuses the address space for it: raise or lift 'ulimit -v'."];
    default:
      return [];
  }
}

export function cutShort(run: Run, reason: CutReason): CutShort {
  const advice = reason === 'memory' ? memoryAdvice(run) : [];
  if (reason === 'worker') advice.push('Run again, with fewer workers if memory is short.');
  if (reason !== 'limit') {
    advice.push(...unlessHalted(() => sourcesOfStates(run)));
    advice.push(
      run.machine.isReduced
        ? 'The search is reduced already; try smaller constants or fewer threads.'
        : '--reduce would give the same verdict from fewer states.',
    );
  }
  return { reason, message: MESSAGES[reason], advice };
}
