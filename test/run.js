// Runs the uvu suites, a process for each file and as many at once as there are cores: npm test -- [TEXT]

import { execFile } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { ENVIRONMENT, ROOT } from './support/run.js';

/** These start first, so that no core is idle at the end. */
const LONG =
  /\b(?:agreement|build|docs|examples|fences|laws|limits|package|pages|reordering|slurm|symmetry|workers)\.test/;

/** The oracles make much short-lived garbage. */
const NODE_FLAGS = ['--min-semi-space-size=16'];

/** These spend their time in other tools: npm, the compilers, a browser and Slurm. They run in CI, and when they are named. */
const ON_REQUEST = /\b(?:build|package|pages|site|slurm|spin)\.test/;

const [wanted = ''] = process.argv.slice(2);
const matching = readdirSync(join(ROOT, 'test'), { recursive: true })
  .filter((file) => file.endsWith('.test.js') && file.includes(wanted))
  .sort();
const leftOut = wanted || process.env.INTERLOCK_SKIP_NOTHING ? [] : matching.filter((file) => ON_REQUEST.test(file));
const files = matching.filter((file) => !leftOut.includes(file));
const isLong = (file) => LONG.test(file);
const waiting = [...files.filter(isLong), ...files.filter((file) => !isLong(file))];
const failed = [];

function runSuite(file) {
  return new Promise((resolve) => {
    const options = { cwd: ROOT, env: ENVIRONMENT, maxBuffer: 1 << 26 };
    execFile(process.execPath, [...NODE_FLAGS, join('test', file)], options, (error, stdout, stderr) => {
      // A test that never settles lets Node exit quietly, before the totals.
      if (error || !stdout.includes('Total:')) failed.push(file);
      console.log(`${file}\n${stdout}${stderr}`.trimEnd(), '\n');
      resolve();
    });
  });
}

async function work() {
  while (waiting.length > 0) await runSuite(waiting.shift());
}

await Promise.all(Array.from({ length: Math.min(availableParallelism(), 4) }, work));
console.log(`${files.length - failed.length} of ${files.length} suites passed.`);
if (leftOut.length > 0) console.log(`SKIPPED: ${leftOut.join(', ')}. 'npm test -- .test' runs these too, as CI does.`);
for (const file of failed) console.log(`FAILED: ${file}`);
if (failed.length > 0 || files.length === 0) process.exitCode = 1;
