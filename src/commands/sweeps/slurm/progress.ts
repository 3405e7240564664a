import { count, counted } from '../../../frontend/common/numbers.js';
import type { TaskState } from './client.js';
import { isRunning, isSuspended, reasonToWait } from './reasons.js';

/** The part of the line of progress that is about tasks. `backlog` counts those that are still to submit. */
export function describeTasks(active: TaskState[], backlog: number): string {
  const suspended = active.filter(isSuspended).length;
  const pending = active.filter((task) => !isRunning(task) && !isSuspended(task));
  const reason = pending.map(reasonToWait).find((text) => text !== 'None');
  return [
    `${counted(active.length - suspended - pending.length, 'task')} running`,
    ...(suspended > 0 ? [`${count(suspended)} suspended`] : []),
    `${count(pending.length)} pending${reason ? ` (${reason})` : ''}`,
    ...(backlog > 0 ? [`${count(backlog)} to submit`] : []),
  ].join(', ');
}
