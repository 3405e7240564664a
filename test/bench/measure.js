// Times whole processes: Interlock, Harmony, and the verifiers that SPIN and Rumur generate.

import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { COMMAND, ENVIRONMENT, folderWith } from '../support/run.js';

const GNU_TIME = '/usr/bin/time';
const measuresMemory = existsSync(GNU_TIME) && spawnSync(GNU_TIME, ['--version']).status === 0;

/** The run with the median time. Its peak memory is there if GNU time is. */
function medianRun(runs, command, cwd) {
  const peakFile = join(folderWith(), 'peak');
  const [program, ...args] = measuresMemory ? [GNU_TIME, '-q', '-f', '%M', '-o', peakFile, ...command] : command;
  const samples = Array.from({ length: runs }, () => {
    const start = performance.now();
    const { stdout, error } = spawnSync(program, args, { cwd, env: ENVIRONMENT, encoding: 'utf8', maxBuffer: 1 << 28 });
    if (error) throw error;
    const seconds = (performance.now() - start) / 1000;
    return { stdout, seconds, peak: measuresMemory ? 1024 * Number(readFileSync(peakFile, 'utf8')) : undefined };
  });
  return samples.sort((a, b) => a.seconds - b.seconds)[Math.floor(runs / 2)];
}

export const emptyNode = (runs) => medianRun(runs, [process.execPath, '-e', '0']);

export function interlock(runs, args, cwd) {
  const run = medianRun(runs, [process.execPath, COMMAND, ...args, '--json'], cwd);
  const result = JSON.parse(run.stdout);
  const { verdict, states, transitions, exactStates, seconds, serialSeconds } = result.rows?.[0] ?? result;
  return { ...run, verdict, states, transitions, exactStates, serialShare: serialSeconds / seconds };
}

/** Generating and compiling the verifier is not timed. */
export function spin(runs, model, threads) {
  const cwd = folderWith({ 'model.pml': readFileSync(model) });
  execFileSync('spin', [`-DN=${threads}`, '-a', 'model.pml'], { cwd });
  execFileSync('gcc', ['-w', '-O2', '-DSAFETY', '-o', 'pan', 'pan.c'], { cwd });
  const run = medianRun(runs, [join(cwd, 'pan'), '-m1500000', '-w25'], cwd);
  const isClean = /errors: 0/.test(run.stdout) && !/too small|not completed/.test(run.stdout);
  return { ...run, verdict: isClean ? 'ok' : 'not ok', states: Number(/(\S+) states, stored/.exec(run.stdout)?.[1]) };
}

/** As `spin`. The verifier uses every core, and symmetry. */
export function rumur(runs, model, threads) {
  const cwd = folderWith({ 'model.m': readFileSync(model, 'utf8').replace(/^const N: \d+/m, `const N: ${threads}`) });
  const machine = process.arch === 'x64' ? ['-march=native', '-mcx16'] : [];
  execFileSync('rumur', ['--deadlock-detection', 'off', '--output', 'model.c', 'model.m'], { cwd });
  execFileSync('gcc', ['-w', '-std=c11', '-O3', ...machine, '-o', 'verifier', 'model.c', '-lpthread', '-latomic'], {
    cwd,
  });
  const run = medianRun(runs, [join(cwd, 'verifier')], cwd);
  const verdict = /No error found/.test(run.stdout) ? 'ok' : 'not ok';
  return { ...run, verdict, states: Number(/(\d+) states, \d+ rules fired/.exec(run.stdout)?.[1]) };
}

export function harmony(runs, args, cwd) {
  const run = medianRun(runs, [...process.env.HARMONY.split(' '), '--noweb', '--quick', ...args], cwd);
  const verdict = /no issues/i.test(run.stdout) ? 'ok' : 'not ok';
  return { ...run, verdict, states: Number(/(\d+) states/.exec(run.stdout)?.[1]) };
}
