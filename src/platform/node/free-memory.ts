// How much more memory this process can touch before the system ends it, or some other.

import { freemem, totalmem } from 'node:os';
import { type Group, groupsOf, linesOf } from './control-groups.js';

const MIB = 2 ** 20;
/** Elsewhere, free memory leaves out the caches that the system would give up, and so says little. */
const COUNTS_CACHES = ['linux', 'win32'].includes(process.platform);
const SHARE_ELSEWHERE = 0.75;

/** For the JavaScript heap, the system's tables, and what the workers touch between two looks. */
const marginOf = (total: number): number => Math.min(Math.max(total / 32, 48 * MIB), 4096 * MIB);

const FILES = {
  // Above `memory.high` a process is not ended, but slowed almost to a halt.
  unified: { limits: ['memory.max', 'memory.high'], usage: 'memory.current', caches: /^(?:in)?active_file (\d+)/ },
  split: {
    limits: ['memory.limit_in_bytes'],
    usage: 'memory.usage_in_bytes',
    caches: /^total_(?:in)?active_file (\d+)/,
  },
};
/** Version 1 tells the tightest limit on the way up, even that of a group which a container does not show. */
const INHERITED_LIMIT = /^hierarchical_memory_limit (\d+)/;

function spareIn({ folder, isUnified }: Group): number {
  const { limits, usage, caches } = FILES[isUnified ? 'unified' : 'split'];
  const statistics = linesOf(folder, 'memory.stat');
  const figures = (pattern: RegExp): number[] =>
    statistics.flatMap((line) => pattern.exec(line)?.[1] ?? []).map(Number);
  const own = limits.map((file) => Number(linesOf(folder, file)[0] || Number.NaN));
  const most = Math.min(...[...own, ...figures(INHERITED_LIMIT)].filter((limit) => limit < totalmem()));
  if (!Number.isFinite(most)) return most;
  const cached = figures(caches).reduce((sum, bytes) => sum + bytes, 0);
  return most - Number(linesOf(folder, usage)[0] ?? 0) + cached - marginOf(most);
}

export const spareInGroups = (groups: Group[]): number => Math.min(...groups.map(spareIn));

let ownGroups: Group[] | undefined;

/** Node sees the limit of the innermost group alone, and Slurm sets that of an outer one. */
export function spareInOwnGroups(): number {
  ownGroups ??= groupsOf('memory', '/proc/self').filter((group) => Number.isFinite(spareIn(group)));
  return spareInGroups(ownGroups);
}

export function spareMemory(): number {
  if (!COUNTS_CACHES) return totalmem() * SHARE_ELSEWHERE - process.memoryUsage.rss();
  return Math.min(freemem() - marginOf(totalmem()), spareInOwnGroups());
}
