// What Slurm has given a task, less what the task needs besides its searches.

import type { Resources } from '../../../checks/sweeps/cell.js';
import { MIN_MEMORY } from '../../../engine/core/memory.js';
import { MAX_WORKERS } from '../../../engine/search/crew.js';
import { Slurm } from './client.js';
import type { Environment } from './shell.js';

const MIB = 2 ** 20;
/** For Node, the compiler and a trace, and for each worker's thread. */
const HOST_BYTES = 96 * MIB;
const WORKER_BYTES = 16 * MIB;
/** A search that stops needs some seconds for a trace or for advice, and longer the larger it is. */
const MARGIN = { least: 8, share: 0.05, most: 120 };
/** A task that has taken longer to start may have been suspended, which puts off its end. */
const START_SECONDS = 10;

const positive = (text?: string): number | undefined => (Number(text) > 0 ? Number(text) : undefined);

/** The user's own limits hold where they are lower, and so does `spare`, which the control groups leave. */
export function resourcesWithin(env: Environment, wanted: Resources, spare = Number.POSITIVE_INFINITY): Resources {
  const onNode = positive(env.SLURM_CPUS_ON_NODE);
  const cores = positive(env.SLURM_CPUS_PER_TASK) ?? onNode ?? 1;
  const megabytes = positive(env.SLURM_MEM_PER_NODE) ?? (positive(env.SLURM_MEM_PER_CPU) ?? 0) * (onNode ?? cores);
  const workers = Math.min(cores, wanted.workers ?? MAX_WORKERS);
  // JSON has turned an infinite limit into null.
  const [timeout, maxMemory] = [wanted.timeout ?? undefined, wanted.maxMemory ?? undefined];
  if (megabytes === 0) return { workers, timeout, maxMemory };
  const free = Math.min(megabytes * MIB - HOST_BYTES, spare);
  // The workers' threads may take up to half of it.
  const fitting = Math.max(1, Math.min(workers, Math.floor(free / 2 / WORKER_BYTES)));
  const forSearch = Math.max(MIN_MEMORY, free - fitting * WORKER_BYTES);
  return { workers: fitting, timeout, maxMemory: Math.min(forSearch, maxMemory ?? forSearch) };
}

/**
 * How long the task may search from now. Slurm is asked only if its variables do not tell, as before 23.02, or may be
 * out of date. If it does not answer, they or `requested` serve.
 */
export async function secondsToSearch(env: Environment, requested?: number, slurm = new Slurm()): Promise<number> {
  const now = Date.now() / 1000;
  const [start = now, end] = [env.SLURM_JOB_START_TIME, env.SLURM_JOB_END_TIME].map(positive);
  const id = env.SLURM_ARRAY_JOB_ID ? `${env.SLURM_ARRAY_JOB_ID}_${env.SLURM_ARRAY_TASK_ID}` : `${env.SLURM_JOB_ID}`;
  const told = end && end > now ? end - now : undefined;
  const isFresh = told !== undefined && now - start < START_SECONDS;
  const left = isFresh ? told : await slurm.secondsLeft(id).catch(() => told ?? requested);
  if (left === undefined) return Number.POSITIVE_INFINITY;
  return left - Math.min(Math.max(left * MARGIN.share, MARGIN.least), MARGIN.most);
}
