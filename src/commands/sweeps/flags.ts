import { type Command, InvalidArgumentError, Option } from 'commander';
import { requireWhole } from '../../checks/options.js';
import { MAX_WORKERS } from '../../engine/search/crew.js';
import { InputError } from '../../frontend/common/diagnostic.js';
import { number, size } from '../flags.js';
import { secondsOf } from './slurm/durations.js';

export const DEFAULT_RESULTS = '.interlock-results';
/** Node and the checker take most of this before any search. */
const LEAST_JOB_BYTES = 128 * 2 ** 20;

export interface SweepFlags {
  results?: string;
  cluster?: 'slurm';
  partition?: string;
  /** Seconds. */
  jobTime?: number;
  jobCores?: number;
  /** Bytes. */
  jobMemory?: number;
  workers?: number;
}

function duration(text: string): number {
  const seconds = secondsOf(text);
  if (!seconds) throw new InvalidArgumentError('Write minutes, H:MM:SS or DAYS-HOURS, as for sbatch.');
  return seconds;
}

export function addSweepFlags(command: Command, cell: string): Command {
  return command
    .option('--results <folder>', `save each ${cell} there as it ends, and reuse those that are saved`)
    .addOption(new Option('--cluster <kind>', `run the ${cell}s as jobs, over a shared folder`).choices(['slurm']))
    .option('--partition <name>', "the cluster's partition")
    .option('--job-time <time>', "each task's limit, in minutes or as H:MM:SS", duration)
    .option('--job-cores <count>', "each task's cores (default: --workers, or else the cluster's)", number)
    .option('--job-memory <size>', "each task's memory, such as 8G", size);
}

export function validateSweepFlags({ cluster, partition, jobTime, jobCores, jobMemory }: SweepFlags): void {
  const forJobs = {
    '--partition': partition,
    '--job-time': jobTime,
    '--job-cores': jobCores,
    '--job-memory': jobMemory,
  };
  const [flag] = Object.entries(forJobs).find(([, value]) => value !== undefined) ?? [];
  if (flag && !cluster) throw new InputError('usage', `${flag} needs --cluster slurm`);
  requireWhole("the number of a task's cores", jobCores, 1, MAX_WORKERS);
  if (jobMemory !== undefined && jobMemory < LEAST_JOB_BYTES)
    throw new InputError('usage', `a task's memory must be ${LEAST_JOB_BYTES / 2 ** 20}M or more`);
}

export const keepsResults = ({ results, cluster }: SweepFlags): boolean =>
  results !== undefined || cluster !== undefined;
