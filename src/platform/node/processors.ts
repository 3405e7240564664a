// How many processors this process may keep busy. Node 20 counts those that it may run on, and overlooks
// the quota that a container sets through Linux's control groups.

import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { posix } from 'node:path';

function linesOf(...path: string[]): string[] {
  try {
    return readFileSync(posix.join(...path), 'utf8').split('\n');
  } catch {
    return [];
  }
}

/** In processors. No quota is written as `max` in version 2, and as -1 in version 1. */
function quotaOf(group: string, isUnified: boolean): number {
  const [quota, period] = isUnified
    ? (linesOf(group, 'cpu.max')[0] ?? '').split(' ')
    : ['cpu.cfs_quota_us', 'cpu.cfs_period_us'].map((file) => linesOf(group, file)[0]);
  const share = Number(quota) / Number(period);
  return share > 0 ? share : Number.POSITIVE_INFINITY;
}

const unescaped = (path: string): string =>
  path.replace(/\\([0-7]{3})/g, (_, octal: string) => String.fromCharCode(Number.parseInt(octal, 8)));

/** The folders of a group and of those above it, as far up as a mount shows them. */
function foldersOf(group: string, mountRoot: string, mountPoint: string): string[] {
  const names = posix.relative(mountRoot, group).split('/').filter(Boolean);
  if (names[0] === '..') return [];
  return [mountPoint, ...names.map((_, i) => posix.join(mountPoint, ...names.slice(0, i + 1)))];
}

/** The tightest quota on a process, in processors. `proc` is its folder under /proc. */
export function cpuQuota(proc = '/proc/self'): number {
  const memberships = linesOf(proc, 'cgroup').map((line) => /^\d+:([^:]*):(.+)/.exec(line));
  const hasCpu = (names: string): boolean => names.split(',').includes('cpu');
  const quotas = linesOf(proc, 'mountinfo').flatMap((line) => {
    const [, root, point, type, options] = /^\S+ \S+ \S+ (\S+) (\S+) .* - (cgroup2?) \S+ (\S+)/.exec(line) ?? [];
    const isUnified = type === 'cgroup2';
    if (!type || !(isUnified || hasCpu(options))) return [];
    const group = memberships.find((match) => match && (isUnified ? match[1] === '' : hasCpu(match[1])))?.[2];
    const folders = group ? foldersOf(group, unescaped(root), unescaped(point)) : [];
    return folders.map((folder) => quotaOf(folder, isUnified));
  });
  return Math.min(...quotas);
}

export const usableProcessors = (): number => Math.min(availableParallelism(), Math.ceil(cpuQuota()));
