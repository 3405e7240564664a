// A sweep with `--results` or `--cluster`.

import { reusing, saving } from '../../checks/sweeps/keeping.js';
import { sideBySide } from '../../checks/sweeps/side-by-side.js';
import type { Text } from '../../checks/sweeps/snapshot.js';
import type { Runner, Sweep } from '../../checks/sweeps/sweep.js';
import { count } from '../../frontend/common/numbers.js';
import { readSource } from '../../frontend/common/read.js';
import { files } from '../../platform/node/files.js';
import { printAside, printDiagnostics } from '../output/console.js';
import { currentBuild } from './build-id.js';
import { DEFAULT_RESULTS, type SweepFlags } from './flags.js';
import { openLanes } from './lanes.js';
import { ResultsFolder } from './results-folder.js';

/** Threads load their code late, and after a rebuild it is not the code that the keys stand for. */
export const locally = (folder: ResultsFolder): Runner =>
  saving(
    folder,
    sideBySide(async (threads) => (currentBuild() === folder.build ? openLanes(threads) : undefined)),
  );

function hasChanged({ path, text }: Text): boolean {
  try {
    // A pipe can be read only once.
    return path !== undefined && files.isFile(path) && readSource(path).text !== text;
  } catch {
    return true;
  }
}

export async function runKept(sweep: Sweep, flags: SweepFlags, onChange?: () => void): Promise<void> {
  const onCluster = flags.cluster && (await (await import('./slurm/cluster.js')).connect(flags, sweep.signal));
  const folder = new ResultsFolder(flags.results ?? DEFAULT_RESULTS);
  const sources = new Map<string | undefined, Text>();
  let reused = 0;
  await reusing(folder, onCluster ? onCluster(folder) : locally(folder), ({ snapshot }, isReused) => {
    if (isReused) reused++;
    for (const text of Object.values(snapshot?.texts ?? {})) sources.set(text.path, text);
  })(sweep);
  const { length } = sweep.cells;
  printAside([
    `Reused ${count(reused)} of ${count(length)} ${length === 1 ? 'result' : 'results'} from '${folder.name}'.`,
  ]);
  const changed = [...sources.values()].filter(hasChanged);
  if (changed.length > 0) onChange?.();
  printDiagnostics(
    changed.map(({ name }) => ({
      code: 'file',
      message: `${name} has changed, and the results are for its earlier text`,
    })),
    'warning',
  );
}
