// Submitting and waiting, where the cluster has limits, outages, neighbours or a slow shared folder.

import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { overLimit, SimulatedSlurm, TIMED_OUT } from './simulated-slurm.js';

const UNREACHABLE = "'far' can't be reached now, or it is an invalid entry for --cluster.";

const rowsUpTo = (last) => Array.from({ length: last }, (_, i) => i + 1);
const countOf = (text, pattern) => text.split(pattern).length - 1;

/** Each row gets its own result, and nothing is left behind. Returns what was said. */
async function expectWhole(slurm, rows) {
  const { outcomes, said, error } = await slurm.sweep(rows);
  assert.equal([error, outcomes], [undefined, rowsUpTo(rows)], said);
  assert.equal([slurm.active, slurm.jobFolders], [[], []]);
  return said;
}

/** Leaves the jobs of a command that was killed. Its marks go, since this process lives on. */
async function abandon(slurm, rows) {
  await slurm.sweep(rows, { killAt: slurm.now + 1 });
  for (const { path } of slurm.jobFolders)
    for (const name of readdirSync(path)) if (name.includes('@')) rmSync(join(path, name));
}

test('jobs are followed and cancelled on the cluster that took them', async () => {
  for (const env of [{ SBATCH_CLUSTERS: 'far' }, { SBATCH_CLUSTERS: 'home,far' }, { SLURM_CLUSTERS: 'far' }]) {
    assert.match(await expectWhole(new SimulatedSlurm({ env, runTime: 100 }), 2), 'as Slurm job 1 on far.');
    const slurm = new SimulatedSlurm({ env, runTime: 100 });
    slurm.tasks.push({ cluster: 'home', name: 'same number', id: 1, index: 0, start: 0, end: 100 });
    await slurm.sweep(2, { interruptAt: 3 });
    assert.equal(
      slurm.active.map(({ name }) => name),
      ['same number'],
    );
  }
});

test('a later run finds jobs on their cluster, whatever its own variables say', async () => {
  for (const [first, second] of [
    [{ SBATCH_CLUSTERS: 'far' }, {}],
    [{}, { SLURM_CLUSTERS: 'far' }],
  ]) {
    const slurm = new SimulatedSlurm({ env: first });
    await abandon(slurm, 2);
    slurm.env = second;
    assert.match(await expectWhole(slurm, 2), /^Took up 2 tasks/);
    assert.is(slurm.tasks.length, 2);
  }
});

test('a job whose folder has no address, as the first release wrote it, is taken up', async () => {
  for (const env of [{}, { SBATCH_CLUSTERS: 'far' }]) {
    const slurm = new SimulatedSlurm({ env });
    await abandon(slurm, 2);
    rmSync(join(slurm.jobFolders[0].path, 'address'));
    assert.match(await expectWhole(slurm, 2), /^Took up 2 tasks/);
  }
});

test('a sweep above a limit on queued jobs goes in portions, and keeps the queue full', async () => {
  for (const [limitName, maxSubmitJobs] of [
    ['AssocMaxSubmitJobLimit', 1],
    ['QOSMaxSubmitJobPerUserLimit', 3],
    ['AssocGrpSubmitJobsLimit', 5],
    ['MaxSubmitJobsPerAccount', 7],
  ]) {
    const slurm = new SimulatedSlurm({ limitName, maxSubmitJobs, runTime: 65, minJobAge: 2 });
    assert.not.match(await expectWhole(slurm, 14), 'warning');
    assert.is(slurm.tasks.length, 14);
    assert.ok(slurm.now < Math.ceil(14 / maxSubmitJobs) * 72, `${slurm.now} s under ${limitName}`);
  }
});

test('a queue that other jobs fill is waited for, and one that can never have room is an error', async () => {
  const busy = new SimulatedSlurm({ maxSubmitJobs: 2 });
  busy.occupy(2, 100);
  assert.is(countOf(await expectWhole(busy, 3), 'Other jobs fill the queue'), 1);
  assert.match((await new SimulatedSlurm({ maxSubmitJobs: 0 }).sweep(3)).error, 'AssocMaxSubmitJobLimit');
});

test('tasks that were taken up count as ours in a full queue', async () => {
  const slurm = new SimulatedSlurm({ maxSubmitJobs: 2 });
  await abandon(slurm, 5);
  assert.not.match(await expectWhole(slurm, 5), 'warning');
  assert.is(slurm.tasks.length, 5);
});

test("a limit on one job's size is an error at once, and costs only the cells that come after it", async () => {
  const refusal = overLimit('QOSMaxWallDurationPerJobLimit');
  const slurm = new SimulatedSlurm({ disturb: (command) => command === 'sbatch' && refusal });
  assert.match((await slurm.sweep(4)).error, 'QOSMaxWallDurationPerJobLimit');
  assert.equal([slurm.now, slurm.jobFolders], [0, []]);

  const later = new SimulatedSlurm({ maxArraySize: 2 });
  later.disturb = (command) => command === 'sbatch' && later.tasks.length > 0 && refusal;
  const { outcomes } = await later.sweep(3);
  assert.match(outcomes.join(), /^1,2,sbatch failed: QOSMaxWall/);
});

