// What the state of a task means for the cells that it has left without a result.

import type { Cause } from '../../../checks/sweeps/cell.js';
import type { TaskState } from './client.js';

const ENDINGS: Record<string, [Cause['reason'], string]> = {
  COMPLETED: ['worker', 'ended, and its result never reached the shared folder'],
  FAILED: ['worker', 'failed'],
  CANCELLED: ['worker', 'was cancelled'],
  PREEMPTED: ['worker', 'was pre-empted'],
  NODE_FAIL: ['worker', 'lost its node'],
  BOOT_FAIL: ['worker', 'got a node that did not start'],
  SPECIAL_EXIT: ['worker', 'failed, and is held'],
  TIMEOUT: ['time', 'ran out of time'],
  DEADLINE: ['time', 'missed its deadline'],
  OUT_OF_MEMORY: ['memory', 'ran out of memory'],
};

export const isActive = ({ state }: TaskState): boolean => !Object.hasOwn(ENDINGS, state);

/** `log` is what the task printed, if it got as far as the folder. */
export function causeOf(task: TaskState | undefined, log: string | undefined): Cause {
  const lines = log?.split('\n').filter((line) => line.trim()) ?? ['is the folder of results shared with the nodes?'];
  const said = lines.find((line) => /error/i.test(line)) ?? lines.at(-1);
  const detail = said && (!task || task.state === 'FAILED') ? `: ${said.replace(/^error: /, '')}` : '';
  if (!task)
    return { reason: 'worker', message: `its task is gone from the queue of Slurm, and left no result${detail}` };
  const [reason, what] = ENDINGS[task.state];
  return { reason, message: `Slurm task ${task.id} ${what}${detail}` };
}
