import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { cxl, expectVerdict, harmony } from '../support/run.js';

async function inBothModes(run, source, verdict, options) {
  for (const reduce of [false, true]) await expectVerdict(run(source, { ...options, reduce }), verdict);
}

const counters = (use) =>
  `n = 0\ndef f(me):\n    atomically n += 1\n    assert n < 4, me\n    ${use}\nfor i in { 1 .. 4 }: spawn f(i)`;

test('threads that differ only in a name for messages are merged, and the trace still names them', async () => {
  const [merged, apart] = [await harmony(counters('pass')), await harmony(counters('print me'))];
  assert.ok(merged.states < apart.states / 2);
  assert.match(merged.issue.message, /with the message [1-4]$/);
  assert.equal(
    merged.trace.threads.map(({ name }) => name),
    ['__init__()', 'f(1)', 'f(2)', 'f(3)', 'f(4)'],
  );
});

test('loads of constants and invisible atomic blocks take no step', async () => {
  const { states } = await harmony(
    'k = 2\ndef f():\n    var a = k\n    assert a == 2\n    atomically a += k\nspawn f()',
  );
  assert.is(states, 3);
});

test('a trace leaves out the threads that did nothing visible', async () => {
  const { trace } = await harmony(
    'x = 0\ndef idle(): atomically await x == 1\ndef bad(): assert x == 1\nspawn idle()\nspawn bad()\nspawn idle()',
  );
  assert.equal(
    trace.turns.map(({ thread }) => thread),
    [0, 2],
  );
});

test('labels are observers', async () => {
  await inBothModes(
    cxl,
    'def f(): @a: pass; @b: pass; ; def g(): assert atLabel.b == dict{}; ; spawn f(); spawn g();',
    'safety',
  );
  await inBothModes(
    cxl,
    'def f(): pass; ; def g(): assert bagsize(processes()) == 1; ; spawn f(); spawn g();',
    'safety',
  );
});

test('invariants and printing are observers', async () => {
  await inBothModes(harmony, 'x = 0\ninvariant x == 0\ndef f(): x = 1; x = 0\nspawn f()', 'safety');
  for (const reduce of [false, true])
    assert.is((await harmony('def f(i): print i; print i\nspawn f(1)\nspawn f(2)', { reduce })).outputs.count, '6');
});

test('a variable whose address is taken is no constant', async () => {
  await inBothModes(
    harmony,
    'sequential k\nk = 0\np = ?k\ndef f(): !p = 1\ndef g():\n    let a = k let b = k: assert a == b\nspawn f()\nspawn g()',
    'safety',
  );
});

test('an interrupt can come at a step that is otherwise folded', async () => {
  const source =
    'k = 0\ndef h(): this.a = 1\ndef f():\n    this.a = 0\n    trap h()\n    var a = k\n    setintlevel True\n    assert this.a == 0\nspawn f()';
  await inBothModes(harmony, source, 'safety');
});

test("CXL's del is no break, so nothing before it is folded", async () => {
  const source =
    'def f(): x = 1; let a = k: del d[0]; ; ; def g(): assert (x == 0) or (len(d) == 0); ; x = 0; k = 0; d = [ 1, ]; spawn f(); spawn g();';
  await inBothModes(cxl, source, 'safety');
});

test("a new thread's number shows whether another has ended", () =>
  inBothModes(
    harmony,
    'from threads import me\ndef b(): assert me() == 0\ndef a(): pass\ndef p(): spawn b()\nspawn a()\nspawn p()',
    'safety',
  ));

test('a call through a pointer to a shared method is a load', async () => {
  const methods =
    'sequential h, x\ndef good(): pass\ndef bad(): assert False\nh = good\nx = 0\ndef b():\n    await x == 1\n    h = bad\nspawn b()';
  for (const call of ['trap', 'spawn'])
    await inBothModes(harmony, `${methods}\ndef a():\n    x = 1\n    ${call} !(?h())\nspawn a()`, 'safety');
});

test('an eternal thread that only chooses does not hide what the others would do', async () => {
  for (const rest of ['invariant x == 0', 'def b():\n    await x == 1\n    assert False\nspawn eternal b()']) {
    const source = `sequential x\nx = 0\ndef a():\n    x = 1\n    while True: var c = choose { 0, 1 }\nspawn eternal a()\n${rest}`;
    await inBothModes(harmony, source, 'non-terminating');
  }
});

test.run();