test('any command is tried again while the controller does not answer', async () => {
  for (const silent of ['scontrol', 'sbatch', 'squeue']) {
    for (const words of [TIMED_OUT, 'Unable to contact slurm controller (connect failure)', UNREACHABLE]) {
      const slurm = new SimulatedSlurm({ runTime: 60 });
      slurm.disturb = (command) => command === silent && slurm.now < 30 && words;
      assert.is(countOf(await expectWhole(slurm, 2), 'warning'), 1);
      assert.is(slurm.tasks.length, 2);
    }
  }
});

test('an outage at the start does not make a run submit what is queued already', async () => {
  const slurm = new SimulatedSlurm({ runTime: 60 });
  await abandon(slurm, 2);
  slurm.disturb = (command) => command === 'squeue' && slurm.now < 30 && TIMED_OUT;
  assert.match(await expectWhole(slurm, 2), 'Took up 2 tasks');
});

test('a job that was accepted without an answer is not submitted twice', async () => {
  const slurm = new SimulatedSlurm({ disturb: (command, carryOut) => command === 'sbatch' && carryOut() && TIMED_OUT });
  await expectWhole(slurm, 3);
  assert.is(slurm.tasks.length, 3);
});

test('a controller is given up after ten minutes, and a cluster that does not exist at once', async () => {
  const down = new SimulatedSlurm({ disturb: () => TIMED_OUT });
  assert.match((await down.sweep(1)).error, TIMED_OUT);
  assert.is(Math.floor(down.now / 60), 10);
  const unknown = new SimulatedSlurm({ disturb: () => `No cluster 'far' known by database.\n${UNREACHABLE}` });
  assert.match((await unknown.sweep(1)).error, "No cluster 'far'");
  assert.is(unknown.now, 0);
});

test('a slow shared folder is waited for, however soon Slurm forgets a task', async () => {
  for (const minJobAge of [0, 2, 300]) await expectWhole(new SimulatedSlurm({ minJobAge, folderLag: 60 }), 2);
});

test('a task that failed is given up with its error, at once if Slurm still knows it', async () => {
  const failureLog = 'error: no room\n';
  const [known, forgotten] = [300, 0].map((minJobAge) => new SimulatedSlurm({ minJobAge, failureLog }));
  assert.equal((await known.sweep(1)).outcomes, ['Slurm task 1_0 failed: no room']);
  assert.match((await forgotten.sweep(1)).outcomes[0], /gone from the queue .*: no room$/);
  assert.ok(known.now < 10 && forgotten.now < 100);
});

test("squeue is asked for one user's jobs, and seldom in a long wait", async () => {
  const slurm = new SimulatedSlurm({ runTime: 1200 });
  await expectWhole(slurm, 1);
  const asked = slurm.calls.filter(({ command }) => command === 'squeue');
  assert.ok(asked.every(({ args }) => args.includes(`--user=${process.getuid?.() ?? 0}`)));
  assert.is(asked.filter(({ at }) => at > 600).length, 20);
});

test('each reason to wait but the ordinary ones is told once, with what may help', async () => {
  for (const [reason, words] of [
    ['Priority', /^Submitted.*\n$/],
    ['Resources', /^Submitted.*\n$/],
    ['QOSMaxJobsPerUserLimit', 'usually passes'],
    ['AssocGrpCPURunMinutesLimit', 'usually passes'],
    ['ReqNodeNotAvail, May be reserved for other job', 'usually passes'],
    ['AssocGrpCPUMinutesLimit', /never start.*used up/],
    ['QOSMaxCpuPerNode', /never start.*--job-cores/],
    ['QOSMinMemory', /never start.*--job-memory/],
    ['AssocMaxWallDurationPerJobLimit', /never start.*--job-time/],
    ['AccountNotAllowed', /never start.*SBATCH_ACCOUNT/],
    ["Job's account not permitted to use this partition (a allows b not c)", /never start.*SBATCH_ACCOUNT/],
    ['QOSUsageThreshold', /never start.*SBATCH_QOS/],
    ['launch failed requeued held', /never start.*scontrol release/],
    ['AReasonOfALaterSlurm', /never start.*man squeue/],
  ]) {
    const said = await expectWhole(new SimulatedSlurm({ pending: { until: 10, reason } }), 2);
    assert.match(said, words, said);
    assert.is(countOf(said, reason), /^(?:Priority|Resources)$/.test(reason) ? 0 : 1, said);
  }
});

test.run();
