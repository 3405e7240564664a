// The cells of a sweep that have no result yet, and the task that each one waits for.

import { type Cause, type Cell, type CellResult, withoutSearch } from '../../../checks/sweeps/cell.js';
import type { Sweep } from '../../../checks/sweeps/sweep.js';
import type { ResultsFolder } from '../results-folder.js';
import type { TaskState } from './client.js';
import type { Job } from './job.js';

export interface Wanted {
  key: string;
  cell: Cell;
  /** A file may be named twice. */
  indices: number[];
  job?: Job;
  task?: number;
  /** When the task was first seen to be over, and how it ended if the queue still had it. */
  ending?: { at: number; state?: TaskState };
}

export class Ledger {
  readonly total: number;
  private readonly wanted = new Map<string, Wanted>();

  constructor(
    private readonly sweep: Sweep,
    private readonly folder: ResultsFolder,
  ) {
    for (const [index, cell] of sweep.cells.entries()) {
      const key = folder.keyOf(cell);
      this.wanted.set(key, { key, cell, indices: [...(this.wanted.get(key)?.indices ?? []), index] });
    }
    this.total = this.wanted.size;
  }

  get size(): number {
    return this.wanted.size;
  }

  wants(key: string): boolean {
    return this.wanted.has(key);
  }

  isUnassigned(key: string): boolean {
    return this.wants(key) && !this.wanted.get(key)?.job;
  }

  /** Without a job, those that no task has yet. */
  of(job: Job | undefined): Wanted[] {
    return [...this.wanted.values()].filter((wanted) => wanted.job === job);
  }

  /** `tasks` has the keys of some of the job's tasks, by their indices. */
  assign(job: Job, tasks: Iterable<[number, string[]]>): void {
    for (const [task, keys] of tasks) {
      for (const key of keys) if (this.isUnassigned(key)) Object.assign(this.wanted.get(key) ?? {}, { job, task });
    }
  }

  collect(job: Job): void {
    for (const key of job.folder.reportedKeys()) {
      const wanted = this.wanted.get(key);
      const result = wanted?.job === job && job.folder.outcomeOf(key);
      if (wanted && result) this.settle(wanted, result);
    }
  }

  /** Tells whether there was a result. A task may have died between saving one and reporting it. */
  lookFor(wanted: Wanted): boolean {
    const result = wanted.job?.folder.outcomeOf(wanted.key) ?? this.folder.read(wanted.key);
    if (result) this.settle(wanted, result);
    return result !== undefined;
  }

  giveUp(cause: Cause, some: Wanted[] = [...this.wanted.values()]): void {
    for (const wanted of some) if (!this.lookFor(wanted)) this.settle(wanted, withoutSearch(wanted.cell, cause));
  }

  private settle({ key, indices }: Wanted, result: CellResult): void {
    this.wanted.delete(key);
    for (const index of indices) this.sweep.onResult(index, result);
  }
}
