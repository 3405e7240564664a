// Reuses the results that a store has, and leaves the other cells to a runner.

import { platform } from '#platform';
import { CompilationCutShort } from '../../compiler/limits.js';
import { diagnosticsOf } from '../../frontend/common/diagnostic.js';
import { type Cell, type CellResult, INTERRUPTED, isFinished, refusalOf, withoutSearch, withSnapshot } from './cell.js';
import { partOf, type Runner, type Sweep } from './sweep.js';

/** Its cells have snapshots. */
export interface Store {
  find(cell: Cell): CellResult | undefined;
  keep(cell: Cell, result: CellResult): void;
}

/** Gives `runner` the cells that the store lacks, each with its snapshot. `onLookup` is told of every one that compiles. */
export const reusing =
  (store: Store, runner: Runner, onLookup?: (cell: Cell, isReused: boolean) => void): Runner =>
  async (sweep) => {
    const missing = new Map<number, Cell>();

    async function settle(given: Cell, index: number): Promise<CellResult | undefined> {
      if (sweep.signal?.aborted) return withoutSearch(given, INTERRUPTED);
      let cell: Cell;
      try {
        cell = await withSnapshot(given, sweep.signal);
      } catch (error) {
        if (error instanceof CompilationCutShort) return withoutSearch(given, error.cutShort);
        return refusalOf(given, diagnosticsOf(error));
      }
      const result = store.find(cell);
      if (!result) missing.set(index, cell);
      onLookup?.(cell, result !== undefined);
      return result;
    }

    for (const [index, cell] of sweep.cells.entries()) {
      const result = await settle(cell, index);
      if (result) sweep.onResult(index, result);
      await platform.breathe();
    }
    await runner(partOf(sweep, missing));
  };

/** Saves each result as its cell ends, if it is finished. An abort may have cut the last touches without a word. */
export const saving =
  (store: Store, runner: Runner): Runner =>
  (sweep: Sweep) =>
    runner({
      ...sweep,
      onResult(index, result) {
        const cell = sweep.cells[index];
        if (isFinished(cell, result) && !sweep.signal?.aborted) store.keep(cell, result);
        sweep.onResult(index, result);
      },
    });
