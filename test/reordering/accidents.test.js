// What has no meaning for memory orders nothing.

import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { expectVerdict } from '../support/run.js';
import { ARCHITECTURES, under } from './two-threads.js';

const PUBLISH = ['x = 1', 'store_release(?y, 1)', 'store_release(?y, 2)'];
const RECEIVE = ['if load_acquire(?y) == 1:', '    assert x == 1'];
const polling = (load, ...lines) => [
  ...['var seen = 0', 'while seen != 2:', `    seen = ${load}`, '    if seen == 1:'],
  ...lines.map((line) => `        ${line}`),
];

async function expectOnBoth(verdict, first, second, options) {
  for (const memory of ARCHITECTURES) await expectVerdict(under(memory, first, second, options), verdict);
}

test('a round of a polling loop can fail, though it changes nothing', async () => {
  const bodies = [['assert x == 1'], ['let v = x:', '    assert v == 1'], ['let v = x:', '    var _ = seen // v']];
  for (const body of bodies) {
    await expectOnBoth('safety', PUBLISH, polling('y', ...body));
    await expectOnBoth('ok', PUBLISH, polling('load_acquire(?y)', ...body));
  }
});

test('and such a loop still does not fill the window', async () => {
  const { bufferBoundReached } = await under('arm', PUBLISH, polling('y', 'assert x >= 0'));
  assert.is(bufferBoundReached, false);
});

test('a load passes several rounds of a walk along a list', async () => {
  const before = ['sequential next', 'next = [0, 2, 3, 0]', 'def unused(): next[0] = 0'];
  const walk = ['var node = y', 'var first = node', 'while node != 0:', '    node = next[node]', 'out[0] = [first, x]'];
  await expectOnBoth('safety', walk, ['x = 1', 'store_release(?y, 1)'], { before, claim: 'out[0] != [1, 0]' });
});

const POINTER = ['sequential p', 'p = ?x', 'def unused(): p = None'];

test('a store passes an assertion through a pointer, or over a list', async () => {
  const owner = ['await load_acquire(?y) == 1', 'x = 1'];
  for (const claim of ['!p == 0', 'all(!q == 0 for q in [p, p])'])
    await expectOnBoth('safety', [`assert ${claim}`, 'y = 1'], owner, { before: POINTER });
});

test('but the assertion never sees that store', async () => {
  await expectOnBoth('ok', ['z = 1', 'assert !p == 0', 'x = 1'], ['pass'], { before: POINTER });
  await expectOnBoth('ok', ['var v = z', 'assert x + z == 0', 'x = 1'], ['pass']);
  await expectOnBoth('safety', ['z = 1', 'assert !p == 1', 'x = 1'], ['pass'], { before: POINTER });
});

test('an assertion with a loop is tried early, however many rounds that has', async () => {
  for (let size = 6; size <= 12; size++) {
    const count = [
      'def zeros() returns n:',
      '    n = 0',
      `    for i in { 1 .. ${size} }:`,
      '        if c[i] == 0: n += 1',
    ];
    const before = ['sequential c', `c = { i: 0 for i in { 1 .. ${size} } }`, ...count];
    const writer = [`for i in { 1 .. ${size} }: c[i] = 1`, 'store_release(?y, 1)'];
    await expectVerdict(under('arm', writer, ['if y == 1: assert zeros() == 0'], { before, bufferSize: 2 }), 'safety');
  }
});

test('what an assertion shows on failure does not tie it to an earlier load', () =>
  expectOnBoth('safety', PUBLISH, ['if y == 1: assert x == 1, y']));

test('nor does a print in an atomic block tie its load to a branch', () =>
  expectOnBoth('safety', PUBLISH, ['await y > 0', 'atomically print x', 'assert x == 1']));

test('where an assertion or a handler cannot be tried early, the result warns', async () => {
  const counting = [
    'this.i = 0',
    'x = 1',
    'trap tell()',
    'for i in { 1, 2 }:',
    '    this.i = i',
    '    setintlevel(False)',
  ];
  const programs = [
    ['no later access', PUBLISH, ['let n = y: assert all(x == 1 for _ in { 1 .. n })']],
    ['looks at other threads', PUBLISH, ['await y > 0', 'here: assert (countLabel(here) == 1) and (x == 1)']],
    ['only the first time', counting, ['var _ = y']],
  ];
  for (const [text, first, second] of programs) {
    const { warnings, bufferBoundReached } = await under('arm', first, second, { before: ['def tell(): y = this.i'] });
    assert.ok(bufferBoundReached && warnings.some(({ message }) => message.includes(text)), text);
  }
});

test('a print does not lend a fence its order', async () => {
  for (const print of ['print 1', 'atomically print 1']) {
    await expectOnBoth('safety', ['x = 1', print, 'fence(.acquire)', 'y = 1'], RECEIVE);
    await expectOnBoth('ok', ['x = 1', print, 'fence(.release)', 'y = 1'], RECEIVE);
  }
});

test('a print overtakes a store, as it does under tso, and comes once', async () => {
  const outputs = async (memory, ...between) => {
    const result = await under(memory, ['x = 1', ...between, 'print "a"'], ['print "b"', 'fence()', 'print x']);
    return result.outputs.examples.map((output) => output.join(' ')).sort();
  };
  assert.not.equal(await outputs('tso'), await outputs('sc'));
  for (const memory of ARCHITECTURES) {
    assert.equal(await outputs(memory), await outputs('tso'));
    assert.equal(await outputs(memory, 'fence()'), await outputs('sc'));
  }
});

