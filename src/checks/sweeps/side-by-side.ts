// Shares the local cores among cells. A small search cannot keep several workers busy, so small cells run side by side,
// on a thread each. Nobody knows a cell's size beforehand: one that outgrows its trial there starts again on this
// thread, with all the workers, while the other threads rest.

import { platform } from '#platform';
import { orBundled } from '../../frontend/common/bundled.js';
import type { FileTask } from '../many/check-file.js';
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
/** A thread must load and warm up the whole checker, so it pays only with this much work behind and ahead. */
const SEEN_MS = 300;
const AHEAD_MS = 1500;
/** Ctrl-C sends no event, and is noticed only when the signal is read. */
const LOOK_MS = 20;

/** Threads that try cells. */
export interface Lanes {
  /** Undefined if the cell needs more time or memory. Rejects if its thread has died. */
  attempt(cell: Cell, milliseconds: number): Promise<CellResult | undefined>;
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
  private small = { count: 0, milliseconds: 0 };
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
      if (this.isEager) await this.openLanes();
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
    const { waiting, large, small } = this;
    const [index] = (large.length > 0 ? large.sort((a, b) => a - b) : waiting).splice(0, 1);
    const start = platform.now();
    await runHere(this.sweep, index);
    const elapsed = platform.now() - start;
    if (elapsed > SMALL_MS) return this.noteLarge(index);
    small.count++;
    small.milliseconds += elapsed;
    if (this.opening || small.milliseconds < SEEN_MS) return;
    if ((small.milliseconds / small.count) * waiting.length > AHEAD_MS) void this.openLanes();
  }

  private openLanes(): Promise<void> {
    const { workers, maxMemory = platform.spareMemory() / 2 } = this.sweep.cells[0].task;
    const fitting = Math.floor(Math.min(maxMemory / LANE_BYTES, platform.addressable() / LANE_ADDRESSES));
    this.width = Math.min(platform.workers.affordable(workers), fitting, this.waiting.length);
    this.opening = (async () => {
      if (this.width > 1) this.lanes = await this.open(this.width);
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
      void lanes
        .attempt(withResources(cell, { workers: 1, maxMemory: TRIAL_BYTES }), TRIAL_MS)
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
