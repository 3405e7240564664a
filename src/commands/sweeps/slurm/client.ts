// What we ask of Slurm's commands, and what their answers mean.

import { secondsOf } from './durations.js';
import { asFailure, SlurmError } from './failures.js';
import { type Shell, systemShell } from './shell.js';

/** These would filter what we ask for, make `sbatch` wait, or pass the limits of a job that we run in on to the tasks. */
const MISLEADING =
  /^(?:SQUEUE_|SCANCEL_|SBATCH_(?:WAIT|ARRAY_INX)$|SLURM_(?:MEM_PER_|CPUS_|ARRAY_|JOB_(?:START|END)_TIME))/;

/** What each task asks for. The cluster has its defaults for the rest. */
export interface Request {
  partition?: string;
  seconds?: number;
  cores?: number;
  bytes?: number;
}

/** The queue that has a job. */
export interface Address {
  user: number;
  /** As `--clusters` takes it: a name, several, or `all`. Undefined for the cluster of this machine. */
  clusters?: string;
}

export interface TaskState {
  /** As `scancel` takes it. */
  id: string;
  state: string;
  /** Why it is pending: a code, or a sentence. */
  reason: string;
}

/** For each job's name, its tasks by their indices. */
export type Queue = Map<string, Map<number, TaskState>>;

export interface Settings {
  name?: string;
  /** The most tasks that an array may have, or 0 if there are no arrays. */
  largestArray: number;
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

/** Each cluster numbers its own jobs, so a number means nothing on several. */
export const isOneCluster = ({ clusters = '' }: Address): boolean => !/,|^all$/i.test(clusters);

export const clusterFlags = (clusters?: string): string[] => (clusters ? [`--clusters=${clusters}`] : []);

/** Tasks that ended before they started stay on one line, such as `7_[2-4,6]`. */
function indicesIn(id: string): number[] {
  const [, ranges = '0'] = /_\[?([\d,-]+)/.exec(id) ?? [];
  return ranges.split(',').flatMap((range) => {
    const [first, last = first] = range.split('-').map(Number);
    return Array.from({ length: last - first + 1 }, (_, i) => first + i);
  });
}

export class Slurm {
  constructor(
    readonly shell: Shell = systemShell,
    readonly signal?: AbortSignal,
  ) {}

  /** Where `sbatch` will put a job. Of its two variables, the one that all commands share wins. */
  get destination(): Address {
    const { SLURM_CLUSTERS, SBATCH_CLUSTERS } = this.shell.env;
    return { user: process.getuid?.() ?? 0, clusters: SLURM_CLUSTERS || SBATCH_CLUSTERS || undefined };
  }

  async requireCommands(): Promise<void> {
    await this.run('sbatch', ['--version'], this.signal);
  }

  /** Those that suit each cluster of the destination that answers. This machine's cluster stands in for `all`. */
  async settings(): Promise<Settings> {
    const names = this.destination.clusters?.split(',').filter((name) => !/^(?:all)?$/i.test(name)) ?? [];
    const asked = (names.length > 0 ? names : [undefined]).map((name) => this.settingsOf(name).catch(asFailure));
    const answers = await Promise.all(asked);
    const known = answers.flatMap((answer) => (answer instanceof SlurmError ? [] : answer));
    if (known.length === 0) throw answers[0];
    const largestArray = Math.min(...known.map((settings) => settings.largestArray));
    return { name: this.destination.clusters ? undefined : known[0].name, largestArray };
  }

  private async settingsOf(cluster?: string): Promise<Settings> {
    const text = await this.run('scontrol', [...clusterFlags(cluster), 'show', 'config'], this.signal);
    const [, size = 0] = /^MaxArraySize\s*=\s*(\d+)/m.exec(text) ?? [];
    const [, tasks = size] = /^SchedulerParameters.*\bmax_array_tasks=(\d+)/m.exec(text) ?? [];
    return { name: /^ClusterName\s*=\s*(\S+)/m.exec(text)?.[1], largestArray: Math.min(Number(size), Number(tasks)) };
  }

  /** The script redirects its own output, since `sbatch` would expand a `%` in a file's name. */
  async submit({ name, tasks, request, folder, command }: Submission): Promise<{ id?: string; cluster?: string }> {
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
    const flags = Object.entries(settings).flatMap(([flag, value]) =>
      value === undefined ? [] : `--${flag}=${value}`,
    );
    const args = ['--parsable', '--no-requeue', ...clusterFlags(this.destination.clusters), ...flags, ...command];
    const [, id, cluster] = /^(\d+)(?:;(\S+))?\s*$/m.exec(await this.run('sbatch', args, this.signal, folder)) ?? [];
    return { id, cluster };
  }

  /**
   * Without `names`, all the user's jobs. A task is listed until `MinJobAge` after its end, with or without accounting.
   * `squeue` itself picks out the names: only `--user` keeps the controller from sending every job that it has.
   */
  async queueOf({ user, clusters }: Address, names?: string[]): Promise<Queue> {
    const filters = [...clusterFlags(clusters), `--user=${user}`, ...(names ? [`--name=${names}`] : [])];
    const flags = ['--noheader', '--all', '--array', '--states=all', '--format=%j|%i|%T|%r', ...filters];
    const queue: Queue = new Map();
    for (const line of (await this.run('squeue', flags, this.signal)).split('\n')) {
      const [, name, id, state, reason] = /^(.*?)\|(\d[^|]*)\|([A-Z_]+)\|(.*)/.exec(line.trim()) ?? [];
      if (!id) continue;
      const tasks = queue.get(name) ?? new Map<number, TaskState>();
      for (const index of indicesIn(id)) tasks.set(index, { id, state, reason });
      queue.set(name, tasks);
    }
    return queue;
  }

  /** Ctrl-C does not stop this. With a name `scancel` loads every user's jobs, so numbers are better. */
  async cancel({ clusters }: Address, which: { ids?: string[]; name?: string }): Promise<void> {
    const { ids = [], name } = which;
    await this.run('scancel', [...clusterFlags(clusters), ...(name ? [`--name=${name}`] : []), ...ids]);
  }

  /** For a job of this machine's cluster. Undefined if it has no limit. */
  async secondsLeft(id: string): Promise<number | undefined> {
    return secondsOf((await this.run('squeue', ['--noheader', '--format=%L', `--jobs=${id}`])).trim());
  }

  /** Only a flag sends a command to another cluster. */
  private run(command: string, args: string[], signal?: AbortSignal, cwd?: string): Promise<string> {
    const kept = Object.entries(this.shell.env).filter(([name]) => !MISLEADING.test(name) && name !== 'SLURM_CLUSTERS');
    return this.shell.run(command, args, { env: Object.fromEntries(kept), cwd, signal });
  }
}
