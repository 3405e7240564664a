import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { withRatios } from '../../../dist/src/checks/locks/ratios.js';
import { withReplay } from '../../../dist/src/checks/locks/replay.js';
import { compare } from '../../../dist/src/index.js';
import { comparisonCsv, comparisonTable } from '../../../dist/src/report/comparison.js';
import { folderWith, interlock, refusal } from '../../support/run.js';

const compared = (locks, threads, options) => compare({ locks, threads: [threads], workers: 1, ...options });
const rowsOf = async (...args) => (await compared(...args)).rows;
const saved = (name, source) => join(folderWith({ [name]: source }), name);
const ratios = (rows) => rows.map(({ ratio, ratioTo }) => [ratio, ratioTo]);
const quotient = (a, b) => Math.round((100 * a.states) / b.states) / 100;

test('a ratio is to the first lock whose count is of the same kind', async () => {
  const comparison = await compared(['ticket', 'filter', 'spinlock', 'bakery'], 2, { starvation: false });
  const [ticket, filter, spinlock, bakery] = comparison.rows;
  assert.equal(ratios(comparison.rows), [
    [1, 'ticket'],
    [1, 'filter'],
    [quotient(spinlock, ticket), 'ticket'],
    [quotient(bakery, filter), 'filter'],
  ]);
  assert.match(comparison.method[2], 'the first lock that is counted alike');
  assert.match(
    comparisonCsv(comparison),
    /,counted,ratio-to\nticket,.*,interchangeable,ticket\nfilter,.*,told apart,filter\n/,
  );
});

test('a missing ratio has a note, and telling all threads apart supplies it', async () => {
  const mixed = await compared(['filter', 'ticket'], 2, { starvation: false });
  assert.equal(ratios(mixed.rows)[1], [null, undefined]);
  assert.match(comparisonTable(mixed).notes.join('\n'), /No ratio for ticket: .*\n.*--distinct/);
  const alike = await compared(['filter', 'ticket'], 2, { starvation: false, distinctThreads: true });
  assert.equal(ratios(alike.rows)[1], [quotient(alike.rows[1], alike.rows[0]), 'filter']);
  assert.match(alike.method.join('\n'), /threads told apart.*\n.*those of filter/);
  const unfinished = await compared(['naive', 'ticket'], 2, { starvation: false });
  assert.is(unfinished.rows[1].ratio, null);
  assert.match(comparisonTable(unfinished).notes[0], 'No ratio to naive');
});

test('counts of any size are divided and printed exactly', () => {
  const counts = [200n * 10n ** 40n, 201n * 10n ** 40n - 1n, 201n * 10n ** 40n, 247n * 10n ** 35n, 10n ** 70n];
  const rows = withRatios(
    counts.map((n) => ({
      lock: 'a',
      threads: 32,
      verdict: 'ok',
      states: Number(n),
      exactStates: `${n}`,
      transitions: 1e30,
    })),
  );
  assert.equal(
    rows.map(({ ratio }) => ratio),
    [1, 1, 1.01, 0.000012, 5e27],
  );
  const { cells } = comparisonTable({ rows });
  assert.equal(cells[1].slice(2, 4), [`2,009${',999'.repeat(13)}`, '1.00e+30']);
  assert.equal([cells[3][5], cells[4][5]], ['1.2e-5', '5.00e+27']);
  assert.match(comparisonCsv({ rows, memory: 'sc' }), `,${counts[1]},`);
});

test('seconds include the search for starvation', async () => {
  // The first search has some hundred states, and the second would have many millions.
  const stop = new AbortController();
  let spent;
  const onProgress = ({ states, seconds }) => {
    if (states < 10_000) return;
    spent ??= seconds;
    stop.abort();
  };
  const [{ verdict, limit, seconds }] = await rowsOf(['spinlock'], 22, {
    symmetry: false,
    signal: stop.signal,
    onProgress,
  });
  assert.equal([verdict, limit], ['ok', 'interrupted']);
  assert.ok(seconds > spent - 0.001);
});

test('every failing row has a trace that replays', async () => {
  const rows = [
    ...(await rowsOf(['spinlock', 'ticket_wrap', 'ticket'], 3)),
    ...(await rowsOf(['peterson_unfenced'], 2, { memory: 'tso' })),
  ];
  assert.equal(
    rows.map(({ trace }) => trace?.turns.some(({ inCycle }) => inCycle)),
    [true, false, undefined, false],
  );
  assert.match(rows[0].failure.message, 'starves');
  assert.match(rows[1].failure.sourceLine, 'assert not occupied');
  for (const { program, trace } of rows.filter((row) => row.trace)) {
    const told = await withReplay(program, trace, (run, execution) => run.narrator.tell(execution));
    assert.equal(told.turns, trace.turns);
  }
});

test('step loads a row', async () => {
  const [row] = await rowsOf(['ticket_wrap'], 2, { constants: { TICKETS: 1 } });
  const { stdout, status } = interlock(['step', saved('row.json', JSON.stringify(row))], { input: 'run\n' });
  assert.is(status, 0);
  assert.match(stdout, 'the critical section is occupied');
});

test('the text shows the smallest failing row of each lock', () => {
  const { stdout, status } = interlock('compare spinlock ticket_wrap ticket --threads 4,3,2');
  assert.equal(stdout.match(/^====.*/gm), [
    '==== spinlock, 2 threads: Starvation ====',
    '==== ticket_wrap, 3 threads: Safety violation ====',
  ]);
  assert.match(stdout, /repeat for ever[\s\S]*traces of the other rows/);
  assert.is(status, 1);
});

test('a constant goes to the locks that have it, and one must', async () => {
  const { rows, method } = await compared(['ticket', 'ticket_wrap'], 3, { constants: { TICKETS: 3 } });
  assert.equal([rows[1].verdict, rows[1].states], ['ok', rows[0].states]);
  assert.is(method.at(-1), 'Constants: TICKETS=3 in ticket_wrap.');
  const { message, hint } = await refusal(compared(['ticket', 'ticket_wrap'], 2, { constants: { TICKET: 3 } }));
  assert.match(`${message} ${hint}`, /none of the locks.*'TICKETS'/);
  assert.is(interlock('compare ticket_wrap --threads 3 -c TICKETS=3').status, 0);
});

test('a thread that never returns from release starves', async () => {
  const stops = `import ticket
from ticket import Lock, acquire
def release(lk):
    ticket.release(lk)
    stop None`;
  const spins = `import ticket, spinlock
from ticket import Lock, acquire
inner = spinlock.Lock()
def release(lk):
    ticket.release(lk)
    spinlock.acquire(?inner)
    spinlock.release(?inner)`;
  for (const row of await rowsOf([saved('stops.hny', stops), saved('spins.hny', spins)], 2)) {
    assert.equal([row.verdict, row.starvationFree], ['ok', false]);
    assert.ok(row.trace.threads.some(({ next }) => next?.calls.some((call) => call.startsWith('release'))));
  }
});

test('a lock that nobody gets to call is not called starvation-free', async () => {
  const source = 'from ticket import acquire, release\ndef Lock(): stop None';
  const [row] = await rowsOf([saved('idle.hny', source)], 2);
  assert.is(row.starvationFree, null);
  assert.match(row.issue, 'not settled');
});

test.run();
