// Submits the cells that no task has yet, in portions as large as Slurm takes.

import { platform } from '#platform';
import { InputError } from '../../../frontend/common/diagnostic.js';
import { counted } from '../../../frontend/common/numbers.js';
import { assetPath } from '../../../platform/node/assets.js';
import { reasonOf } from '../../../platform/node/files.js';
import { printAside } from '../../output/console.js';
import type { ResultsFolder } from '../results-folder.js';
import type { Request, Settings, Slurm } from './client.js';
import { isActive } from './endings.js';
import { asFailure, SlurmError } from './failures.js';
import { type Job, titleOf } from './job.js';
import { type Heading, JobFolder } from './job-folder.js';
import type { Ledger, Wanted } from './ledger.js';
import { Outage, warn } from './patience.js';
import { Room } from './room.js';
import type { Watch } from './watch.js';

/** Most files take less time than Slurm does to start a task, so many files go in groups. */
const MOST_FILES_IN_TASK = 10;
const LEAST_TASKS = 10;
/** Jobs that are not ours may end, so a full queue is tried again after so long. */
const FULL_MS = 5000;
/** A busy controller may answer `squeue` before it gets to an earlier `sbatch`. */
const LATE_MS = 3000;

/** A task's time must allow each of its files the whole timeout. */
function groupSize(cells: Wanted[], { seconds }: Request): number {
  if (cells[0]?.cell.kind !== 'file') return 1;
  const { timeout } = cells[0].cell.task;
  const fitting = seconds === undefined ? MOST_FILES_IN_TASK : Math.ceil(seconds / (timeout ?? seconds)) - 1;
  return Math.max(1, Math.min(MOST_FILES_IN_TASK, fitting, Math.ceil(cells.length / LEAST_TASKS)));
}

const inGroups = <T>(items: T[], size: number): T[][] =>
  Array.from({ length: Math.ceil(items.length / size) }, (_, i) => items.slice(i * size, (i + 1) * size));

const keysOf = (tasks: Wanted[][]): string[][] => tasks.map((task) => task.map(({ key }) => key));

export interface Order {
  folder: ResultsFolder;
  heading: Heading;
  request: Request;
  settings: Settings;
}

export class Submitter {
  private readonly tasks: Wanted[][];
  private readonly room = new Room();
  private readonly outage = new Outage();
  private largestArray: number;
  /** Our tasks in the queue, as far as we know. */
  private queued: number;
  private triedAt = Number.NEGATIVE_INFINITY;
  private mayProbe = false;
  private refusalsWithNoJobs = 0;
  private hasToldOfLimit = false;
  /** A job to which `sbatch` got no answer, and how many of the first tasks it has. */
  private doubt?: { job: Job; size: number };

  constructor(
    private readonly slurm: Slurm,
    private readonly ledger: Ledger,
    private readonly watch: Watch,
    private readonly order: Order,
  ) {
    const rest = ledger.of(undefined);
    this.tasks = inGroups(rest, groupSize(rest, order.request));
    this.largestArray = order.settings.largestArray;
    this.queued = watch.queued;
  }

  /** The tasks that are still to submit. */
  get backlog(): number {
    return this.tasks.length;
  }

  /** Makes a try if one is due, and tells whether it did. Throws if the rest can never be submitted. */
  async submitSome(): Promise<boolean> {
    const portion = this.room.portion || Number(this.mayProbe);
    const size = Math.min(portion, Math.max(this.largestArray, 1), this.tasks.length);
    if (size === 0 || this.doubt) return false;
    const job = this.prepare(this.tasks.slice(0, size));
    const { name, path, script } = job.folder;
    const command = [script, process.execPath, assetPath('interlock.cjs'), path];
    const tasks = this.largestArray > 0 ? size : undefined;
    // Whatever becomes of `sbatch`, Ctrl-C must cancel the job.
    this.watch.follow(job);
    const answer = await this.slurm
      .submit({ name, tasks, request: this.order.request, folder: path, command })
      .catch(asFailure);
    [this.triedAt, this.mayProbe] = [platform.now(), false];
    if (!(answer instanceof SlurmError)) {
      job.id = answer.id;
      if (answer.cluster) this.relocate(job, answer.cluster);
      this.accept(job, size);
    } else if (!this.slurm.signal?.aborted) await this.recover(answer, job, size);
    return true;
  }

