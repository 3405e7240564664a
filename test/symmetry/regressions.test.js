// Small programs on which the generated ones first showed a loss.

import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { harmony } from '../support/run.js';
import { expectSameAnswers } from './agreement.js';

const program = (body, claim = '') => `const THREADS = { 0 .. 2 }
sequential flag, owner
def worker(self):
    ${body}
flag = [ 0, 0, 0 ]
owner = None
${claim}
for i in THREADS: spawn worker(i)`;

const SYMMETRIC = {
  'a sum over the threads': program('flag[self] = 1', 'finally sum([ flag[j] for j in THREADS ]) <= 3'),
  'a maximum over the threads': program('flag[self] = 1', 'finally max([ flag[j] for j in THREADS ]) <= 1'),
  'a choice of any thread': program('owner = choose(THREADS); owner = self'),
};

for (const [name, source] of Object.entries(SYMMETRIC))
  test(`${name} keeps the symmetry and the counts`, async () => {
    const result = await harmony(source, { reduce: false });
    assert.ok(result.symmetric, result.symmetryBrokenBy?.message);
    expectSameAnswers(result, await harmony(source, { reduce: false, symmetry: false }), { reduce: false });
  });

test.run();
