// Input that could be taken for something that was not meant.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { number } from '../../dist/src/commands/flags.js';
import { checkImplements, checkInductive, InputError, runLitmus } from '../../dist/src/index.js';
import { folderWith, interlock } from '../support/run.js';

test('a comma in a number only sets off thousands', () => {
  assert.equal(['10,000', '1_000', '0.5', '2e3'].map(number), [10_000, 1000, 0.5, 2000]);
  for (const text of ['2,3', '0,5', '0,500', '1,00']) assert.throws(() => number(text), /one number/);
});

test('the library rejects bad input, and does not throw it', async () => {
  const calls = [
    runLitmus({ file: 'none.litmus' }),
    checkImplements({ implementation: 'none', service: 'lock' }),
    checkInductive({ file: 'none.hny' }),
  ];
  for (const { reason } of await Promise.allSettled(calls)) assert.instance(reason, InputError);
});

test("step's -c leaves a saved trace its other constants", () => {
  const cwd = folderWith({ 'p.hny': 'const A = 0\nconst B = 0\nx = A + B\nassert A == 0\n' });
  writeFileSync(join(cwd, 'trace.json'), interlock('p.hny -c A=1 --json', { cwd }).stdout);
  assert.match(interlock('step trace.json -c B=10', { cwd, input: 'run\n' }).stdout, 'x := 11');
});

test("a program's traffic beside a lock's is said to be a total", () => {
  const { stdout } = interlock('simulate ticket examples/cxl/spinlock.cxl --acquisitions 10');
  assert.match(stdout, 'For examples/cxl/spinlock.cxl it is that of the whole run.');
});

test.run();
