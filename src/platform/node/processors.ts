// How many processors this process may keep busy. Node 20 counts those that it may run on, and overlooks a container's quota.

import { availableParallelism } from 'node:os';
import { type Group, groupsOf, linesOf } from './control-groups.js';

/** In processors. No quota is written as `max` in version 2, and as -1 in version 1. */
function quotaOf({ folder, isUnified }: Group): number {
  const [quota, period] = isUnified
    ? (linesOf(folder, 'cpu.max')[0] ?? '').split(' ')
    : ['cpu.cfs_quota_us', 'cpu.cfs_period_us'].map((file) => linesOf(folder, file)[0]);
  const share = Number(quota) / Number(period);
  return share > 0 ? share : Number.POSITIVE_INFINITY;
}

/** The tightest quota on a process, in processors. `proc` is its folder under /proc. */
export const cpuQuota = (proc = '/proc/self'): number => Math.min(...groupsOf('cpu', proc).map(quotaOf));

export const usableProcessors = (): number => Math.min(availableParallelism(), Math.ceil(cpuQuota()));
