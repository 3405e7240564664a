// One task of a job array, on its node. It reads the job's folder, and none of the user's sources.

import { platform } from '#platform';
import { blaming, type Cause, cutReasonOf, withResources } from '../../../checks/sweeps/cell.js';
import { partOf } from '../../../checks/sweeps/sweep.js';
import { abortedFrom } from '../../../checks/sweeps/trial.js';
import { InputError } from '../../../frontend/common/diagnostic.js';
import { spareInOwnGroups } from '../../../platform/node/free-memory.js';
import { locally } from '../kept-sweep.js';
import { ResultsFolder } from '../results-folder.js';
import { resourcesWithin, secondsToSearch } from './allowance.js';
import { JobFolder } from './job-folder.js';
import { leaveOutSuspensions } from './running-time.js';

const OUT_OF_TIME: Cause = { reason: 'time', message: 'its Slurm task ran out of time; --job-time gives it more' };
const OUT_OF_MEMORY: Cause = {
  reason: 'memory',
  message: 'the search used up the memory of its Slurm task; --job-memory gives it more',
};

export async function runTask(path: string, task: number): Promise<void> {
  leaveOutSuspensions();
  const job = new JobFolder(path);
  const [plan, given] = [job.plan(), job.cellsOf(task)];
  if (!plan || !given) throw new InputError('file', `cannot read task ${task} in ${path}`);
  const folder = new ResultsFolder(job.results);
  if (folder.build !== plan.build) throw new InputError('usage', 'Interlock has changed since the job was submitted');
  const seconds = await secondsToSearch(process.env, plan.seconds);
  const resources = resourcesWithin(process.env, given[0].task, spareInOwnGroups());
  const isMemorySlurms = resources.maxMemory !== given[0].task.maxMemory;
  const keys = given.map((cell) => folder.keyOf(cell));

  const missing = new Map(given.map((cell, index) => [index, withResources(cell, resources)]));
  for (const [index, key] of keys.entries()) {
    // Another run may have done it while this task waited.
    const saved = folder.read(key);
    if (!saved) continue;
    job.report(key, saved);
    missing.delete(index);
  }
  await locally(folder)(
    partOf(
      {
        signal: abortedFrom(platform.now() + seconds * 1000),
        onResult(index, result) {
          const reason = cutReasonOf(result);
          const cause = reason === 'interrupted' ? OUT_OF_TIME : reason === 'memory' && isMemorySlurms && OUT_OF_MEMORY;
          job.report(keys[index], cause ? blaming(result, cause) : result);
        },
      },
      missing,
    ),
  );
}
