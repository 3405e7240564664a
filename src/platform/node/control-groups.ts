// Linux's control groups, through which a container or a batch system limits a process.

import { readFileSync } from 'node:fs';
import { posix } from 'node:path';

export function linesOf(...path: string[]): string[] {
  try {
    return readFileSync(posix.join(...path), 'utf8').split('\n');
  } catch {
    return [];
  }
}

const unescaped = (path: string): string =>
  path.replace(/\\([0-7]{3})/g, (_, octal: string) => String.fromCharCode(Number.parseInt(octal, 8)));

/** The folders of a group and of those above it, as far up as a mount shows them. */
function foldersOf(group: string, mountRoot: string, mountPoint: string): string[] {
  const names = posix.relative(mountRoot, group).split('/').filter(Boolean);
  if (names[0] === '..') return [];
  return [mountPoint, ...names.map((_, i) => posix.join(mountPoint, ...names.slice(0, i + 1)))];
}

export interface Group {
  folder: string;
  /** Of version 2. */
  isUnified: boolean;
}

/** All whose limits on one resource bind a process. `proc` is its folder under /proc. */
export function groupsOf(controller: 'cpu' | 'memory', proc: string): Group[] {
  const memberships = linesOf(proc, 'cgroup').map((line) => /^\d+:([^:]*):(.+)/.exec(line));
  const controls = (names: string): boolean => names.split(',').includes(controller);
  return linesOf(proc, 'mountinfo').flatMap((line) => {
    const [, root, point, type, options] = /^\S+ \S+ \S+ (\S+) (\S+) .* - (cgroup2?) \S+ (\S+)/.exec(line) ?? [];
    const isUnified = type === 'cgroup2';
    if (!type || !(isUnified || controls(options))) return [];
    const group = memberships.find((match) => match && (isUnified ? match[1] === '' : controls(match[1])))?.[2];
    return group ? foldersOf(group, unescaped(root), unescaped(point)).map((folder) => ({ folder, isUnified })) : [];
  });
}
