// Runs the cells of a sweep as job arrays: takes up the jobs that an earlier command has left, and submits the rest.

import { platform } from '#platform';
import { INTERRUPTED } from '../../../checks/sweeps/cell.js';
import type { Runner } from '../../../checks/sweeps/sweep.js';
import { InputError } from '../../../frontend/common/diagnostic.js';
import { count } from '../../../frontend/common/numbers.js';
import { showStatus } from '../../output/console.js';
import type { SweepFlags } from '../flags.js';
import { digestOf } from '../records.js';
import type { ResultsFolder } from '../results-folder.js';
import { type Settings, Slurm } from './client.js';
import { Ledger } from './ledger.js';
import { intervalAfter, patiently } from './patience.js';
import { describeTasks } from './progress.js';
import { LOOK_MS, type Shell } from './shell.js';
import { Submitter } from './submitter.js';
import { takeUp } from './take-up.js';
import { Watch } from './watch.js';

const FOLDER_LOOKS_PER_ASK = 10;
/** A result means that its task is about to make room for one that is still to submit. */
const ROOM_MS = 2000;

/** Until every cell has a result, or Ctrl-C. */
async function seeThrough({ shell, signal }: Slurm, ledger: Ledger, watch: Watch, submitter: Submitter): Promise<void> {
  /** A refusal must not cost the cells that are under way or done. */
  function stopSubmitting(error: unknown): void {
    if (!(error instanceof InputError) || ledger.of(undefined).length === ledger.total) throw error;
    submitter.stop(error);
  }

  const start = platform.now();
  let [askAt, lookAt] = [start + intervalAfter(0), start];
  while (ledger.size > 0 && !signal?.aborted) {
    const hasTried = await submitter.submitSome().catch(stopSubmitting);
    const now = platform.now();
    const interval = intervalAfter(now - start);
    if (now >= lookAt) {
      const missing = ledger.size;
      watch.collect();
      if (ledger.size < missing && submitter.backlog > 0) askAt = Math.min(askAt, now + ROOM_MS);
      lookAt = now + interval / FOLDER_LOOKS_PER_ASK;
    }
    if (now >= askAt && ledger.size > 0) {
      const failure = await watch.ask();
      if (failure) stopSubmitting(failure);
      else submitter.review();
      askAt = platform.now() + interval;
    }
    const done = `${count(ledger.total - ledger.size)}/${count(ledger.total)} done`;
    showStatus(`${done}, ${describeTasks(watch.awaited, submitter.backlog)}, ${Math.round((now - start) / 1000)} s`);
    if (ledger.size > 0 && !hasTried) await shell.sleep(LOOK_MS);
  }
  watch.collect();
}

async function settingsOf(slurm: Slurm): Promise<Settings> {
  try {
    await slurm.requireCommands();
    return await patiently(() => slurm.settings(), slurm.shell, slurm.signal);
  } catch (error) {
    if (slurm.signal?.aborted) return { largestArray: 0 };
    const hint = "Run this on a cluster's login node, or leave out --cluster to use this machine.";
    throw new InputError('usage', `--cluster slurm needs Slurm, and ${(error as Error).message}`, undefined, hint);
  }
}

/** Fails at once if there is no Slurm. */
export async function connect(
  flags: SweepFlags,
  signal?: AbortSignal,
  shell?: Shell,
): Promise<(folder: ResultsFolder) => Runner> {
  const slurm = new Slurm(shell, signal);
  const settings = await settingsOf(slurm);
  const { partition, jobTime, jobCores = flags.workers, jobMemory } = flags;
  const request = { partition, seconds: jobTime, cores: jobCores, bytes: jobMemory };
  return (folder) => async (sweep) => {
    const { workers, maxMemory, timeout } = sweep.cells[0]?.task ?? {};
    const heading = {
      build: folder.build,
      command: digestOf(JSON.stringify([process.cwd(), process.argv.slice(2)])),
      resources: digestOf(JSON.stringify([request, workers, maxMemory, timeout])),
      seconds: jobTime,
    };
    const order = { folder, heading, request, settings };
    const ledger = new Ledger(sweep, folder);
    const watch = new Watch(slurm, ledger);
    try {
      await takeUp(slurm, ledger, watch, order);
      await seeThrough(slurm, ledger, watch, new Submitter(slurm, ledger, watch, order));
    } finally {
      await watch.releaseAll();
    }
    ledger.giveUp(INTERRUPTED);
  };
}
