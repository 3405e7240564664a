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
  unified: { limit: 'memory.max', usage: 'memory.current', caches: /^(?:in)?active_file (\d+)/ },
  split: { limit: 'memory.limit_in_bytes', usage: 'memory.usage_in_bytes', caches: /^total_(?:in)?active_file (\d+)/ },
};

function spareIn({ folder, isUnified }: Group): number {
  const { limit, usage, caches } = FILES[isUnified ? 'unified' : 'split'];
  const most = Number(linesOf(folder, limit)[0] || Number.NaN);
  if (!(most < totalmem())) return Number.POSITIVE_INFINITY;
  const cached = linesOf(folder, 'memory.stat').reduce((sum, line) => sum + Number(caches.exec(line)?.[1] ?? 0), 0);
  return most - Number(linesOf(folder, usage)[0] ?? 0) + cached - marginOf(most);
}

export const spareInGroups = (groups: Group[]): number => Math.min(...groups.map(spareIn));

let ownGroups: Group[] | undefined;

/** Node sees the limit of the innermost group alone, and Slurm sets that of an outer one. */
function limitingGroups(): Group[] {
  ownGroups ??= groupsOf('memory', '/proc/self').filter((group) => Number.isFinite(spareIn(group)));
  return ownGroups;
}

export function spareMemory(): number {
  if (!COUNTS_CACHES) return totalmem() * SHARE_ELSEWHERE - process.memoryUsage.rss();
  return Math.min(freemem() - marginOf(totalmem()), spareInGroups(limitingGroups()));
}
