import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { check } from '../../../dist/src/index.js';
import { cxl, expectVerdict, harmony, ROOT, refusal } from '../../support/run.js';

const example = (name) => join(ROOT, 'examples', name);
const statuses = ({ properties }) => properties.map(({ status }) => status);

test('a lasso is a cycle in which every thread moves and memory comes back', async () => {
  const { trace } = await check({
    file: example('harmony/cssynch.hny'),
    constants: { NTHREADS: 3 },
    modules: { synch: 'spinlock' },
    starvation: 'acquire',
  });
  const cycle = trace.turns.filter(({ inCycle }) => inCycle);
  const alive = [...trace.threads.keys()].filter((thread) => trace.threads[thread].state !== 'terminated');
  assert.equal([...new Set(cycle.map(({ thread }) => thread))].sort(), alive);
  const stores = cycle.flatMap(({ events }) => events).filter(({ kind, cell }) => kind === 'store' && cell === 'guard');
  assert.is(stores[0].old, stores.at(-1).value);
});

test('a property fails in an end state too', async () => {
  const result = await expectVerdict(harmony('x = 0\ndef f(): x = 1\nspawn f()\nx == 1 ~> x == 2'), 'liveness');
  assert.not.ok(result.trace.turns.some(({ inCycle }) => inCycle));
});

test('a premise that has passed still counts', async () => {
  const source = (last) => `x = 0\ndef f(): x = 1; x = 0; x = ${last}\nspawn f()\nx == 1 ~> x == 2`;
  await expectVerdict(harmony(source(2)), 'ok');
  await expectVerdict(harmony(source(3)), 'liveness');
});

test('a premise that is never reached is reported', async () => {
  assert.equal(statuses(await expectVerdict(harmony('x = 0\nx == k ~> True for k in { 0, 1 }'), 'ok')), [
    'holds',
    'vacuous',
  ]);
});

test('fairness is weak: a guard that keeps closing may be missed for ever', async () => {
  const source = (flicker) => `open = True\ndone = False
def gate():
    while True:
        atomically open = ${flicker}
def walker():
    atomically when open: done = True
spawn eternal gate()
spawn walker()
True ~> done`;
  await expectVerdict(harmony(source('True')), 'ok');
  await expectVerdict(harmony(source('not open')), 'liveness');
});

test('a condition leaves out the executions that break it', async () => {
  const program =
    'sequential a, b\na = b = False\ndef f(): a = choose { False, True }\ndef g(): await a; b = True\nspawn f()\nspawn eternal g()\n';
  await expectVerdict(harmony(`${program}True ~> b`), 'liveness');
  await expectVerdict(harmony(`${program}if True ~> a:\n    True ~> b`), 'ok');
});

test('CXL has the same properties, over marks and methods', async () => {
  const source = (
    value,
  ) => `import threads; def f(): @waiting while x == 0: pass; ; ; def g(): x = ${value}; ; x = 0; spawn f(); spawn g();
    on(i, .waiting) ~> not on(i, f) for i in 0..1;`;
  assert.equal(statuses(await expectVerdict(cxl(source(1)), 'ok')), ['holds', 'vacuous']);
  await expectVerdict(cxl(source(0)), 'liveness');
});

test('a thread that leaves a method and enters it again at once does not starve', async () => {
  for (const loop of ['True', 'choose { False, True }']) {
    const source = `from threads import on\nx = 0\ndef work(): x = 0\ndef f():\n    while ${loop}: work()\nspawn eternal f()\non(0, work) ~> not on(0, work)`;
    for (const reduce of [false, true])
      assert.equal(statuses(await harmony(source, { starvation: 'work', reduce })), ['holds', 'holds']);
  }
});

test('a thread that only ever chooses does not hold up the others', async () => {
  const source =
    'x = k = 0\ndef a():\n    while choose { False, True }: BODY\ndef b(): x = 1\nspawn a()\nspawn b()\nTrue ~> x == 1';
  for (const body of ['pass', 'var r = k'])
    for (const reduce of [false, true]) await expectVerdict(harmony(source.replace('BODY', body), { reduce }), 'ok');
});

test('store buffers drain fairly', async () => {
  const source =
    'sequential x, y\nx = y = 0\ndef f():\n    x = 1\n    while True: y = 0\nspawn eternal f()\nTrue ~> x == 1';
  for (const memory of ['tso', 'pso']) await expectVerdict(harmony(source, { memory }), 'ok');
});

test('a predicate that cannot be evaluated is an error, and not false', () =>
  expectVerdict(harmony('x = 0\n1 / x == 1 ~> False'), 'safety', 'division by zero'));

test('--starvation must name a method', async () => {
  assert.match((await refusal(harmony('def acquire(): pass', { starvation: 'aquire' }))).hint, "'acquire'");
});

test("with a service in place, breaking an input condition is the caller's fault", async () => {
  await expectVerdict(
    harmony('from lock_service import *\nl = Lock()\ndef f(): release(?l)\nspawn f()'),
    'safety',
    'input condition failed',
  );
});

