// Runs jobs on the main thread and, once there is enough to do, on a pool of workers beside it.

import { platform } from '#platform';
import { Halt, Job } from '../../../isa/protocol.js';
import type { Banks, Pool } from '../../platform/platform.js';
import type { Core } from '../core/core.js';
import { Halted } from '../core/instance.js';
import { BOARD_BYTES, Board, type JobOrder, MAX_JOB_SIZE } from './board.js';

export const MAX_WORKERS = 256;

/** A pool takes longer than this to start, so a search that ends sooner is better off without one. */
const WORK_BEFORE_POOL_MS = 25;
const WORK_BEFORE_WAITING_POOL_MS = 3;
/** How long the main thread works between turns of the event loop. A pool that is starting needs more of them. */
const SLICE_MS = 20;
const STARTING_SLICE_MS = 2;
/** What a worker's thread takes for itself, and how much of the free memory a pool may take so. */
const WORKER_BYTES = 10 * 2 ** 20;
const POOL_SHARE = 1 / 8;
const CHUNKS_PER_WORKER = 16;
const MIN_CHUNK = 4;
const MAX_CHUNK = 2048;
/** For the jobs whose items take far less time than a state does, or far more. */
const MAX_CHUNK_BY_JOB: Partial<Record<Job, number>> = { [Job.ClearTable]: 1 << 17, [Job.RegrowShards]: MIN_CHUNK };

export interface CrewOptions {
  /** The default is one for each core, within a container's quota. The main thread is one of them. */
  workers?: number;
  /** Seconds. */
  timeout?: number;
  signal?: AbortSignal;
  /** Waits for all workers to start, and shares even the smallest job. For tests of the sharing itself. */
  eagerWorkers?: boolean;
}

export class Crew {
  /** An upper bound until the pool starts: small searches do not pay for asking the system about its limits. */
  workers: number;
  /** Milliseconds spent in jobs that were large enough to share. */
  sharedTime = 0;
  /** Called every few milliseconds of work, also within a long step. */
  onTick = (): void => {};
  private board = new Board(platform.workers.share(BOARD_BYTES));
  /** Finding a program's symmetry comes before this, and is no work for a pool. */
  private firstJobAt?: number;
  private lastPause = platform.now();
  private pool?: Promise<Pool | undefined>;
  /** Those that the pool's workers have. */
  private banks?: Banks;
  private isAlone: boolean;
  private hasLostWorker = false;
  /** The abort has had its effect, and must not also halt the explaining of what was found. */
  private ignoresAbort = false;

  constructor(
    private readonly core: Core,
    private readonly options: CrewOptions,
    /** The timeout counts from here. */
    started = platform.now(),
  ) {
    this.workers = Math.min(options.workers ?? platform.workers.processors(), MAX_WORKERS);
    this.isAlone = this.workers === 1;
    core.watch = () => this.watch();
    core.deadline = started + (options.timeout ?? Number.POSITIVE_INFINITY) * 1000;
  }

  /** Runs a job, and returns the index that it reached: `to`, unless the state table must grow first. */
  async run(order: JobOrder): Promise<number> {
    for (let { from } = order; ; ) {
      const to = Math.min(order.to, from + MAX_JOB_SIZE);
      from = await this.runPart({ ...order, from, to });
      if (from < to || to === order.to) return from;
    }
  }

