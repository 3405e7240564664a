import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { cxl, harmony, refusal } from '../support/run.js';

const HARMONY = 'const N = 0\ndef worker(): pass\nfor i in { 1 .. N }: spawn worker()\n';
const CXL = 'const N = 0;\ndef worker(): pass; ;\nfor i in 1..N: spawn worker(); ;\n';

test('a program that reaches no spawn is told so, and one whose threads end at once is not', async () => {
  for (const [run, source] of [
    [harmony, HARMONY],
    [cxl, CXL],
  ]) {
    const { verdict, warnings } = await run(source);
    assert.equal([verdict, warnings.map(({ line }) => line)], ['ok', [3]]);
    assert.match((await refusal(run(source, { strict: true }))).message, 'no thread is ever started');
    assert.equal((await run(source, { constants: { N: 1 } })).warnings, []);
  }
});

test.run();
