// Follows the jobs of a sweep. Results come through the shared folder; the queue tells only which will never come.

import { platform } from '#platform';
import type { Queue, Slurm, TaskState } from './client.js';
import { causeOf, isActive } from './endings.js';
import { asFailure, SlurmError } from './failures.js';
import { byAddress, type Job, jobNumberOf, leave, namesOf, release } from './job.js';
import type { Ledger, Wanted } from './ledger.js';
import { Outage } from './patience.js';
import { Reasons } from './reasons.js';
import { LOOK_MS } from './shell.js';

/** NFS may show a new file this much later. */
const VISIBLE_MS = 70_000;

interface Sighting {
  /** When the question was put that Slurm last answered. */
  askedAt?: number;
  active: TaskState[];
}

export class Watch {
  private readonly jobs = new Map<Job, Sighting>();
  /** Their tasks have been submitted again, so they are cancelled if they turn up after all. */
  private readonly withdrawn = new Set<Job>();
  private readonly outages = new Map<string, Outage>();
  private readonly reasons = new Reasons();
  private isFolderSlow = false;
  /** The tasks that have cells of ours to do. */
  awaited: TaskState[] = [];

  constructor(
    private readonly slurm: Slurm,
    private readonly ledger: Ledger,
  ) {}

  /** The tasks that take up room in the queue. */
  get queued(): number {
    return [...this.jobs.values()].reduce((sum, { active }) => sum + active.length, 0);
  }

  answeredAt(job: Job): number {
    return this.jobs.get(job)?.askedAt ?? Number.NEGATIVE_INFINITY;
  }

  follow(job: Job, active: TaskState[] = []): void {
    this.jobs.set(job, { active });
  }

  /** For a job that has nothing in the queue. */
  forget(job: Job): void {
    this.jobs.delete(job);
    leave(job);
  }

  /** Without its folder a job can do nothing. */
  withdraw(job: Job): void {
    this.withdrawn.add(job);
    job.folder.remove();
  }

  collect(): void {
    for (const job of this.jobs.keys()) this.ledger.collect(job);
  }

  /** Returns the failure of a controller that has been given up, and with it its jobs' cells. */
  async ask(): Promise<SlurmError | undefined> {
    let lost: SlurmError | undefined;
    const awaited: TaskState[] = [];
    for (const { folder } of this.jobs.keys()) folder.markAwaited();
    for (const [key, jobs] of byAddress(this.jobs.keys())) {
      const outage = this.outages.get(key) ?? new Outage();
      this.outages.set(key, outage);
      const askedAt = platform.now();
      const queue = await this.slurm.queueOf(jobs[0].address, namesOf(jobs)).catch(asFailure);
      if (this.slurm.signal?.aborted) return undefined;
      if (!(queue instanceof SlurmError)) {
        outage.end();
        for (const job of jobs) awaited.push(...(await this.judge(job, queue, askedAt)));
      } else if (!outage.bears(queue)) {
        lost = queue;
        for (const job of jobs) this.ledger.giveUp({ reason: 'worker', message: lost.message }, this.ledger.of(job));
      }
    }
    this.awaited = awaited;
    this.reasons.tell(awaited);
    return lost;
  }

  async releaseAll(): Promise<void> {
    // `scancel` waits long for a controller that is down, and a second Ctrl-C is noticed only when the signal is read.
    const looking = setInterval(() => this.slurm.signal?.aborted, LOOK_MS);
    await release(this.slurm, this.jobs.keys()).finally(() => clearInterval(looking));
  }

  /** Returns the job's tasks that are awaited. */
  private async judge(job: Job, queue: Queue, askedAt: number): Promise<Set<TaskState>> {
    const tasks = queue.get(job.folder.name) ?? new Map<number, TaskState>();
    const active = [...tasks.values()].filter(isActive);
    const [listed] = tasks.values();
    // A job that is known by its name alone may yet turn up, and the submitter may be waiting for its number.
    const mayBeOver = job.id !== undefined && active.length === 0;
    job.id ??= listed && jobNumberOf(listed);
    this.jobs.set(job, { askedAt, active });
    if (this.withdrawn.has(job) && active.length > 0) {
      this.jobs.delete(job);
      await release(this.slurm, [job]);
    }
    const awaited = new Set<TaskState>();
    for (const wanted of this.ledger.of(job)) {
      const state = tasks.get(wanted.task ?? 0);
      if (state && isActive(state)) {
        awaited.add(state);
        wanted.ending = undefined;
      } else if (!this.ledger.lookFor(wanted)) this.missResult(job, wanted, state);
    }
    if (mayBeOver && this.ledger.of(job).length === 0) this.forget(job);
    return awaited;
  }

  /**
   * A task that is gone from the queue may well have completed, since `MinJobAge` can be two seconds. One that failed
   * may have left results too, but only a folder that is known to lag is worth the wait.
   */
  private missResult(job: Job, wanted: Wanted, listed: TaskState | undefined): void {
    const { at = platform.now(), state = listed } = wanted.ending ?? {};
    wanted.ending = { at, state };
    this.isFolderSlow ||= state?.state === 'COMPLETED';
    const mayStillShow = (!state || this.isFolderSlow) && platform.now() - at < VISIBLE_MS;
    if (!mayStillShow) this.ledger.giveUp(causeOf(state, job.folder.logOf(wanted.task ?? 0)), [wanted]);
  }
}
