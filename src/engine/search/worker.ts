// The one task that a Piscina worker runs: it helps with every job of a search.

import { Halt } from '../../../isa/protocol.js';
import type { WorkerTask } from '../../platform/platform.js';
import { Halted, instantiate, linkBanks } from '../core/instance.js';
import { Board } from './board.js';

export default function help(task: WorkerTask): void {
  const wasm = instantiate(task.module, task.memory);
  if (task.banks) linkBanks(wasm, task.banks);
  const board = new Board(task.board);
  let isAttached = false;
  board.serve(() => {
    try {
      // Attaching allocates, which is safe only while a job is open.
      if (!isAttached) wasm.attach();
      isAttached = true;
      while (wasm.haltReason() === Halt.Running && board.workOnce(wasm));
    } catch (error) {
      // The halt comes before this worker leaves the job, so that its chunk is never taken for done.
      wasm.halt(Halt.WorkerDied);
      if (!(error instanceof Halted)) throw error;
    }
  });
}
