// Slurm's commands. They get their arguments as a list, and no shell comes between.

import { spawn } from 'node:child_process';
import { InputError } from '../../../frontend/common/diagnostic.js';
import { secondsOf } from './durations.js';

const LOOK_MS = 50;
/** These would filter what we ask for, make `sbatch` wait, or pass the limits of a job that we run in on to the tasks. */
const MISLEADING = /^(?:SQUEUE_|SCANCEL_|SBATCH_(?:WAIT|ARRAY_INX)$|SLURM_(?:MEM_PER_|CPUS_|ARRAY_|JOB_END_TIME))/;

/** What each task asks for. The cluster has its defaults for the rest. */
export interface Request {
  partition?: string;
  seconds?: number;
  cores?: number;
  bytes?: number;
}

export interface TaskState {
  /** As `scancel` takes it. */
  id: string;
  state: string;
  /** Why it is pending. */
  reason: string;
}

/** For each job's name, its tasks by their indices. */
export type Queue = Map<string, Map<number, TaskState>>;

function slurm(command: string, args: string[], signal?: AbortSignal, cwd?: string): Promise<string> {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !MISLEADING.test(name)));
  return new Promise((resolve, reject) => {
    // In a group of its own it does not get the terminal's Ctrl-C, which would stop `scancel` too.
    const child = spawn(command, args, { cwd, env, detached: true, stdio: ['ignore', 'pipe', 'pipe'] });
    const watch = setInterval(() => signal?.aborted && child.kill('SIGKILL'), LOOK_MS);
    const [output, errors] = [child.stdout, child.stderr].map((stream) => {
      const chunks: string[] = [];
      stream.setEncoding('utf8').on('data', (chunk: string) => chunks.push(chunk));
      return chunks;
    });
    child.on('error', ({ code, message }: NodeJS.ErrnoException) => {
      clearInterval(watch);
      const reason =
        code === 'ENOENT' ? `there is no '${command}' on the PATH` : `'${command}' does not start: ${message}`;
      reject(new InputError('usage', reason));
    });
    child.on('close', (status) => {
      clearInterval(watch);
      if (status === 0) return resolve(output.join(''));
      const said = (errors.join('') || output.join('')).replace(/^\w+: (?:error|fatal): /gm, '').trim();
      reject(new InputError('usage', `${command} failed: ${said.replace(/\s*\n\s*/g, '; ') || 'it gave no reason'}`));
    });
  });
}

/** The most tasks that an array may have, or 0 if the cluster has no arrays. */
export async function largestArray(signal?: AbortSignal): Promise<number> {
  await slurm('sbatch', ['--version'], signal);
  const settings = await slurm('scontrol', ['show', 'config'], signal);
  const [, size = 0] = /^MaxArraySize\s*=\s*(\d+)/m.exec(settings) ?? [];
  const [, tasks = size] = /^SchedulerParameters.*\bmax_array_tasks=(\d+)/m.exec(settings) ?? [];
  return Math.min(Number(size), Number(tasks));
}

export interface Submission {
  name: string;
  /** Undefined for a job that is no array. */
  tasks?: number;
  request: Request;
  folder: string;
  /** The script in `folder`, and its arguments. */
  command: string[];
}

/** Returns the job's number. The script redirects its own output, since `sbatch` would expand a `%` in a file's name. */
export async function submit(
  { name, tasks, request, folder, command }: Submission,
  signal?: AbortSignal,
): Promise<string> {
  const { partition, seconds, cores, bytes } = request;
  const settings = {
    'job-name': name,
    array: tasks && `0-${tasks - 1}`,
    nodes: 1,
    ntasks: 1,
    output: '/dev/null',
    error: '/dev/null',
    partition,
    time: seconds && Math.ceil(seconds / 60),
    'cpus-per-task': cores,
    mem: bytes && `${Math.ceil(bytes / 2 ** 20)}M`,
  };
  const flags = Object.entries(settings).flatMap(([flag, value]) => (value === undefined ? [] : `--${flag}=${value}`));
  const printed = await slurm('sbatch', ['--parsable', '--no-requeue', ...flags, ...command], signal, folder);
  return /^\d+/m.exec(printed)?.[0] ?? name;
}

/** Slurm lists a task for some minutes after its end, with or without accounting. */
export async function queueOf(names: string[], signal?: AbortSignal): Promise<Queue> {
  const queue: Queue = new Map(names.map((name) => [name, new Map()]));
  if (names.length === 0) return queue;
  const flags = ['--noheader', '--all', '--array', '--states=all', '--format=%j|%i|%T|%r', `--name=${names}`];
  for (const line of (await slurm('squeue', flags, signal)).split('\n')) {
    const [name, id = '', state, reason] = line.trim().split('|');
    for (const index of indicesIn(id)) queue.get(name)?.set(index, { id, state, reason });
  }
  return queue;
}

/** Tasks that ended before they started stay on one line, such as `7_[2-4,6]`. */
function indicesIn(id: string): number[] {
  const [, ranges = '0'] = /_\[?([\d,-]+)/.exec(id) ?? [];
  return ranges.split(',').flatMap((range) => {
    const [first, last = first] = range.split('-').map(Number);
    return Array.from({ length: last - first + 1 }, (_, i) => first + i);
  });
}

export const cancelJob = (name: string): Promise<string> => slurm('scancel', [`--name=${name}`]);
export const cancelTasks = (ids: string[]): Promise<string> => slurm('scancel', ids);

/** Undefined if the job has no limit. */
export async function secondsLeft(id: string): Promise<number | undefined> {
  return secondsOf((await slurm('squeue', ['--noheader', '--format=%L', `--jobs=${id}`])).trim());
}
