// Waits for the tasks of a sweep. Results come through the shared folder; the queue tells only which will never come.

import { setTimeout as sleep } from 'node:timers/promises';
import { platform } from '#platform';
import { type Cause, type Cell, type CellResult, withoutSearch } from '../../../checks/sweeps/cell.js';
import type { Sweep } from '../../../checks/sweeps/sweep.js';
import { diagnosticsOf } from '../../../frontend/common/diagnostic.js';
import { count, counted } from '../../../frontend/common/numbers.js';
import { printDiagnostics, showStatus } from '../../output/console.js';
import type { ResultsFolder } from '../results-folder.js';
import { cancelJob, type Queue, queueOf, type TaskState } from './client.js';
import { causeOf, isActive } from './endings.js';
import type { JobFolder } from './job-folder.js';

const LOOK_MS = 100;
/** The controller serves a whole cluster, so it is asked less often as a sweep goes on. */
const ASKING = { leastMs: 500, share: 0.1, mostMs: 30_000 };
const FOLDER_LOOKS_PER_ASK = 10;
/** NFS may show a new file this much later. */
const VISIBLE_MS = 70_000;
const SILENT_CONTROLLER_MS = 10 * 60_000;
/** The reasons for a wait that only an administrator or another request would end. */
const STUCK = /^Partition|^BadConstraints|^Invalid|held|PerJob/i;

const warn = (message: string, hint?: string): void => printDiagnostics([{ code: 'usage', message, hint }], 'warning');

/** Stops waiting for a job. The last command to do so cancels what is left of it. */
export async function release(job: JobFolder): Promise<void> {
  job.unmark();
  if (job.isAwaitedByOthers()) return;
  try {
    await cancelJob(job.name);
    job.remove();
  } catch (error) {
    warn(diagnosticsOf(error)[0].message, `'scancel --name=${job.name}' cancels the job.`);
  }
}

interface Wanted {
  key: string;
  cell: Cell;
  /** A file may be named twice. */
  indices: number[];
  job?: JobFolder;
  task?: number;
  completedAt?: number;
}

export class Watch {
  readonly signal?: AbortSignal;
  private readonly wanted = new Map<string, Wanted>();
  private readonly jobs: JobFolder[] = [];
  private readonly total: number;
  private readonly warned = new Set<string>();
  private active: TaskState[] = [];
  private answeredAt = platform.now();

  constructor(
    private readonly sweep: Sweep,
    private readonly folder: ResultsFolder,
  ) {
    this.signal = sweep.signal;
    for (const [index, cell] of sweep.cells.entries()) {
      const key = folder.keyOf(cell);
      this.wanted.set(key, { key, cell, indices: [...(this.wanted.get(key)?.indices ?? []), index] });
    }
    this.total = this.wanted.size;
  }

  get hasJobs(): boolean {
    return this.jobs.length > 0;
  }

  wants(key: string): boolean {
    return this.wanted.has(key);
  }

  isUnassigned(key: string): boolean {
    return this.wants(key) && !this.wanted.get(key)?.job;
  }

  unassigned(): Wanted[] {
    return [...this.wanted.values()].filter(({ job }) => !job);
  }

  /** `tasks` has the keys of some of the job's tasks, by their indices. */
  follow(job: JobFolder, tasks: Map<number, string[]>): void {
    this.jobs.push(job);
    for (const [task, keys] of tasks) {
      for (const key of keys) if (this.isUnassigned(key)) Object.assign(this.wanted.get(key) ?? {}, { job, task });
    }
  }

  /** Until every cell has a result, or Ctrl-C. */
  async wait(): Promise<void> {
    const start = platform.now();
    let [askAt, lookAt] = [start, start];
    while (this.wanted.size > 0 && !this.signal?.aborted) {
      const now = platform.now();
      const interval = Math.min(Math.max((now - start) * ASKING.share, ASKING.leastMs), ASKING.mostMs);
      if (now >= lookAt) {
        this.collect();
        lookAt = now + interval / FOLDER_LOOKS_PER_ASK;
      }
      if (now >= askAt && this.wanted.size > 0) {
        await this.ask();
        askAt = platform.now() + interval;
      }
      this.showProgress(now - start);
      if (this.wanted.size > 0) await sleep(LOOK_MS);
    }
    this.collect();
  }

  async releaseAll(): Promise<void> {
    // `scancel` waits long for a controller that is down, and a second Ctrl-C is noticed only when the signal is read.
    const looking = setInterval(() => this.signal?.aborted, LOOK_MS);
    for (const job of this.jobs.splice(0)) await release(job);
    clearInterval(looking);
  }

  /** A task may have died between saving a result and reporting it. */
  giveUp(key: string, cause: Cause): void {
    const wanted = this.wanted.get(key);
    if (!wanted) return;
    this.settle(wanted, wanted.job?.outcomeOf(key) ?? this.folder.read(key) ?? withoutSearch(wanted.cell, cause));
  }

  giveUpAll(cause: Cause): void {
    for (const key of this.wanted.keys()) this.giveUp(key, cause);
  }

  private settle({ key, indices }: Wanted, result: CellResult): void {
    this.wanted.delete(key);
    for (const index of indices) this.sweep.onResult(index, result);
  }

  private collect(): void {
    for (const job of this.jobs) {
      for (const key of job.reportedKeys()) {
        const wanted = this.wanted.get(key);
        const result = wanted?.job === job && job.outcomeOf(key);
        if (wanted && result) this.settle(wanted, result);
      }
    }
  }

  private async ask(): Promise<void> {
    for (const job of this.jobs) job.markAwaited();
    let queue: Queue;
    try {
      queue = await queueOf(
        this.jobs.map(({ name }) => name),
        this.signal,
      );
    } catch (error) {
      if (this.signal?.aborted) return;
      const { message } = diagnosticsOf(error)[0];
      if (platform.now() - this.answeredAt > SILENT_CONTROLLER_MS) this.giveUpAll({ reason: 'worker', message });
      else this.warnOnce(message, 'The jobs may still be running, so this waits on.');
      return;
    }
    this.answeredAt = platform.now();
    this.judge(queue);
  }

  private judge(queue: Queue): void {
    const active = new Set<TaskState>();
    for (const wanted of this.wanted.values()) {
      const { key, job, task } = wanted;
      if (!job || task === undefined) continue;
      const state = queue.get(job.name)?.get(task);
      if (state?.state === 'COMPLETED') wanted.completedAt ??= platform.now();
      const mayStillShow = wanted.completedAt !== undefined && platform.now() - wanted.completedAt < VISIBLE_MS;
      if (state && isActive(state)) active.add(state);
      else if (!mayStillShow) this.giveUp(key, causeOf(state, job.logOf(task)));
    }
    this.active = [...active];
    for (const { state, reason } of active) {
      if (state === 'PENDING' && STUCK.test(reason))
        this.warnOnce(`Slurm holds tasks back, for the reason ${reason}`, 'Ctrl-C cancels them.');
    }
  }

  private warnOnce(message: string, hint: string): void {
    if (!this.warned.has(message)) warn(message, hint);
    this.warned.add(message);
  }

  private showProgress(milliseconds: number): void {
    const pending = this.active.filter(({ state }) => state === 'PENDING');
    const why = pending.length > 0 && pending[0].reason !== 'None' ? ` (${pending[0].reason})` : '';
    const tasks = `${counted(this.active.length - pending.length, 'task')} running, ${count(pending.length)} pending${why}`;
    showStatus(
      `${count(this.total - this.wanted.size)}/${count(this.total)} done, ${tasks}, ${Math.round(milliseconds / 1000)} s`,
    );
  }
}
