import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { expectVerdict, harmony, refusal } from '../support/run.js';

test('inf is the greatest integer, unless the program gives the name a meaning', async () => {
  for (const source of [
    'const LEAST = -inf\ndef f(x): assert LEAST < -(2 ** 58) < x < 2 ** 58 < inf\nspawn f(min { inf, 1 })',
    'def f(): assert inf == 3\nx, inf = 2, 3\nspawn f()',
    'def put(p): !p = 3\nput(?inf)\nassert inf == 3',
    'const inf = 3\nassert inf == 3',
    'def f(inf): assert inf == 3\nf(3)',
  ]) {
    assert.equal((await expectVerdict(harmony(source), 'ok')).warnings, []);
  }
  await expectVerdict(harmony('x = inf\ninf = 1'), 'safety', /'inf' has no value/);
});

test('nobody at a label equals each way of writing the empty bag', async () => {
  const claims = [
    'atLabel(cs) == ()',
    '[] == atLabel.cs',
    'not (atLabel(cs) != ())',
    'atLabel(cs) == NOBODY',
    'who() == ()',
    'atLabel(cs) == atLabel(cs) == ()',
    'atLabel(cs) == {:}',
    'atLabel(cs) == dict{}',
  ];
  for (const claim of claims) {
    const source = `const NOBODY = ()
def who(): result = atLabel(cs)
def enter():
    cs: assert atLabel(cs) == { (enter, ()): 1 }
def watch(): assert ${claim}
spawn watch()`;
    await expectVerdict(harmony(source), 'ok');
    assert.is((await expectVerdict(harmony(`${source}\nspawn enter()`), 'safety')).issue.line, 5, claim);
  }
  await expectVerdict(harmony('# atLabel\nassert {:} != ()'), 'ok');
});

test('older syntax is refused with what to write', async () => {
  for (const [source, remedy] of [
    ['x = 1\ndef f(): possibly x == 1, x == 2\nspawn f()', 'assert not'],
    ['possibly not True', 'assert not'],
    ['b = bag{ 1, 1 }', 'fromList'],
    ['import bag\nb = bag{}', 'fromList'],
    ['select x in { 1 }:\n    pass', 'when exists'],
    ['let a = 1, b = 2: pass', 'let b'],
    ['sequential x.a', 'whole variable'],
    ['for i in 1..3: pass', '{ a .. b }'],
    ['x = ^p', '!p'],
    ['f(&x)', '?x'],
  ]) {
    const { hint } = await refusal(harmony(source));
    assert.match(hint, 'older Harmony', source);
    assert.match(hint, remedy, source);
  }
  await expectVerdict(harmony('def possibly(x): pass\ndef bag(s): pass\npossibly(bag{ 1 })'), 'ok');
  await expectVerdict(harmony('def unused(): possibly True'), 'ok');
});

test('a failure that comes from an older meaning says so', async () => {
  for (const [source, remedy] of [
    ['import synch\nl = Lock()', 'from synch import Lock'],
    ['import synch\ndef f(): acquire(?l)\nl = synch.Lock()\nspawn f()', 'synch.acquire'],
    ['import synch\nl = synch.Lock()\nsynch.lock(?l)', 'acquire'],
    ['import synch\nc = synch.Condition(?l)', 'Condition()'],
    ['import bag\nb = bag.empty()\nbag.add(?b, 1)', 'b = bags.add(b, x)'],
    ['x = nametag()', 'countLabel'],
    ['x = isEmpty {}', 'len'],
    ['x = []\nx[1] = 0', '{:}'],
    ['x = ()\nx.a = 0', '{:}'],
    ['x = min { .a: 1 }', 'for _:v in d'],
    ['x = [ 1, ] | [ 2, ]', 'by index'],
    ['def f(x): x[1] = 0\nf([])', '{:}'],
    ['def f(): result = None < 1\nf()', 'order'],
    ['d = { .a: 1 }\ndef f():\n    result = [ v for v in d ]\nassert f() == [ 1, ]', 'line 3'],
    ['import list\nd = { .a: 1 }\nassert 1 in d', 'line 3'],
    ['import list\nd = { .a: 1 }\ndel d.a\nassert d == ()', '{:}'],
  ]) {
    const { hint } = (await expectVerdict(harmony(source), 'safety')).issue;
    assert.match(hint ?? '', 'older Harmony', source);
    assert.match(hint, remedy, source);
  }
});

test('other failures are not blamed on older Harmony', async () => {
  for (const source of [
    'd = { .a: 1 }\nassert 1 in d',
    'import list\nd = { .a: [ 1, ] }\nassert [ k for k:v in d ] == [ v for v in d.a ]',
    'from synch import Lock\nacquire(?l)',
    'x = [][1]',
  ]) {
    assert.not.match((await expectVerdict(harmony(source), 'safety')).issue.hint ?? '', 'older', source);
  }
});

test('CXL that is taken for Harmony is recognised', async () => {
  assert.match((await refusal(harmony('x = 0;\np = &(x);\n'))).hint, 'reads as CXL');
  assert.not.match((await refusal(harmony('x = 0\np = &x\n'))).hint, 'CXL');
});

test.run();