  /** To be called each time that the queue has been looked at. */
  review(): void {
    const waited = platform.now() - this.triedAt;
    this.mayProbe = waited >= FULL_MS;
    if (this.doubt) {
      const { job, size } = this.doubt;
      const isAccepted = job.id !== undefined || job.folder.hasStarted();
      if (!isAccepted && this.watch.answeredAt(job) < this.triedAt + LATE_MS) return;
      this.doubt = undefined;
      if (isAccepted) this.accept(job, size);
      else this.watch.withdraw(job);
    }
    this.room.noteEnded(Math.max(0, this.queued - this.watch.queued));
    this.queued = this.watch.queued;
  }

  /** Gives up the tasks that are still to submit. */
  stop({ message }: InputError): void {
    this.doubt = undefined;
    this.ledger.giveUp({ reason: 'worker', message }, this.tasks.splice(0).flat());
  }

  private prepare(tasks: Wanted[][]): Job {
    const { folder, heading, settings } = this.order;
    const address = this.slurm.destination;
    const cells = tasks.map((task) => task.map(({ cell }) => cell));
    try {
      const plan = { ...heading, tasks: keysOf(tasks) };
      return { address, folder: JobFolder.create(folder.path, plan, cells, { ...address, home: settings.name }) };
    } catch (error) {
      throw new InputError('file', `cannot write a job in ${folder.name}: ${reasonOf(error)}`);
    }
  }

  private relocate(job: Job, clusters: string): void {
    job.address = { ...job.address, clusters };
    try {
      job.folder.recordAddress(job.address);
    } catch {
      // The job is under way, and a later run looks for it on the clusters that were asked for.
    }
  }

  private accept(job: Job, size: number): void {
    this.ledger.assign(job, keysOf(this.tasks.splice(0, size)).entries());
    this.room.noteAccepted(size);
    this.queued += size;
    this.refusalsWithNoJobs = 0;
    this.outage.end();
    printAside([`Submitted ${counted(size, 'task')} as ${titleOf(job)}.`]);
  }

  private async recover(failure: SlurmError, job: Job, size: number): Promise<void> {
    const { trouble } = failure;
    // Words that we do not know may hide an accepted job too, so it stays to be cancelled at the end.
    if (trouble === 'refusal') throw failure;
    if (trouble === 'silence') {
      if (!this.outage.bears(failure)) throw failure;
      this.doubt = { job, size };
      return;
    }
    this.outage.end();
    this.watch.forget(job);
    if (trouble === 'array too large') {
      if (this.largestArray === 0) throw failure;
      this.largestArray = Math.floor(size / 2);
      return;
    }
    this.room.noteRefused(size);
    if (size === 1) await this.awaitRoom(failure);
  }

  private async awaitRoom(failure: SlurmError): Promise<void> {
    if (this.queued === 0 && failure.trouble === 'own limit') {
      this.refusalsWithNoJobs = (await this.hasAnyJobs()) ? 0 : this.refusalsWithNoJobs + 1;
      // Nothing will make room. Once is no proof, as the last job may have ended just after the refusal.
      if (this.refusalsWithNoJobs > 1) throw failure;
      if (this.refusalsWithNoJobs > 0) return this.room.noteEnded(1);
    }
    if (this.queued > 0 || this.hasToldOfLimit) return;
    this.hasToldOfLimit = true;
    warn(failure.message, 'Other jobs fill the queue, so this waits for room. Ctrl-C stops it.');
  }

  private async hasAnyJobs(): Promise<boolean> {
    const queue = await this.slurm.queueOf(this.slurm.destination).catch(asFailure);
    return queue instanceof SlurmError || [...queue.values()].some((tasks) => [...tasks.values()].some(isActive));
  }
}
