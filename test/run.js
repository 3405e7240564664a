// Runs the uvu suites, a process for each file and as many at once as there are cores: npm test -- [TEXT]

import { execFile } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { ROOT } from './support/run.js';

const [wanted = ''] = process.argv.slice(2);
const files = readdirSync(join(ROOT, 'test'), { recursive: true })
  .filter((file) => file.endsWith('.test.js') && file.includes(wanted))
  .sort();
const waiting = [...files];
const failed = [];

function runSuite(file) {
  return new Promise((resolve) => {
    execFile(process.execPath, [join('test', file)], { cwd: ROOT, maxBuffer: 1 << 26 }, (error, stdout, stderr) => {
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
for (const file of failed) console.log(`FAILED: ${file}`);
if (failed.length > 0 || files.length === 0) process.exitCode = 1;
