// Starts Slurm's commands, and waits between them. They get their arguments as a list, so nothing is expanded.

import { spawn } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { SlurmError } from './failures.js';

/** Ctrl-C sends no event, and is noticed only when the signal is read. */
export const LOOK_MS = 100;
/** `sbatch` itself tries for two minutes while the cluster's queue is full. */
const HUNG_MS = 3 * 60_000;

export type Environment = Record<string, string | undefined>;

export interface Invocation {
  env: Environment;
  cwd?: string;
  signal?: AbortSignal;
}

export interface Shell {
  env: Environment;
  /** Gives what the command printed, or throws a `SlurmError`. */
  run(command: string, args: string[], invocation: Invocation): Promise<string>;
  sleep(milliseconds: number): Promise<void>;
}

function run(command: string, args: string[], { env, cwd, signal }: Invocation): Promise<string> {
  return new Promise((resolve, reject) => {
    // In a group of its own it does not get the terminal's Ctrl-C, which would stop `scancel` too.
    const child = spawn(command, args, { cwd, env, detached: true, stdio: ['ignore', 'pipe', 'pipe'] });
    let waited = 0;
    const watch = setInterval(() => {
      waited += LOOK_MS;
      if (signal?.aborted || waited > HUNG_MS) child.kill('SIGKILL');
    }, LOOK_MS);
    const [output, errors] = [child.stdout, child.stderr].map((stream) => {
      const chunks: string[] = [];
      stream.setEncoding('utf8').on('data', (chunk: string) => chunks.push(chunk));
      return chunks;
    });
    child.on('error', ({ code, message }: NodeJS.ErrnoException) => {
      clearInterval(watch);
      const reason =
        code === 'ENOENT' ? `there is no '${command}' on the PATH` : `'${command}' does not start: ${message}`;
      reject(new SlurmError('refusal', reason));
    });
    child.on('close', (status) => {
      clearInterval(watch);
      if (status === 0) resolve(output.join(''));
      else if (child.killed) reject(new SlurmError('silence', `${command} gave no answer`));
      else reject(SlurmError.saidBy(command, errors.join('') || output.join('')));
    });
  });
}

export const systemShell: Shell = { env: process.env, run, sleep };
