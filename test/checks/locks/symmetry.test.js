import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compare } from '../../../dist/src/index.js';
import { comparisonTable } from '../../../dist/src/report/comparison.js';
import { interlock } from '../../support/run.js';

const compared = (locks, threads, options) => compare({ locks, threads: [threads], workers: 1, ...options });

test('with symmetry, mcs is counted as ticket is, and has a ratio to it', async () => {
  const [ticket, mcs] = (await compared(['ticket', 'mcs'], 3)).rows;
  assert.equal([mcs.symmetric, mcs.distinctThreads, mcs.starvationFree], [true, false, true]);
  assert.is(mcs.ratio, Math.round((100 * mcs.states) / ticket.states) / 100);
});

test('without symmetry, or unreduced, it is not', async () => {
  const plain = interlock('compare ticket mcs --threads 3 --no-symmetry --json').json.rows[1];
  assert.equal([plain.symmetric, plain.distinctThreads, plain.ratio], [false, true, null]);
  const unreduced = (await compared(['ticket', 'mcs'], 3, { reduce: false })).rows[1];
  assert.equal([unreduced.symmetric, unreduced.distinctThreads, unreduced.ratio], [true, true, null]);
});

test('the line that breaks the symmetry is named once', async () => {
  const comparison = await compare({ locks: ['filter'], threads: [2, 3], workers: 1, starvation: false });
  const { symmetric, symmetryBrokenBy } = comparison.rows[1];
  assert.equal([symmetric, symmetryBrokenBy.file], [false, 'filter.hny']);
  const { notes } = comparisonTable(comparison);
  assert.is(notes.length, 1);
  assert.match(notes[0], `filter.hny:${symmetryBrokenBy.line} (${symmetryBrokenBy.sourceLine.trim()})`);
});

test('unreduced counts of threads told apart are exact', async () => {
  const options = { reduce: false, distinctThreads: true, starvation: false };
  const { rows } = await compared(['spinlock', 'ticket'], 7, options);
  assert.equal([rows[0].exactStates, rows[1].exactStates, rows[1].ratio], ['68527', '8055175', 117.55]);
  const large = await compared(['spinlock'], 40, options);
  assert.ok(BigInt(large.rows[0].exactStates) > 2n ** 53n);
  assert.is(comparisonTable(large).cells[0][2].replaceAll(',', ''), large.rows[0].exactStates);
});

test.run();