test('a handler can overtake the store before its interrupt', async () => {
  const options = (barrier) => ({
    before: ['def handler():', `    ${barrier}`, '    if x == 1:', '        out[0] = 1 + y'],
    claim: 'out != [1, 1]',
  });
  const threads = [
    ['trap handler()', 'x = 1'],
    ['y = 1', 'fence()', 'out[1] = 1 + x'],
  ];
  await expectOnBoth('safety', ...threads, options('pass'));
  await expectOnBoth('ok', ...threads, options('fence()'));
});

test('a thread with an interrupt to come still gets its turn', () => {
  const before = ['def toggle():', '    x = 1 - x', '    if x == 1: trap toggle()'];
  return expectOnBoth('ok', ['trap toggle()', 'y = 1', 'while x == 1: pass'], ['await y == 1'], {
    before,
    starvation: 'b',
  });
});

test('trap and setintlevel are no barriers', async () => {
  for (const line of ['trap idle()', 'setintlevel(True)'])
    await expectOnBoth('safety', ['x = 1', line, 'y = 1'], RECEIVE, { before: ['def idle(): pass'] });
});

const CALLBACKS = ['sequential callback', 'def idle(n): pass', 'def use(n): assert x == n', 'callback = idle'];
const HAND_OVER = ['x = 1', 'store_release(?callback, use)'];

test('a load passes a call through a pointer, unless the pointer is acquired', async () => {
  for (const caller of [['callback(1)'], ['let f = callback: f(1)'], ['let f = callback: f 1']])
    await expectOnBoth('safety', HAND_OVER, caller, { before: CALLBACKS });
  const acquiring = await under('arm', HAND_OVER, ['let f = load_acquire(?callback): f(1)'], { before: CALLBACKS });
  assert.equal([acquiring.verdict, acquiring.warnings], ['ok', []]);
});

test('guesses of methods that call through pointers do not multiply without end', async () => {
  const before = ['sequential callback', 'def leaf(): x = 1', 'def twice(): callback(); callback()', 'callback = leaf'];
  const { verdict, bufferBoundReached } = await under('arm', ['let f = twice: f()'], ['callback = leaf'], {
    before,
    maxStates: 500,
  });
  assert.equal([verdict, bufferBoundReached], ['ok', true]);
});

test('also within an assertion', async () => {
  const before = ['sequential getter', 'def one() returns r: r = 1', 'def get() returns r: r = x', 'getter = one'];
  await expectOnBoth('safety', ['x = 1', 'store_release(?getter, get)'], ['let f = getter: assert f() == 1'], {
    before,
  });
});

test('a call that is not written as one gets a warning, if its pointer can be unknown', async () => {
  const isWarned = async (...program) =>
    (await under('arm', ...program)).warnings.some(({ message }) => message.includes('no later access was tried'));
  assert.ok(await isWarned(HAND_OVER, ['let f = callback: f[1]'], { before: CALLBACKS }));
  assert.not(await isWarned(HAND_OVER, ['let f = load_acquire(?callback): f[1]'], { before: CALLBACKS }));
  const before = ['sequential job', 'def get(n) returns r: r = x', 'job = ?0'];
  assert.ok(await isWarned(['x = 1', 'store_release(?job, ?get(1))'], ['out[0] = !job'], { before }));
  assert.not(await isWarned(['join(fork(?get(1)))'], ['pass'], { before: ['from thread import *', ...before] }));
});

test('a pointer can be seen before what malloc put behind it', async () => {
  const before = ['from alloc import *', 'sequential head', 'head = None'];
  const reader = ['let p = head:', '    if p != None: assert !p == 1'];
  for (const memory of ['pso', ...ARCHITECTURES]) {
    await expectVerdict(under(memory, ['head = malloc(1)'], reader, { before }), 'safety');
    await expectVerdict(under(memory, ['store_release(?head, malloc(1))'], reader, { before }), 'ok');
  }
});

test('malloc and free leave a store buffer as it is', async () => {
  const thread = (own, other, i) => [`${own} = 1`, 'free(malloc(0))', `out[${i}] = ${other}`];
  const options = { before: ['from alloc import *'], claim: 'out != [0, 0]' };
  for (const memory of ['tso', ...ARCHITECTURES])
    await expectVerdict(under(memory, thread('x', 'y', 0), thread('y', 'x', 1), options), 'safety');
});

test('a load can go through a new cell while its malloc waits behind a branch', async () => {
  const reader = ['if y == 1:', '    let node = malloc(?x)', '    let v = !(!node):', '        assert v == 1'];
  await expectOnBoth('safety', PUBLISH, reader, { before: ['from alloc import *'] });
});

test('or behind a fence for stores', () => {
  const first = ['x = 1', 'fence(.release)', 'let node = malloc(?y)', 'let v = !(!node): out[0] = v'];
  const options = { before: ['from alloc import *'], claim: 'out != [0, 0]' };
  return expectVerdict(under('riscv', first, ['y = 1', 'fence()', 'out[1] = x'], options), 'safety');
});

test('a comparison that fails holds back no load, while its expected value is unknown', async () => {
  const writer = ['x = 1', 'store_release(?y, 1)'];
  const reader = (...lines) => ['var seen = y', 'var stored = compare_and_swap(?x, seen, 2, .relaxed)', ...lines];
  await expectOnBoth('safety', writer, reader('assert stored or (seen == 0)'));
  await expectOnBoth('safety', writer, reader('var v = x', 'assert (v != 0) or (seen == 0)'));
  await expectOnBoth('ok', writer, reader('var v = x', 'assert (v != 0) or not stored'));
});

test.run();
