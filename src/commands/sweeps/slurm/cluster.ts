// Runs the cells of a sweep as job arrays: takes up the jobs that an earlier command has left, and submits the rest.

import { type Cell, INTERRUPTED } from '../../../checks/sweeps/cell.js';
import type { Runner } from '../../../checks/sweeps/sweep.js';
import { diagnosticsOf, InputError } from '../../../frontend/common/diagnostic.js';
import { counted } from '../../../frontend/common/numbers.js';
import { assetPath } from '../../../platform/node/assets.js';
import { reasonOf } from '../../../platform/node/files.js';
import { printAside } from '../../output/console.js';
import type { SweepFlags } from '../flags.js';
import { digestOf } from '../records.js';
import type { ResultsFolder } from '../results-folder.js';
import { cancelTasks, largestArray, queueOf, type Request, submit } from './client.js';
import { isActive } from './endings.js';
import { JobFolder, type Plan } from './job-folder.js';
import { release, Watch } from './watch.js';

/** Most files take less time than Slurm does to start a task, so many files go in groups. */
const MOST_FILES_IN_TASK = 10;
const LEAST_TASKS = 10;

type Heading = Omit<Plan, 'tasks'>;

const inGroups = <T>(items: T[], size: number): T[][] =>
  Array.from({ length: Math.ceil(items.length / size) }, (_, i) => items.slice(i * size, (i + 1) * size));

/** A task's time must allow each of its files the whole timeout. */
function groupSize(cells: Cell[], { seconds }: Request): number {
  const [{ kind, task }] = cells;
  if (kind === 'row') return 1;
  const fitting = seconds === undefined ? MOST_FILES_IN_TASK : Math.ceil(seconds / (task.timeout ?? seconds)) - 1;
  return Math.max(1, Math.min(MOST_FILES_IN_TASK, fitting, Math.ceil(cells.length / LEAST_TASKS)));
}

/**
 * A task that is still queued serves us if it has one of our cells and the same resources. The others are cancelled if
 * nobody waits for them and they are of an earlier try at this sweep. Another sweep's jobs run on.
 */
async function takeUp(watch: Watch, folder: ResultsFolder, { command, resources }: Heading): Promise<void> {
  // A job that is being submitted is not in the queue yet, so its command is looked for first.
  const found = JobFolder.allIn(folder.path).map((job) => ({
    job,
    plan: job.plan(),
    isLeft: !job.isAwaitedByOthers(),
  }));
  const queue = await queueOf(
    found.map(({ job }) => job.name),
    watch.signal,
  );
  for (const { job, plan, isLeft } of found) {
    if (!plan) continue;
    const active = [...(queue.get(job.name) ?? [])].filter(([, state]) => isActive(state));
    const isOurs = plan.command === command || plan.tasks.flat().some((key) => watch.wants(key));
    const useful = active.filter(
      ([task]) => plan.resources === resources && plan.tasks[task]?.some((key) => watch.isUnassigned(key)),
    );
    if (useful.length > 0 && job.markAwaited()) {
      watch.follow(job, new Map(useful.map(([task]) => [task, plan.tasks[task]])));
      printAside([`Took up ${counted(useful.length, 'task')} of Slurm job ${Number.parseInt(useful[0][1].id, 10)}.`]);
      const needless = active.filter((task) => !useful.includes(task)).map(([, { id }]) => id);
      // One of them may have ended meanwhile.
      if (isLeft && needless.length > 0) await cancelTasks(needless).catch(() => {});
    } else if (isLeft && active.length === 0) job.remove();
    else if (isLeft && isOurs) await release(job);
  }
}

function prepare(folder: ResultsFolder, plan: Plan, cells: Cell[][]): JobFolder {
  try {
    return JobFolder.create(folder.path, plan, cells);
  } catch (error) {
    throw new InputError('file', `cannot write a job in ${folder.name}: ${reasonOf(error)}`);
  }
}

async function submitRest(
  watch: Watch,
  folder: ResultsFolder,
  heading: Heading,
  request: Request,
  largest: number,
): Promise<void> {
  const rest = watch.unassigned();
  if (rest.length === 0) return;
  const size = groupSize(
    rest.map(({ cell }) => cell),
    request,
  );
  for (const array of inGroups(inGroups(rest, size), Math.max(largest, 1))) {
    if (watch.signal?.aborted) return;
    const tasks = array.map((task) => task.map(({ key }) => key));
    const cells = array.map((task) => task.map(({ cell }) => cell));
    const job = prepare(folder, { ...heading, tasks }, cells);
    const command = [job.script, process.execPath, assetPath('interlock.cjs'), job.path];
    try {
      const submission = {
        name: job.name,
        tasks: largest > 0 ? tasks.length : undefined,
        request,
        folder: job.path,
        command,
      };
      const id = await submit(submission, watch.signal);
      watch.follow(job, new Map(tasks.entries()));
      printAside([`Submitted ${counted(tasks.length, 'task')} as Slurm job ${id}.`]);
    } catch (error) {
      // The job may have been accepted for all that.
      await release(job);
      throw error;
    }
  }
}

/** Fails at once if there is no Slurm. */
export async function connect(flags: SweepFlags, signal?: AbortSignal): Promise<(folder: ResultsFolder) => Runner> {
  const largest = await largestArray(signal).catch(({ message }: Error) => {
    if (signal?.aborted) return 0;
    const hint = "Run this on a cluster's login node, or leave out --cluster to use this machine.";
    throw new InputError('usage', `--cluster slurm needs Slurm, and ${message}`, undefined, hint);
  });
  const { partition, jobTime, jobCores = flags.workers, jobMemory } = flags;
  const request = { partition, seconds: jobTime, cores: jobCores, bytes: jobMemory };
  return (folder) => async (sweep) => {
    const { workers, maxMemory, timeout } = sweep.cells[0]?.task ?? {};
    const heading = {
      build: folder.build,
      command: digestOf(JSON.stringify([process.cwd(), process.argv.slice(2)])),
      resources: digestOf(JSON.stringify([request, workers, maxMemory, timeout])),
      seconds: jobTime,
    };
    const watch = new Watch(sweep, folder);
    try {
      try {
        await takeUp(watch, folder, heading);
        await submitRest(watch, folder, heading, request, largest);
      } catch (error) {
        if (!signal?.aborted && !watch.hasJobs) throw error;
        // A limit on the jobs of a user must not cost those that are under way.
        const cause = signal?.aborted
          ? INTERRUPTED
          : { reason: 'worker' as const, message: diagnosticsOf(error)[0].message };
        for (const { key } of watch.unassigned()) watch.giveUp(key, cause);
      }
      await watch.wait();
    } finally {
      await watch.releaseAll();
    }
    watch.giveUpAll(INTERRUPTED);
  };
}
