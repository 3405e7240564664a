// Time that a task spends suspended counts against none of its limits.

import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { withSnapshot } from '../../dist/src/checks/sweeps/cell.js';
import { ResultsFolder } from '../../dist/src/commands/sweeps/results-folder.js';
import { secondsToSearch } from '../../dist/src/commands/sweeps/slurm/allowance.js';
import { JobFolder } from '../../dist/src/commands/sweeps/slurm/job-folder.js';
import { withoutSuspensions } from '../../dist/src/commands/sweeps/slurm/running-time.js';
import { runTask } from '../../dist/src/commands/sweeps/slurm/task.js';
import { platform } from '../../dist/src/platform/node/node.js';
import { folderWith } from '../support/run.js';
import { GOOD } from './programs.js';

const HOUR_MS = 3_600_000;

test('a task that may have been suspended before it began asks Slurm for its time', async () => {
  const now = Date.now() / 1000;
  const env = { SLURM_JOB_START_TIME: `${now - 500}`, SLURM_JOB_END_TIME: `${now + 100}` };
  const searching = (secondsLeft) => secondsToSearch(env, undefined, { secondsLeft });
  assert.is(await searching(async () => 600), 570);
  assert.is(Math.round(await searching(() => Promise.reject(new Error('no answer')))), 92);
});

test("a task's clock leaves out a suspension, but neither a long step nor a short wait", () => {
  let [wall, processor] = [0, 0];
  const clock = withoutSuspensions(
    () => wall,
    () => processor,
  );
  const after = (passed, used) => {
    [wall, processor] = [wall + passed, processor + used];
    return clock();
  };
  assert.equal([after(5000, 5000), after(500, 0), after(60_100, 100), after(3000, 12_000)], [5000, 5500, 5600, 8600]);
});

test('a task that is suspended for an hour before each look at the clock still finishes', async () => {
  const folder = new ResultsFolder(folderWith());
  const cell = await withSnapshot({ kind: 'file', task: { file: 'a.hny', source: GOOD, timeout: 600 } });
  const key = folder.keyOf(cell);
  const job = JobFolder.create(folder.path, { build: folder.build, tasks: [[key]] }, [[cell]], { user: 0 });
  Object.assign(process.env, { SLURM_JOB_START_TIME: '', SLURM_JOB_END_TIME: `${Date.now() / 1000 + 600}` });
  let looks = 0;
  platform.now = () => HOUR_MS * looks++;
  await runTask(job.path, 0);
  assert.equal([job.outcomeOf(key).verdict, folder.read(key)?.verdict], ['ok', 'ok']);
});

test.run();
