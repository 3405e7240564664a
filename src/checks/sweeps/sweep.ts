// A sweep is the cells of one `compare` or `check`. A runner decides where and in which order they run.

import { platform } from '#platform';
import type { Progress } from '../result.js';
import { type Cell, type CellResult, runCell } from './cell.js';

export interface Sweep {
  cells: Cell[];
  signal?: AbortSignal;
  onProgress?(index: number, progress: Progress): void;
  /** Called once for each cell, in any order, also after an abort. What it throws ends the sweep. */
  onResult(index: number, result: CellResult): void;
}

export type Runner = (sweep: Sweep) => Promise<void>;

export interface SweepOptions {
  /** The default runs the cells one after another, each with all the workers. */
  runner?: Runner;
}

/** Runs a cell on this thread, with as many workers as it asks for. */
export async function runHere({ cells, signal, onProgress, onResult }: Sweep, index: number): Promise<void> {
  onResult(index, await runCell(cells[index], { signal, onProgress: (progress) => onProgress?.(index, progress) }));
  // A small search never pauses, and an abort may be waiting for its turn.
  await platform.breathe();
}

export const oneByOne: Runner = (sweep) =>
  platform.workers.keeping(async () => {
    for (const index of sweep.cells.keys()) await runHere(sweep, index);
  });

/** The sweep of some of the cells, under their indices in the whole. */
export function partOf({ signal, onProgress, onResult }: Omit<Sweep, 'cells'>, part: Map<number, Cell>): Sweep {
  const indices = [...part.keys()];
  return {
    cells: [...part.values()],
    signal,
    onProgress: (index, progress) => onProgress?.(indices[index], progress),
    onResult: (index, result) => onResult(indices[index], result),
  };
}

/** Takes results in any order, and hands each on as soon as all before it are there. */
export function inOrder<T>(deliver: (result: T) => void): (index: number, result: T) => void {
  const early = new Map<number, T>();
  let next = 0;
  return (index, result) => {
    early.set(index, result);
    for (let ready = early.get(next); ready !== undefined; ready = early.get(next)) {
      early.delete(next++);
      deliver(ready);
    }
  };
}