test('a thread is seen in a place that has no shared access', async () => {
  for (const [place, statement] of [
    ['cs', '@cs pass'],
    ['cs', '@cs work()'],
    ['cs', '@cs var t = 1'],
    ['work', 'work()'],
  ]) {
    const source = `from threads import on\nsequential busy\nbusy = False\ndef work(): pass
def f():\n    await not busy\n    busy = True\n    ${statement}\n    busy = False
spawn f()\nspawn f()\ninvariant not (on(0, ${place}) and on(1, ${place}))`;
    await expectVerdict(harmony(source), 'safety', 'invariant failed');
  }
});

test('a predicate that fails, or outgrows a limit, is not merely false', async () => {
  const setter = 'x = 0\ndef f(): x = 2000000\nspawn f()';
  await expectVerdict(
    harmony(`${setter}\ndef p():\n    assert x == 5\n    result = True\np() ~> False`),
    'safety',
    'x == 5',
  );
  await expectVerdict(harmony(`${setter}\nlen({ 0 .. x }) > 0 ~> True`), 'incomplete', 'elements');
});

test('a property says so when its conditions are never met', async () => {
  const given = (condition) =>
    harmony(`x = 0\ndef f(): x = 1\nspawn f()\nif True ~> ${condition}:\n    x == 0 ~> x == 1`);
  assert.equal([statuses(await given('x == 7')), statuses(await given('x == 1'))], [['conditions-unmet'], ['holds']]);
});

test('a thread is seen outside a marked statement before it enters again', async () => {
  const looping = (body, methods = '') =>
    `from threads import on\nsequential x\nx = 0\n${methods}\ndef t():\n    ${body}\nspawn eternal t()\non(0, work) ~> not on(0, work)`;
  const flip = 'def flip():\n    @work x = 1 - x';
  for (const source of [
    looping('while True:\n        @work x = 1 - x'),
    looping('while True:\n        work: x = 1 - x'),
    looping('while choose { False, True }:\n        @work x = 1 - x'),
    looping('while True: flip()', flip),
    looping('let f = flip:\n        while True: f()', flip),
  ])
    await expectVerdict(harmony(source), 'ok');
  await expectVerdict(harmony(looping('@work await x == 1')), 'liveness');
});

test('a thread that stops for ever within a method has not left it', async () => {
  const stopping = (body) => `def m():\n    ${body}\ndef t():\n    m()\n    stop None\nspawn t()`;
  await expectVerdict(harmony(stopping('stop None'), { starvation: 'm' }), 'liveness');
  await expectVerdict(harmony(stopping('print 1'), { starvation: 'm' }), 'ok');
});

test('a new thread does not take the number of the one that starts it', () =>
  expectVerdict(
    harmony(
      'from threads import me\ndef leaf(): assert me() < 2\ndef parent(): spawn leaf()\nspawn parent()\nspawn leaf()',
    ),
    'safety',
  ));

test('assumptions that no fair execution meets are reported, also where only some executions are lost', async () => {
  const waiting = (guard) => `from semaphore_service import Semaphore, P
sequential asked, done
s = Semaphore(0); asked = done = False
def t():
    if ${guard}:
        asked = True
        P(?s)
    done = True
spawn eternal t()
asked ~> done`;
  for (const guard of ['True', 'choose { False, True }']) {
    assert.equal(statuses(await harmony(waiting(guard), { starvation: 'P' })), [
      'unmeetable',
      'unmeetable',
      'conditions-unmet',
      'conditions-unmet',
    ]);
  }
});

test('a property over no values is a warning', async () => {
  assert.match((await harmony('x = 0\nx == i ~> x > i for i in {}')).warnings[0].message, 'checks nothing');
});

test('a method that is called counts as reached, though no thread rests in it', async () => {
  for (const body of ['await K == 1', 'pass']) {
    for (const [call, status] of [
      ['m()', 'holds'],
      ['if K == 0: m()', 'vacuous'],
    ]) {
      const source = `K = 1\ndef m(): ${body}\ndef t():\n    ${call}\nspawn t()`;
      for (const reduce of [true, false])
        assert.is((await harmony(source, { starvation: 'm', reduce })).properties[0].status, status);
    }
  }
});

test('a loop that calls the watched method between invisible steps gets its trace', async () => {
  for (const loop of ['while K == 1: m()', 'while True:\n        m()\n        assert K == 1']) {
    const source = `K = 1\nx = 0\ndef m(): x = 1\ndef t():\n    ${loop}\nspawn t()`;
    for (const memory of ['sc', 'tso'])
      assert.ok((await expectVerdict(harmony(source, { starvation: 'm', memory }), 'non-terminating')).trace);
  }
});

test("--starvation can name one module's method", async () => {
  const user = (name, lock) =>
    `${name} = ${lock}.Lock()\ndef use_${name}():\n    while choose { False, True }:\n        ${lock}.acquire(?${name}); ${lock}.release(?${name})\nspawn use_${name}()\nspawn use_${name}()`;
  const source = `import ticket, taslock\n${user('a', 'ticket')}\n${user('b', 'taslock')}`;
  const starving = (starvation) => harmony(source, { starvation, constants: { MAX_THREADS: 2 } });
  await expectVerdict(starving('ticket.acquire'), 'ok');
  for (const name of ['taslock.acquire', 'spinlock.acquire', 'acquire'])
    await expectVerdict(starving(name), 'liveness');
  assert.match((await refusal(starving('tiket.acquire'))).hint, 'ticket');
});

test.run();
