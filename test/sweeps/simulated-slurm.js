// Slurm's commands on a clock that only waiting moves, so that minutes take no time. The words are those of Slurm 22.05.

import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { ResultsFolder } from '../../dist/src/commands/sweeps/results-folder.js';
import { connect } from '../../dist/src/commands/sweeps/slurm/cluster.js';
import { SlurmError } from '../../dist/src/commands/sweeps/slurm/failures.js';
import { JobFolder } from '../../dist/src/commands/sweeps/slurm/job-folder.js';
import { platform } from '../../dist/src/platform/node/node.js';
import { folderWith } from '../support/run.js';

export const TIMED_OUT = 'Socket timed out on send/recv operation';
export const overLimit = (name) =>
  `${name}\nsbatch: error: Batch job submission failed: Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)`;

const HOME = 'home';
const GIVE_UP_SECONDS = 4 * 3600;

const flagIn = (args, name) => args.find((arg) => arg.startsWith(`--${name}=`))?.split('=')[1];

/** What the product writes to standard error. */
async function overhear(work) {
  const [{ writeSync }, { write }] = [fs, process.stderr];
  let said = '';
  const note = (text) => {
    said += text;
    return text.length;
  };
  fs.writeSync = (descriptor, text, ...rest) => (descriptor === 2 ? note(text) : writeSync(descriptor, text, ...rest));
  process.stderr.write = note;
  syncBuiltinESMExports();
  try {
    await work();
    return said;
  } finally {
    [fs.writeSync, process.stderr.write] = [writeSync, write];
    syncBuiltinESMExports();
  }
}

export class SimulatedSlurm {
  env = {};
  maxArraySize = 1000;
  maxSubmitJobs = Infinity;
  limitName = 'AssocMaxSubmitJobLimit';
  /** These are in seconds. */
  now = 0;
  runTime = 5;
  minJobAge = 300;
  folderLag = 0;
  /** No task starts until then. */
  pending = { until: 0, reason: 'Priority' };
  /** With a log, tasks fail and leave only that. */
  failureLog = undefined;
  /** May return the words with which a command fails. `carryOut` lets it take effect all the same. */
  disturb = (_command, _carryOut) => undefined;
  tasks = [];
  calls = [];
  results = folderWith();
  #lastIds = {};

  constructor(settings) {
    Object.assign(this, settings);
  }

  get active() {
    return this.tasks.filter((task) => /PENDING|RUNNING/.test(this.#stateOf(task)));
  }

  get jobFolders() {
    return JobFolder.allIn(this.results);
  }

  /** Runs a sweep of so many rows. At `interruptAt` comes Ctrl-C, and at `killAt` the command is never heard of again. */
  async sweep(rows, { interruptAt = Infinity, killAt = Infinity } = {}) {
    const cells = Array.from({ length: rows }, (_, i) => ({
      kind: 'row',
      task: { lock: 'ticket', threads: i + 1 },
      snapshot: {},
    }));
    const [outcomes, control, killed] = [[], new AbortController(), {}];
    const shell = {
      env: this.env,
      run: async (command, args, { env }) => this.#run(command, args, env),
      sleep: async (milliseconds) => {
        this.#pass(milliseconds / 1000);
        if (this.now >= interruptAt) control.abort();
        if (this.now >= killAt) await new Promise(() => killed.resolve());
      },
    };
    const onResult = (index, { verdict, threads, issue }) => {
      outcomes[index] = verdict === 'ok' ? threads : issue;
    };
    const { signal } = control;
    const run = async () =>
      (await connect({}, signal, shell))(new ResultsFolder(this.results))({ cells, signal, onResult });
    platform.now = () => this.now * 1000;
    let error;
    const said = await overhear(() =>
      new Promise((resolve, reject) => {
        killed.resolve = resolve;
        run().then(resolve, reject);
      }).catch((thrown) => {
        error = thrown.message;
      }),
    );
    return { outcomes, said, error };
  }

  /** Queues jobs of this user that belong to no sweep. */
  occupy(count, until) {
    for (let index = 0; index < count; index++)
      this.tasks.push({ cluster: HOME, name: 'other', id: 999, index, start: 0, end: until });
  }

  #pass(seconds) {
    this.now += seconds;
    if (this.now > GIVE_UP_SECONDS) throw new Error('the sweep does not end');
    for (const task of this.tasks) {
      if (!task.folder || task.isCancelled || this.now < task.end + this.folderLag) continue;
      const [folder, { index }] = [task.folder, task];
      task.folder = undefined;
      const keys = folder.plan()?.tasks[index];
      if (this.failureLog) fs.writeFileSync(`${folder.path}/${index}.log`, this.failureLog);
      else if (keys) folder.report(keys[0], { verdict: 'ok', threads: folder.cellsOf(index)[0].task.threads });
    }
  }

  #stateOf({ isCancelled, start, end }) {
    if (isCancelled) return 'CANCELLED';
    if (this.now >= end) return this.failureLog ? 'FAILED' : 'COMPLETED';
    return this.now < start ? 'PENDING' : 'RUNNING';
  }

  #run(command, args, env) {
    if (args[0] === '--version') return 'slurm-wlm 22.05.8\n';
    this.calls.push({ command, args, at: this.now });
    const named = flagIn(args, 'clusters') ?? env.SLURM_CLUSTERS ?? (command === 'sbatch' && env.SBATCH_CLUSTERS);
    const carryOut = () => this[command](args, named ? named.split(',') : undefined);
    const words = this.disturb(command, carryOut);
    if (words) throw SlurmError.saidBy(command, `${command}: error: ${words}\n`);
    return carryOut();
  }

  scontrol(_, [cluster] = [HOME]) {
    return `ClusterName             = ${cluster}\nMaxArraySize            = ${this.maxArraySize}\n`;
  }

  /** Of several clusters, the last can start a job soonest. */
  sbatch(args, clusters) {
    const cluster = clusters?.at(-1) ?? HOME;
    const size = Number(flagIn(args, 'array').split('-')[1]) + 1;
    if (this.active.length + size > this.maxSubmitJobs)
      throw SlurmError.saidBy('sbatch', `sbatch: error: ${overLimit(this.limitName)}\n`);
    const id = (this.#lastIds[cluster] ?? 0) + 1;
    this.#lastIds[cluster] = id;
    const start = Math.max(this.now, this.pending.until);
    const job = { cluster, id, name: flagIn(args, 'job-name'), folder: new JobFolder(args.at(-1)) };
    for (let index = 0; index < size; index++) this.tasks.push({ ...job, index, start, end: start + this.runTime });
    return clusters ? `${id};${cluster}\n` : `${id}\n`;
  }

  squeue(args, clusters = [HOME]) {
    const names = flagIn(args, 'name')?.split(',');
    return this.tasks
      .filter(({ cluster, name }) => clusters.includes(cluster) && (names?.includes(name) ?? true))
      .filter(({ end }) => this.now < end + this.minJobAge)
      .map((task) => [task, this.#stateOf(task)])
      .map(([{ name, id, index }, state]) => {
        return `${name}|${id}_${index}|${state}|${state === 'PENDING' ? this.pending.reason : 'None'}\n`;
      })
      .join('');
  }

  scancel(args, clusters = [HOME]) {
    for (const task of this.active) {
      const isNamed = [`${task.id}`, `${task.id}_${task.index}`, `--name=${task.name}`].some((w) => args.includes(w));
      if (isNamed && clusters.includes(task.cluster)) task.isCancelled = true;
    }
    return '';
  }
}