  private async runPart(order: JobOrder): Promise<number> {
    if (this.pool && !this.isAlone && this.banks !== this.core.allowance.banks) await this.replacePool();
    const { board, core } = this;
    const size = order.to - order.from;
    const isWide = size >= (this.options.eagerWorkers ? 2 : 8 * MIN_CHUNK);
    const largest = MAX_CHUNK_BY_JOB[order.job] ?? MAX_CHUNK;
    const chunk = Math.min(
      largest,
      Math.max(Math.ceil(size / (this.workers * CHUNKS_PER_WORKER)), this.options.eagerWorkers ? 1 : MIN_CHUNK),
    );
    const isShared = isWide && !this.isAlone;
    if (this.isAborted()) await this.pause();
    if (this.options.eagerWorkers) await this.awaitWorkers();
    const start = platform.now();
    this.firstJobAt ??= start;
    const poolDueAt =
      this.firstJobAt + (platform.workers.areWaiting() ? WORK_BEFORE_WAITING_POOL_MS : WORK_BEFORE_POOL_MS);
    board.post(order, isWide ? chunk : size);
    core.allowance.isShared = isShared;
    if (isShared) board.open();
    try {
      while (board.workOnce(core.wasm)) {
        if (isShared && !this.pool && platform.now() > poolDueAt) this.pool = this.startPool();
        if (this.isDue()) await this.pause();
      }
    } finally {
      board.close();
      while (isShared && !board.isQuiet() && !this.hasLostWorker) await this.breathe();
      core.allowance.isShared = false;
    }
    if (isWide) this.sharedTime += platform.now() - start;
    this.throwIfHalted();
    return board.next;
  }

  /** Repeats a piece of serial work while it returns true. */
  async repeat(work: () => unknown): Promise<void> {
    while (work()) if (this.isDue()) await this.pause();
  }

  /** Lets timers, signals and messages through, and throws `Halted` if the search must stop. */
  async pause(): Promise<void> {
    await this.breathe();
    this.throwIfHalted();
  }

  /** Carries on after a halt, alone and for a limited time, to explain what was found before it. */
  recover(seconds: number): void {
    this.isAlone = true;
    this.ignoresAbort = this.options.signal?.aborted ?? false;
    this.core.deadline = platform.now() + seconds * 1000;
    this.board.dismiss();
    this.core.wasm.releaseReserve();
    this.core.wasm.resumeAfterHalt();
  }

  async disband(): Promise<void> {
    this.isAlone = true;
    this.board.dismiss();
    await (await this.pool)?.destroy();
  }

  /** A worker gets its memories when it starts, and waits for no message after that. */
  private async replacePool(): Promise<void> {
    await this.disband();
    this.isAlone = false;
    this.board = new Board(platform.workers.share(BOARD_BYTES));
    this.pool = undefined;
  }

  private isDue(): boolean {
    const isStarting = this.pool !== undefined && this.board.readyWorkers < this.workers - 1;
    return platform.now() - this.lastPause > (isStarting ? STARTING_SLICE_MS : SLICE_MS);
  }

  /** The signal is always read, because that is when the command notices a second Ctrl-C. */
  private isAborted(): boolean {
    return (this.options.signal?.aborted ?? false) && !this.ignoresAbort;
  }

  private watch(): void {
    this.onTick();
    if (this.isAborted()) this.core.wasm.halt(Halt.Interrupted);
  }

  private async breathe(): Promise<void> {
    await platform.breathe();
    this.lastPause = platform.now();
    this.core.checkClock();
    this.watch();
  }

  private throwIfHalted(): void {
    if (this.core.wasm.haltReason() !== Halt.Running) throw new Halted();
  }

  private async awaitWorkers(): Promise<void> {
    if (this.isAlone) return;
    this.pool ??= this.startPool();
    while (this.board.readyWorkers < this.workers - 1) await this.pause();
  }

  private async startPool(): Promise<Pool | undefined> {
    const { core, board } = this;
    const fitting = 1 + Math.floor((Math.max(platform.spareMemory(), 0) * POOL_SHARE) / WORKER_BYTES);
    this.workers = Math.min(this.workers, platform.workers.affordable(this.options.workers), fitting);
    this.isAlone = this.workers === 1;
    if (this.isAlone) return undefined;
    const lose = (): void => {
      if (this.isAlone) return;
      core.wasm.halt(Halt.WorkerDied);
      this.hasLostWorker = true;
    };
    try {
      this.banks = core.allowance.banks;
      const task = { module: core.module, memory: core.memory, board: board.buffer, banks: core.allowance.banks };
      return await platform.workers.start(this.workers - 1, task, lose);
    } catch {
      // A machine that refuses more threads can still search on this one.
      this.workers = 1;
      this.isAlone = true;
      return undefined;
    }
  }
}
