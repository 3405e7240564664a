// A job as a command knows it: its folder, and how Slurm is asked about it.

import { type Address, clusterFlags, isOneCluster, type Slurm, type TaskState } from './client.js';
import { asFailure } from './failures.js';
import type { JobFolder } from './job-folder.js';
import { warn } from './patience.js';

export interface Job {
  folder: JobFolder;
  address: Address;
  /** Only as Slurm has told it to this command, since numbers are used again. */
  id?: string;
}

export const jobNumberOf = ({ id }: TaskState): string => id.replace(/\D.*/, '');

export const titleOf = ({ id, folder, address }: Job): string =>
  `Slurm job ${id ?? folder.name}${address.clusters && isOneCluster(address) ? ` on ${address.clusters}` : ''}`;

/** The jobs that one command of Slurm can reach, under a key for their address. */
export function byAddress<T extends Job>(jobs: Iterable<T>): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const job of jobs) {
    const key = `${job.address.user}@${job.address.clusters ?? ''}`;
    groups.set(key, [...(groups.get(key) ?? []), job]);
  }
  return groups;
}

export const namesOf = (jobs: Job[]): string[] => jobs.map(({ folder }) => folder.name);

/** For a job that has nothing in the queue. The last command to leave removes its folder. */
export function leave({ folder }: Job): void {
  folder.unmark();
  if (!folder.isAwaitedByOthers()) folder.remove();
}

/** Stops waiting for jobs. The last command to do so cancels what is left of them. */
export async function release(slurm: Slurm, jobs: Iterable<Job>): Promise<void> {
  async function cancel(some: Job[], which: { ids?: string[]; name?: string }): Promise<void> {
    const [{ address }] = some;
    const failure = await slurm.cancel(address, which).catch(asFailure);
    const words = ['scancel', ...clusterFlags(address.clusters), ...(which.ids ?? [`--name=${which.name}`])];
    if (failure) warn(failure.message, `'${words.join(' ')}' cancels what is left.`);
    else for (const { folder } of some) folder.remove();
  }

  for (const group of byAddress(jobs).values()) {
    for (const { folder } of group) folder.unmark();
    const left = group.filter(({ folder }) => !folder.isAwaitedByOthers());
    const numbered = left.filter(({ id, address }) => id && isOneCluster(address));
    if (numbered.length > 0) await cancel(numbered, { ids: numbered.flatMap(({ id }) => id ?? []) });
    for (const job of left) if (!numbered.includes(job)) await cancel([job], { name: job.folder.name });
  }
}
