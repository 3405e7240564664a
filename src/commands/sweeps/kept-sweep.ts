// A sweep with `--results` or `--cluster`.

import type { Cell } from '../../checks/sweeps/cell.js';
import { reusing, saving } from '../../checks/sweeps/keeping.js';
import { sideBySide } from '../../checks/sweeps/side-by-side.js';
import type { Runner, Sweep } from '../../checks/sweeps/sweep.js';
import { count } from '../../frontend/common/numbers.js';
import { printAside, printDiagnostics } from '../output/console.js';
import { currentBuild } from './build-id.js';
import { changesSince } from './changes.js';
import { DEFAULT_RESULTS, type SweepFlags } from './flags.js';
import { openLanes } from './lanes.js';
import { ResultsFolder } from './results-folder.js';

/** Threads load their code late, and after a rebuild it is not the code that the keys stand for. */
export const locally = (folder: ResultsFolder): Runner =>
  saving(
    folder,
    sideBySide(async (threads) => (currentBuild() === folder.build ? openLanes(threads) : undefined)),
  );

export async function runKept(sweep: Sweep, flags: SweepFlags, onChange?: () => void): Promise<void> {
  const onCluster = flags.cluster && (await (await import('./slurm/cluster.js')).connect(flags, sweep.signal));
  const folder = new ResultsFolder(flags.results ?? DEFAULT_RESULTS);
  const compiled: Cell[] = [];
  let reused = 0;
  await reusing(folder, onCluster ? onCluster(folder) : locally(folder), (cell, isReused) => {
    if (isReused) reused++;
    compiled.push(cell);
  })(sweep);
  const { length } = sweep.cells;
  printAside([
    `Reused ${count(reused)} of ${count(length)} ${length === 1 ? 'result' : 'results'} from '${folder.name}'.`,
  ]);
  const changes = changesSince(compiled);
  if (changes.length > 0) onChange?.();
  printDiagnostics(
    changes.map((message) => ({ code: 'file', message })),
    'warning',
  );
}
