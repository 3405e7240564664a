// Shares the local cores among cells. A small search cannot keep several workers busy, so small cells run side by side,
// on a thread each. Nobody knows a cell's size beforehand: one that outgrows its trial there starts again on this
// thread, with all the workers, while the other threads rest.

import { platform } from '#platform';
import { orBundled } from '../../frontend/common/bundled.js';
import type { FileTask } from '../many/check-file.js';
import type { Progress } from '../result.js';
import { type Cell, type CellResult, withoutSearch, withResources } from './cell.js';
import { type Runner, runHere, type Sweep } from './sweep.js';

const TRIAL_MS = 1000;
const TRIAL_BYTES = 128 * 2 ** 20;
/** With the thread's own heap and code. */
const LANE_BYTES = TRIAL_BYTES + 64 * 2 ** 20;
/** Each thread has a core of its own, with guard regions, and must leave room for a large cell's. */
const LANE_ADDRESSES = 32 * 2 ** 30;
/** A cell that took this long with all the workers might have passed its trial. */
const SMALL_MS = TRIAL_MS / 2;
/** The work ahead is judged from the small cells of so long a stretch. The first is slow, and does not count. */
const STRETCH_MS = 250;
/** What a thread loses by loading the checker, and by running it before it is optimised. */
const WARM_UP_MS = 1500;
/** Cells that run one by one keep this many cores busy already, with V8's compiler and their own workers. */
const BUSY_CORES = 1.4;
/** Ctrl-C sends no event, and is noticed only when the signal is read. */
const LOOK_MS = 20;

/** Threads that try cells. */
export interface Lanes {
  /** Undefined if the cell needs more time or memory. Rejects if its thread has died. */
  attempt(cell: Cell, milliseconds: number, onProgress: (progress: Progress) => void): Promise<CellResult | undefined>;
  close(): Promise<void>;
}

/** Resolves once the threads are ready, or with undefined if there can be none. */
export type OpenLanes = (count: number) => Promise<Lanes | undefined>;

/** A pipe can be read only once. */
const canStartAgain = ({ file, source }: FileTask): boolean =>
  source !== undefined || platform.files.isFile(orBundled(file));

class Schedule {
  /** In order. */
  private readonly waiting: number[];
  private readonly large: number[] = [];
  /** For each lock, the fewest threads with which it is known to be large. */
  private readonly largeFrom = new Map<string, number>();
  private readonly trials = new Set<number>();
  private readonly ended: [number, CellResult | undefined][] = [];
  private wake = (): void => {};
  private stretch = { cells: 0, milliseconds: 0, isFirst: true };
  private opening?: Promise<void>;
  private lanes?: Lanes;
  private width = 0;

  constructor(
    private readonly sweep: Sweep,
    private readonly open: OpenLanes,
    private readonly isEager: boolean,
  ) {
    this.waiting = [...sweep.cells.keys()];
  }

  async run(): Promise<void> {
    const { sweep, waiting, large, trials } = this;
    try {
      if (this.isEager) await this.openLanes(this.affordableWidth());
      while (waiting.length + large.length + trials.size > 0 && !sweep.signal?.aborted) {
        if (this.lanes) this.startTrials(this.lanes);
        if (trials.size > 0) await this.awaitTrials();
        else await this.runNext();
      }
    } finally {
      await this.opening;
      await this.lanes?.close();
    }
    for (const index of [...trials, ...large, ...waiting]) await runHere(sweep, index);
  }

  private async runNext(): Promise<void> {
    const { waiting, large } = this;
    const [index] = (large.length > 0 ? large.sort((a, b) => a - b) : waiting).splice(0, 1);
    const start = platform.now();
    await runHere(this.sweep, index);
    const elapsed = platform.now() - start;
    if (elapsed > SMALL_MS) this.noteLarge(index);
    else if (!this.opening) this.noteSmall(elapsed);
  }

  private noteSmall(elapsed: number): void {
    const { stretch } = this;
    stretch.cells++;
    stretch.milliseconds += elapsed;
    if (stretch.milliseconds < STRETCH_MS) return;
    this.stretch = { cells: 0, milliseconds: 0, isFirst: false };
    if (stretch.isFirst) return;
    const ahead = (stretch.milliseconds / stretch.cells) * this.waiting.length;
    const width = this.affordableWidth();
    if (WARM_UP_MS + (ahead * BUSY_CORES) / width < ahead) void this.openLanes(width);
  }

  private affordableWidth(): number {
    const { workers, maxMemory = platform.spareMemory() / 2 } = this.sweep.cells[0].task;
    const fitting = Math.floor(Math.min(maxMemory / LANE_BYTES, platform.addressable() / LANE_ADDRESSES));
    return Math.max(1, Math.min(platform.workers.affordable(workers), fitting, this.waiting.length));
  }

  private openLanes(width: number): Promise<void> {
    this.width = width;
    this.opening = (async () => {
      if (width > 1) this.lanes = await this.open(width);
    })();
    return this.opening;
  }

  private noteLarge(index: number): void {
    const { kind, task } = this.sweep.cells[index];
    if (kind === 'row')
      this.largeFrom.set(task.lock, Math.min(task.threads, this.largeFrom.get(task.lock) ?? task.threads));
  }

  private isWorthTrying(cell: Cell): boolean {
    if (cell.kind === 'file') return cell.snapshot !== undefined || canStartAgain(cell.task);
    return cell.task.threads < (this.largeFrom.get(cell.task.lock) ?? Number.POSITIVE_INFINITY);
  }

  private startTrials(lanes: Lanes): void {
    const { waiting, large, trials } = this;
    while (waiting.length > 0 && large.length === 0 && trials.size < this.width) {
      const [index] = waiting.splice(0, 1);
      const cell = this.sweep.cells[index];
      if (!this.isWorthTrying(cell)) {
        large.push(index);
        return;
      }
      trials.add(index);
      const report = (progress: Progress): void => {
        // There is one line of progress, and it is that of the cell which the output waits for.
        if (index === Math.min(...trials)) this.sweep.onProgress?.(index, progress);
      };
      void lanes
        .attempt(withResources(cell, { workers: 1, maxMemory: TRIAL_BYTES }), TRIAL_MS, report)
        .catch((error: Error) =>
          withoutSearch(cell, { reason: 'worker', message: `its thread died: ${error.message}` }),
        )
        .then((result) => {
          this.ended.push([index, result]);
          this.wake();
        });
    }
  }

  private async awaitTrials(): Promise<void> {
    if (this.ended.length === 0) {
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, LOOK_MS);
        this.wake = () => resolve(clearTimeout(timer));
      });
    }
    for (const [index, result] of this.ended.splice(0)) {
      this.trials.delete(index);
      if (result) this.sweep.onResult(index, result);
      else {
        this.large.push(index);
        this.noteLarge(index);
      }
    }
  }
}

/** `isEager` starts the threads before any cell, for tests of the sharing itself. */
export const sideBySide =
  (open: OpenLanes, isEager = false): Runner =>
  (sweep) =>
    platform.workers.keeping(() => new Schedule(sweep, open, isEager).run());
