import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { check, checkImplements, checkInductive } from '../../dist/src/index.js';
import { cxl, expectVerdict, folderWith, harmony, ROOT, refusal } from '../support/run.js';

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

test('safety and progress are reported apart', async () => {
  const outcome = async (implementation, constants) => {
    const { safety, progress } = await checkImplements({ implementation, service: 'lock', constants });
    return [safety, progress];
  };
  assert.equal(await outcome(example('services/simple_lock.hny'), { EXCHANGED: true }), ['holds', 'fails']);
  assert.equal(await outcome('naive'), ['fails', 'unknown']);
});

test('a service can have arguments and results', async () => {
  const register = (read) =>
    `def Register() returns r: r = 0\ndef write(r, v): atomically !r = v\ndef read(r) returns v: atomically v = ${read}\n`;
  const folder = folderWith({
    'service.hny': `service Register()
def Register() returns r: r = 0
def write(r, v):
    atomically:
        assert v in { 1, 2 }
        !r = v
def read(r) returns v:
    atomically when True:
        v = !r
`,
    'right.hny': register('!r'),
    'wrong.hny': register('min(!r, 1)'),
    'partial.hny': 'def Register() returns r: r = 0',
  });
  const run = (name) =>
    checkImplements({ implementation: join(folder, name), service: join(folder, 'service.hny'), threads: 1 });
  await expectVerdict(run('right.hny'), 'ok');
  await expectVerdict(run('wrong.hny'), 'safety', 'different values: [1, 2]');
  assert.match((await refusal(run('partial.hny'))).message, "no method 'write'");
});

test('an induction names the state, the step and the conjunct', async () => {
  const source = 'x = y = 0\ndef f():\n    while True: atomically x, y = y, 0\nspawn eternal f()';
  const induct = (options) => checkInductive({ file: 'a.hny', source, predicates: ['True and (x == 0)'], ...options });
  assert.is((await induct()).inductive, true);
  const { invariant, inductive, step } = await induct({ domain: { y: '{ 0, 1 }' } });
  assert.equal([invariant, inductive, step.memory, step.conjunct], [true, false, { x: '0', y: '1' }, 'x == 0']);
  assert.ok(step.events.some(({ text }) => text === 'x := 1 (was 0)'));
  assert.is((await induct({ predicates: ['x == 1'] })).invariant, false);
  assert.is((await induct({ maxStates: 3, domain: { y: '{ 0 .. 9 }' } })).verdict, 'incomplete');
});

test("Shankar's A4, and mutual exclusion for Peterson, are invariant and not inductive", async () => {
  for (const [file, predicate] of [
    ['services/simple_lock_z.hny', 'A4()'],
    ['services/peterson_proof.hny', 'exclusion()'],
  ]) {
    const { invariant, inductive } = await checkInductive({ file: example(file), predicates: [predicate] });
    assert.equal([invariant, inductive], [true, false]);
  }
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

test("a service may use any of its inverse's names", async () => {
  for (const name of ['next', 'user', 'model', 'subject', 'called', 'returned', 'result']) {
    const common = `def Box() returns box: box = None\ndef ${name}(box) returns answer:`;
    const folder = folderWith({
      'service.hny': `service Box()\n${common}\n    atomically when True: answer = 0`,
      'box.hny': `${common} answer = 0`,
    });
    await expectVerdict(
      checkImplements({ implementation: join(folder, 'box.hny'), service: join(folder, 'service.hny') }),
      'ok',
    );
  }
});

test('a semaphore that never waits does not implement the service', async () => {
  const folder = folderWith({ 'idle.hny': 'def Semaphore(n) returns s: s = None\ndef P(s): pass\ndef V(s): pass' });
  await expectVerdict(checkImplements({ implementation: join(folder, 'idle.hny'), service: 'semaphore' }), 'safety');
});

test('an induction proves nothing from a limit, or from an empty domain', async () => {
  const source = 'x = y = 0\ndef f():\n    atomically if len({ 0 .. x }) > 5: y = 1\nspawn f()';
  const induct = (predicate, domain) => checkInductive({ file: 'a.hny', source, predicates: [predicate], domain });
  await expectVerdict(induct('y == 0', { x: '{ 0, 20 }' }), 'safety');
  for (const predicate of ['y == 0', 'len({ 0 .. x }) > y'])
    await expectVerdict(induct(predicate, { x: '{ 0, 2000000 }' }), 'incomplete');
  assert.match((await refusal(induct('y == 0', { y: '{ 1 }' }))).message, 'no state');
});

test.run();
