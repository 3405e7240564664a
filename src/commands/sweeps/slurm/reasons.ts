// Tells the user why tasks do not run. Only the reasons that are known to pass by themselves get no word.

import { printAside } from '../../output/console.js';
import type { TaskState } from './client.js';
import { warn } from './patience.js';

/** A task's turn in the queue, and the steps of its start. */
const ORDINARY =
  /^(?:None|Priority|Resources|Prolog|Cleaning|SchedDefer|JobArrayTaskLimit|BurstBufferStageIn|FedJobLock|)$/;

/** These pass when other jobs end or a time comes, unless one task alone asks for more than there is. */
const PASSING = [
  /^(?:Assoc|QOS)Grp(?!\w*(?<!Run)Minutes|Wall)/,
  /^(?:QOS)?Max\w+Per(?:User|Account)/,
  /^(?:AssocMaxJobsLimit|AssocMaxSubmitJobLimit|(?:Association|QOS)(?:Job|Resource)Limit)$/,
  /^(?:BeginTime|Dependency|Licenses|Reservation|BurstBufferResources|MaxPoweredUpNodes|MpiPortsBusy|NvidiaImexChannels)$/,
  /^(?:Nodes required for job are DOWN|ReqNodeNotAvail, May be reserved)/,
];

/** What the user can do about the others. The first that matches holds. */
const ADVICE: [RegExp, string][] = [
  [/[Hh]eld|Hold|HOLD/, "'scontrol release' ends a hold of your own, and an administrator ends any other."],
  [/Grp/, 'The allowance of the account or the QOS is used up.'],
  [/TimeLimit|WallDuration|MinutesPerJob|DeadLine/, 'Try a shorter --job-time.'],
  [/Per(?:Job|Node|Limit)|^QOSMin/, 'Try other values of --job-cores and --job-memory.'],
  [/account|QOS|not permitted|not in group/i, 'Try another --partition, SBATCH_ACCOUNT or SBATCH_QOS.'],
  [/^Partition|Constraints|NodeDown|NodeNotAvail/, 'Try another --partition, or a smaller or shorter request.'],
];

const UNDER_WAY = /^(?:RUNNING|CONFIGURING|COMPLETING|STAGE_OUT|SIGNALING|RESIZING)$/;
const SUSPENDED = /^(?:SUSPENDED|STOPPED)$/;

export const isRunning = ({ state }: TaskState): boolean => UNDER_WAY.test(state);
export const isSuspended = ({ state }: TaskState): boolean => SUSPENDED.test(state);

/** A state such as REQUEUE_HOLD is its own reason. */
export const reasonToWait = ({ state, reason }: TaskState): string => (state === 'PENDING' ? reason : state);

export class Reasons {
  private readonly told = new Set<string>();

  /** `active` has all the tasks that a sweep waits for. */
  tell(active: TaskState[]): void {
    const isMoving = active.some(isRunning);
    for (const task of active) {
      const reason = reasonToWait(task);
      // What follows a colon is a list of nodes, which keeps changing.
      const [kind] = reason.split(':');
      if (isRunning(task) || ORDINARY.test(reason) || this.told.has(kind)) continue;
      if (isSuspended(task)) printAside(['Slurm has suspended tasks. They go on when it resumes them.']);
      else if (!PASSING.some((pattern) => pattern.test(reason))) {
        const advice = ADVICE.find(([pattern]) => pattern.test(reason))?.[1] ?? "'man squeue' explains the reasons.";
        warn(
          `Slurm holds tasks back, for the reason ${reason}`,
          `They may never start. ${advice} Ctrl-C cancels them.`,
        );
      } else if (isMoving) continue;
      else printAside([`Tasks wait for the reason ${reason}. That usually passes, unless one task asks for too much.`]);
      this.told.add(kind);
    }
  }
}
