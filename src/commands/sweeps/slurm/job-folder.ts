// What a job and the commands that wait for it share: a folder under `.jobs` in the results, named as the job is.
//
//   plan            the keys of each task's cells
//   address         whose queue has the job, and on which cluster; an earlier release wrote none
//   task.sh         the batch script
//   N.cells, N.log  what task N is to do, and what it printed
//   KEY.outcome     a cell's result, finished or not
//   PID@HOST        one for each command that waits

import { mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { basename, join } from 'node:path';
import type { Cell, CellResult } from '../../../checks/sweeps/cell.js';
import { files } from '../../../platform/node/files.js';
import { readRecord, uniqueWord, writeRecord } from '../records.js';
import type { Address } from './client.js';

const JOBS = '.jobs';
const JOB_NAME = /^interlock-[0-9a-f]{16}$/;
/** A command on another machine is taken for dead once it has not renewed its mark for so long. */
const SILENCE_MS = 5 * 60_000;

/** All that varies comes as arguments, and so stays text. */
const SCRIPT = `#!/bin/sh
task=\${SLURM_ARRAY_TASK_ID:-0}
exec > "$3/$task.log" 2>&1
exec "$1" "$2" slurm-task "$3" "$task"
`;

export interface Plan {
  build: string;
  /** Digests of the command line, and of the resources that the tasks have. */
  command: string;
  resources: string;
  /** The limit on each task's time, if one was asked for. */
  seconds?: number;
  tasks: string[][];
}

export type Heading = Omit<Plan, 'tasks'>;

export interface RecordedAddress extends Address {
  /** The cluster of the machine that submitted the job. Another cluster's machines may share the folder. */
  home?: string;
}

const host = encodeURIComponent(hostname());
const OWN_MARK = `${process.pid}@${host}`;

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

export class JobFolder {
  readonly name: string;

  constructor(readonly path: string) {
    this.name = basename(path);
  }

  static allIn(results: string): JobFolder[] {
    const names = files.list(join(results, JOBS)).filter((name) => JOB_NAME.test(name));
    return names.map((name) => new JobFolder(join(results, JOBS, name)));
  }

  /** The plan comes last: no other command looks at a folder without one. */
  static create(results: string, plan: Plan, cells: Cell[][], address: RecordedAddress): JobFolder {
    const job = new JobFolder(join(results, JOBS, `interlock-${uniqueWord()}`));
    mkdirSync(job.path, { recursive: true });
    job.markAwaited();
    writeFileSync(job.script, SCRIPT);
    for (const [task, own] of cells.entries()) job.write(`${task}.cells`, own);
    job.recordAddress(address);
    job.write('plan', plan);
    return job;
  }

  get script(): string {
    return join(this.path, 'task.sh');
  }

  get results(): string {
    return join(this.path, '..', '..');
  }

  plan(): Plan | undefined {
    return this.read('plan');
  }

  address(): RecordedAddress | undefined {
    return this.read('address');
  }

  recordAddress(address: RecordedAddress): void {
    this.write('address', address);
  }

  owner(): number | undefined {
    return statSync(this.path, { throwIfNoEntry: false })?.uid;
  }

  hasStarted(): boolean {
    return files.list(this.path).some((name) => /\.(?:log|outcome)$/.test(name));
  }

  cellsOf(task: number): Cell[] | undefined {
    return this.read(`${task}.cells`);
  }

  logOf(task: number): string | undefined {
    const path = join(this.path, `${task}.log`);
    return files.isFile(path) ? readFileSync(path, 'utf8') : undefined;
  }

  report(key: string, result: CellResult): void {
    this.write(`${key}.outcome`, result);
  }

  reportedKeys(): string[] {
    return files.list(this.path).flatMap((name) => /^\w+(?=\.outcome$)/.exec(name) ?? []);
  }

  outcomeOf(key: string): CellResult | undefined {
    return this.read(`${key}.outcome`);
  }

  /** False if the folder is gone, or is another user's. */
  markAwaited(): boolean {
    try {
      writeFileSync(join(this.path, OWN_MARK), '\n');
      return true;
    } catch {
      return false;
    }
  }

  unmark(): void {
    this.discard(join(this.path, OWN_MARK));
  }

  isAwaitedByOthers(): boolean {
    return files.list(this.path).some((name) => {
      const [, pid, where] = /^(\d+)@(.*)/.exec(name) ?? [];
      if (!pid || name === OWN_MARK) return false;
      if (where === host) return isRunning(Number(pid));
      return Date.now() - (statSync(join(this.path, name), { throwIfNoEntry: false })?.mtimeMs ?? 0) < SILENCE_MS;
    });
  }

  remove(): void {
    this.discard(this.path);
  }

  private discard(path: string): void {
    try {
      rmSync(path, { recursive: true, force: true, maxRetries: 2 });
    } catch {
      // On NFS a log that is still open cannot be removed. It does no harm.
    }
  }

  private read<T>(name: string): T | undefined {
    return readRecord(join(this.path, name), name);
  }

  private write(name: string, content: unknown): void {
    writeRecord(join(this.path, name), name, content);
  }
}
