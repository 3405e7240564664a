// The jobs that earlier commands have left in a folder of results.

import { counted } from '../../../frontend/common/numbers.js';
import { printAside } from '../../output/console.js';
import { type Address, isOneCluster, type Settings, type Slurm, type TaskState } from './client.js';
import { isActive } from './endings.js';
import { asFailure, SlurmError } from './failures.js';
import { byAddress, type Job, jobNumberOf, namesOf, release, titleOf } from './job.js';
import { JobFolder, type Plan } from './job-folder.js';
import type { Ledger } from './ledger.js';
import { patiently, warn } from './patience.js';
import type { Order } from './submitter.js';
import type { Watch } from './watch.js';

interface FoundJob extends Job {
  plan: Plan;
  /** Whether no command waits for it. */
  isLeft: boolean;
  /** Whether it is of an earlier try at this sweep. */
  isOurs: boolean;
}

/** A job with no record of its address is looked for where a new one would go. */
function addressOf(folder: JobFolder, destination: Address, { name }: Settings): Address {
  const recorded = folder.address();
  if (!recorded) return { ...destination, user: folder.owner() ?? destination.user };
  const { user, clusters, home } = recorded;
  return { user, clusters: clusters ?? (home === name ? undefined : home) };
}

/**
 * A task that is still queued serves us if it has one of our cells and the same resources. The others are cancelled if
 * nobody waits for them and they are of an earlier try at this sweep. Another sweep's jobs run on.
 */
export async function takeUp(slurm: Slurm, ledger: Ledger, watch: Watch, order: Order): Promise<void> {
  const { command, resources } = order.heading;

  async function consider(job: FoundJob, active: [number, TaskState][]): Promise<void> {
    const { folder, address, plan, isLeft, isOurs } = job;
    const useful = active.filter(
      ([task]) => plan.resources === resources && plan.tasks[task]?.some((key) => ledger.isUnassigned(key)),
    );
    if (active.length > 0) job.id = jobNumberOf(active[0][1]);
    if (useful.length > 0 && folder.markAwaited()) {
      watch.follow(
        job,
        useful.map(([, state]) => state),
      );
      ledger.assign(
        job,
        useful.map(([task]) => [task, plan.tasks[task]]),
      );
      printAside([`Took up ${counted(useful.length, 'task')} of ${titleOf(job)}.`]);
      const ids = active.filter((task) => !useful.includes(task)).map(([, { id }]) => id);
      const name = isOneCluster(address) ? undefined : folder.name;
      // One of them may have ended meanwhile.
      if (isLeft && ids.length > 0) await slurm.cancel(address, { ids, name }).catch(asFailure);
    } else if (isLeft && active.length === 0) folder.remove();
    else if (isLeft && isOurs) await release(slurm, [job]);
  }

  // A job that is being submitted is not in the queue yet, so its command is looked for first.
  const found = JobFolder.allIn(order.folder.path).flatMap((folder): FoundJob[] => {
    const plan = folder.plan();
    if (!plan) return [];
    const isOurs = plan.command === command || plan.tasks.flat().some((key) => ledger.wants(key));
    const address = addressOf(folder, slurm.destination, order.settings);
    return [{ folder, address, plan, isOurs, isLeft: !folder.isAwaitedByOthers() }];
  });
  for (const jobs of byAddress(found).values()) {
    const matters = jobs.some(({ isOurs }) => isOurs);
    const ask = () => slurm.queueOf(jobs[0].address, namesOf(jobs));
    const queue = await (matters ? patiently(ask, slurm.shell, slurm.signal) : ask()).catch(asFailure);
    if (slurm.signal?.aborted) return;
    if (queue instanceof SlurmError) {
      if (matters)
        warn(queue.message, 'Earlier jobs of this sweep may still be there. Their cells are submitted again.');
      continue;
    }
    for (const job of jobs) {
      const tasks = [...(queue.get(job.folder.name) ?? [])];
      await consider(
        job,
        tasks.filter(([, state]) => isActive(state)),
      );
    }
  }
}
