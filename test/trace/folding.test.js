import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { render } from '../../dist/src/report/text.js';
import { checkLines } from '../../dist/src/report/verdict.js';
import { cxl, expectVerdict, harmony } from '../support/run.js';

const SYNCH = 'from synch import *\na = Lock()\nb = Lock()\n';
const DEADLOCK = `${SYNCH}def both(x, y):
    acquire(x)
    acquire(y)
    release(y)
    release(x)
spawn both(?a, ?b)
spawn both(?b, ?a)`;

const report = (result) => render(checkLines(result), false);
const placeOf = ({ file, line }) => `${file}:${line}`;

test('a failure in a standard module is at the call, with the chain of calls', async () => {
  const source = `${SYNCH}def leave(): release(?b)\ndef f():\n    acquire(?a)\n    release(?a)\n    leave()\nspawn f()`;
  for (const options of [{}, { unfold: true }, { memory: 'tso' }, { memory: 'arm' }, { reduce: false }]) {
    const { issue } = await expectVerdict(harmony(source, options), 'safety', 'not held');
    assert.equal([placeOf(issue), placeOf(issue.inside)], ['test.hny:4', 'synch.hny:24']);
    assert.equal(issue.calls, ['f (test.hny:8)', 'leave (test.hny:4)', 'release (synch.hny:24)']);
  }
  const { issue } = await expectVerdict(cxl('import synch;\ng = False;\ncall lock(g);'), 'safety');
  assert.equal([placeOf(issue), issue.inside.call, issue.inside.depth], ['test.cxl:3', 'lock(g)', 2]);
});

test('the call is found after thousands of instructions, and in an invariant', async () => {
  const long = `${SYNCH}var n = 0\nfor i in { 1 .. 2000 }: n += i\nacquire(?a)\nrelease(?a)\nrelease(?a)`;
  const { issue, trace } = await expectVerdict(harmony(long), 'safety');
  assert.equal([issue.line, ...trace.turns[0].events.map(({ line }) => line)], [8, 2, 3, 6, 7]);
  const invariant = await expectVerdict(harmony('import lists\nq = []\ninvariant lists.head(q) == 1'), 'safety');
  assert.is(placeOf(invariant.issue), 'test.hny:3');
});

test("wrong arguments are the caller's fault", async () => {
  const { issue } = await expectVerdict(harmony('def f(a, b): pass\ndef g(h): h(1)\ng(f)'), 'safety', 'f takes');
  assert.equal([issue.line, issue.inside.line], [2, 1]);
});

test('races and starvation are at the calls', async () => {
  const racy = 'import synch\nx = 0\ndef f(): synch.atomic_store(?x, 1)\ndef g(): x = 2\nspawn f()\nspawn g()';
  const race = await expectVerdict(harmony(racy), 'data-race', /\(test\.hny:3\) while .*\(test\.hny:4\)/);
  assert.is(placeOf(race.issue), 'test.hny:3');
  const { issue } = await expectVerdict(harmony(DEADLOCK, { starvation: 'acquire' }), 'liveness');
  assert.equal([placeOf(issue), issue.inside.call], ['test.hny:6', 'acquire(y)']);
});

test('a trace shows the calls as written, unless it is unfolded', async () => {
  const [folded, unfolded] = [await harmony(DEADLOCK), await harmony(DEADLOCK, { unfold: true })];
  assert.match(report(folded), /line 5 +acquire\(x\) +a := True \(was False\)\n/);
  assert.match(report(folded), /blocked at acquire\(y\), .* \(line 6\)/);
  assert.not.match(report(folded), 'synch.hny');
  assert.match(report(unfolded), /synch\.hny:19 +atomically when not !lk: +reads a = False/);
  const told = ({ trace }) =>
    trace.turns.map(({ moves, events }) => [moves, events.map((event) => placeOf(event.inside ?? event))]);
  assert.equal(told(folded), told(unfolded));
});

test('a lock of the gallery stays unfolded', async () => {
  assert.match(report(await harmony(DEADLOCK, { modules: { synch: 'spinlock' } })), /^ +spinlock\.hny:\d+ /m);
});

test.run();
