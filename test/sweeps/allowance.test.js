import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { resourcesWithin, secondsToSearch } from '../../dist/src/commands/sweeps/slurm/allowance.js';
import { secondsOf } from '../../dist/src/commands/sweeps/slurm/durations.js';

const MIB = 2 ** 20;

test("times are read in each of Slurm's forms", () => {
  assert.equal(['90', '2:05', '1:00:01', '2-3', '1-0:30', '1-00:00:09', 'UNLIMITED', '1h', ''].map(secondsOf), [
    5400,
    125,
    3601,
    183_600,
    88_200,
    86_409,
    undefined,
    undefined,
    undefined,
  ]);
});

test('a task takes no more than Slurm gave it, nor than the user allows', () => {
  const within = (env, wanted = {}, spare = undefined) => {
    const { workers, maxMemory } = resourcesWithin(env, wanted, spare);
    return [workers, maxMemory && maxMemory / MIB];
  };
  const given = { SLURM_CPUS_PER_TASK: '4', SLURM_CPUS_ON_NODE: '4', SLURM_MEM_PER_NODE: '1000' };
  assert.equal(within({}), [1, undefined]);
  assert.equal(within(given, { workers: 64, maxMemory: 2 ** 40 }), [4, 840]);
  assert.equal(within(given, { workers: 2, maxMemory: 100 * MIB }), [2, 100]);
  assert.equal(within(given, {}, 500 * MIB), [4, 436]);
  assert.equal(within({ SLURM_CPUS_ON_NODE: '2', SLURM_MEM_PER_CPU: '500' }), [2, 872]);
  assert.equal(within({ SLURM_CPUS_ON_NODE: '64', SLURM_MEM_PER_NODE: '224' }), [4, 64]);
});

test('a task leaves itself time to report', async () => {
  const searching = (left) => secondsToSearch({ SLURM_JOB_END_TIME: `${Date.now() / 1000 + left}` });
  assert.equal((await Promise.all([60, 1000, 86_400].map(searching))).map(Math.round), [52, 950, 86_280]);
});

test.run();
