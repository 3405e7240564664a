import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import * as assert from 'uvu/assert';
import { check, InputError } from '../../dist/src/index.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const COMMAND = join(ROOT, 'dist', 'interlock.cjs');

/** Extra certificates triple the time that Node takes to start, and nothing here uses the network. */
export const ENVIRONMENT = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, NO_COLOR: undefined, CXLPATH: undefined };

export function interlock(args, { cwd = ROOT, input, env } = {}) {
  const words = typeof args === 'string' ? args.split(' ') : args;
  const options = { cwd, input, env: { ...ENVIRONMENT, ...env }, encoding: 'utf8', maxBuffer: 1 << 28 };
  const { status, stdout, stderr } = spawnSync(process.execPath, [COMMAND, ...words], options);
  return {
    status,
    stdout,
    stderr,
    get json() {
      return JSON.parse(stdout);
    },
  };
}

export const harmony = (source, options) => check({ file: 'test.hny', source, workers: 1, ...options });
export const cxl = (source, options) => check({ file: 'test.cxl', source, workers: 1, ...options });

export async function expectVerdict(run, verdict, message) {
  const result = await run;
  assert.is(result.verdict, verdict, `expected ${verdict}, found ${result.verdict}: ${result.issue?.message}`);
  if (message) assert.match(result.issue.message, message);
  return result;
}

/** The diagnostic with which a call is refused. */
export async function refusal(run) {
  try {
    await (typeof run === 'function' ? run() : run);
  } catch (error) {
    if (error instanceof InputError) return error.diagnostics[0];
    throw error;
  }
  assert.unreachable('the input was accepted');
}

const scratch = mkdtempSync(join(tmpdir(), 'interlock-test-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

/** A new folder with these files in it. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(scratch, 'case-'));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** The seed of every generated test. */
export const SEED = Number(process.env.INTERLOCK_SEED ?? 1);

export function hasProgram(name, flag = '--version') {
  return spawnSync(name, [flag]).status === 0;
}

/** CI installs everything, so there a missing tool is a failure and not a reason to skip. */
export function skipFor(tool, what) {
  if (process.env.INTERLOCK_SKIP_NOTHING) throw new Error(`${tool} is missing`);
  console.log(`\nSKIPPED: ${what}, for want of ${tool}.`);
}
