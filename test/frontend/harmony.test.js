import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { check } from '../../dist/src/index.js';
import { expectVerdict, folderWith, harmony, refusal } from '../support/run.js';

const FACTS = [
  '(1 + 2 * 3, 7 - 2 - 1, -7 / 2, 7 % -2, 7 // 2, -7 mod 3, 2 ** 10, 1 << 4, -8 >> 1, ~0, 0x1F, 0b11, 0o7) == (7, 4, -4, -1, 3, 2, 1024, 16, -4, -1, 31, 3, 7)',
  '(1 < 2 <= 2 != 3, 1 < 0 < 1 / 0, False => 1 / 0, True not => False, False or 2) == (True, False, True, True, 2)',
  '("a" "b" "cd", [ 1, ] [ 2, ], "ab"[1], "ab" * 2, "b" in "abc", .a, len "é") == ("abcd", [ 1, 2 ], "b", "abab", True, "a", 1)',
  '({ 1, 3 } <= { 1, 2, 3 }, { 1 } < { 2 }, { 2 } > { 1 }, [ 1, None ] < [ 2, None ]) == (True, False, False, True)',
  '({ 1: 2 } | { 1: 3 }, { 1: 2 } & { 1: 3, 4: 5 }, { 1: 2, 1: 3 }, dict [ (1, 2), (1, 0) ]) == ({ 1: 3 }, { 1: 2 }, { 1: 3 }, { 1: 0 })',
  '[ (k, v) for k:v in "ab" for j in { 1, 2 } where j > 1 ] == [ (0, "a"), (1, "b") ]',
  '{ k: v + 1 for k:v in { .a: 1 } } == { .a: 2 }',
  '(str [ 1, "a", {:}, { 2 }, None ], hex 255, int "12", type {}, abs -3) == (\'[1, "a", {:}, { 2 }, None]\', "0xff", 12, "set", 3)',
  '(lambda (a, (b, c)): a + b * c end)(1, (2, 3)) == 7',
  '(!?5, !?[ 1, 2 ][1], any [], all {}, sum { 1, 2 }) == (5, 2, False, True, 3)',
];

test('operators and values', async () => {
  for (const fact of FACTS) await expectVerdict(harmony(`assert ${fact}`), 'ok');
});

test("the corners of Harmony's grammar", async () => {
  for (const source of [
    'x = len { n for n in { 1, 2 }, } - 1',
    'x = { n: 1 for n in { 5 } where True, }[5]',
    'x = len {,} + 1',
    ': x = 0\n:\n    x += 1',
    'if False:\n    x = 0\n;\nelse:\n    x = 1',
    'atomically atomically: x = 1',
    'let y = 1\n: x = y',
    'for _,\ny\nin { (0, 1) }:\n    x = y',
    'p = ?d\nd = { .for: 1 }\ny = p->for\nx = y',
    'def f(x):\n    global y, (x)\n    x = 1\nf(0)',
    'x = 1if 2in [ 2for _ in "a" ] else 0',
    'x = 1 if .0X4f == "0X4f" else 0',
  ]) {
    await expectVerdict(harmony(`${source}\nassert x != 1, "reached"`), 'safety', /"reached"/);
  }
  for (const source of ['x = { 1,, }', 'x = {:,}', 'x = [ n for n in {}, ]', 'x = 2nd', 'for x:\n    pass'])
    assert.is((await refusal(harmony(source))).code, 'syntax', source);
});

test('what Harmony refuses at run time fails, with a trace', async () => {
  const sources = [
    'print("ab" "cd" "e" True)',
    'print("ab" "cd" 1)',
    'x = "ab"\nprint(x "cd" 1)',
    'print([ 1, 2 ] [ 3, 4 ] 0)',
    'x = [ 1, 2 ][None]',
    'x = 1 < "a"',
    'assert not (1 < "a" < 3)',
    'x = False < True',
    'x = { 1 } + { 2 }',
  ];
  for (const source of [
    ...sources,
    'x = choose [ 1, ]',
    'x = min { 1: 2 }',
    'x, y = 1',
    '(3, x) = (4, 0)',
    'x = {:}\ndel x.a',
    'def f() returns r: pass\nf()',
  ]) {
    assert.ok((await expectVerdict(harmony(source), 'safety')).trace.turns.length > 0);
  }
});

test('assignment evaluates targets first, and stores right to left', async () => {
  await expectVerdict(
    harmony(`log = []
def note(v) returns r:
    log += [ v, ]
    r = v
x = [ 0, 0 ]
x[note(0)] = x[note(1)] = note(7)
x[note(0)] += 1
x[0], (_, x[1]) = x[1], (5, x[0])
x[2] = 9
assert (log, x) == ([ 0, 1, 7, 0 ], [ 7, 8, 9 ])
b = True
b and= False
assert not b`),
    'ok',
  );
});

test('delayed calls, thread-local state, and contexts', async () => {
  await expectVerdict(
    harmony(`n = 0
table = { .f: count }
def count(step) returns r:
    n += step
    r = [ n, ]
let p = ?table.f(2)[0]:
    first, second = !p, !p
def forks():
    this.mine = 1
    let (isParent, context) = save True:
        if isParent:
            go context (False, None)
        atomically n += this.mine
spawn forks()
finally (first, second, n) == (2, 4, 6)`),
    'ok',
  );
});

test('an assertion may not change the state', () =>
  expectVerdict(harmony('x = 0\ndef f(): x = 1; result = True\nassert f()'), 'safety', 'may not change'));

test('how executions may end', async () => {
  await expectVerdict(harmony('x = 0\ndef f(): await x == 1\nspawn eternal f()'), 'ok');
  await expectVerdict(harmony('x = 0\nfinally x == 1\ndef f(): await x == 1\nspawn eternal f()'), 'safety');
  await expectVerdict(harmony('def f(): atomically await False\nspawn eternal f()'), 'ok');
  await expectVerdict(harmony('x = 0\ndef f():\n  while True: x = 1 - x\nspawn eternal f()'), 'non-terminating');
  await expectVerdict(harmony('def f():\n  while True: pass\nspawn f()'), 'non-terminating');
  await expectVerdict(harmony('def f():\n  while True: choose { 1, 2 }\nspawn f()'), 'non-terminating');
  await expectVerdict(harmony('x = 0\ndef f(): stop ?x\nspawn f()'), 'non-terminating');
  await expectVerdict(harmony('def f(): stop()\nspawn f()'), 'ok');
});

test('races are those that Harmony finds', async () => {
  const pair = (first, second, prelude = '') =>
    harmony(`${prelude}\nx = [ 0, 0 ]\ndef f(): ${first}\ndef g(): ${second}\nspawn f()\nspawn g()`);
  await expectVerdict(
    pair('x[0] = 1', 'var a = x[0]'),
    'data-race',
    /on x\[0\]: T1 f\(\) stores to x\[0\] \(test.hny:3\) while T2 g\(\) loads x\[0\]/,
  );
  await expectVerdict(pair('x = [ 1, 1 ]', 'atomically x[1] = 2'), 'data-race');
  await expectVerdict(pair('x[0] = 1', 'var a = x[1]'), 'ok');
  await expectVerdict(pair('atomically x[0] = 1', 'atomically x[0] = 2'), 'ok');
  await expectVerdict(pair('x[0] = 1', 'x[0] = 2', 'sequential x'), 'ok');
});

test('modules have their own names', async () => {
  const folder = folderWith({
    'main.hny':
      'import one\nfrom two import *\nsize = 0\none.bump()\nassert (size, one.size, one.K, K, two.K) == (0, 6, 5, 2, 2)\n',
    'one.hny': 'const K = 5\nsize = K\ndef bump(): size += 1\n',
    'two.hny': 'import one\nconst K = 2\n',
  });
  await expectVerdict(check({ file: join(folder, 'main.hny') }), 'ok');
  await expectVerdict(harmony('from alloc import malloc\nalloc = [ 3, ]\nassert alloc[0] == 3'), 'ok');
});

test('the standard modules', async () => {
  await expectVerdict(
    harmony(`import action, bags, lists, sets, synch
from thread import fork, join
assert bags.combinations({ 1: 2, 2: 1 }, 2) == { { 1: 2 }, { 1: 1, 2: 1 } }
assert (bags.remove(bags.fromList([ 1, 1, 2 ]), 2), bags.size({ 1: 2 }), bags.bmax({ 1: 5, 2: 3 })) == ({ 1: 2 }, 2, 2)
assert (lists.foldr([ 1, 2 ], lambda p: p end, 0), lists.index("ab", "b"), lists.startswith([ 1, 2 ], [ 1, ])) == ([ 1, [ 2, 0 ] ], 1, True)
assert (sets.cartesian([ { 1, 2 }, { 3 } ]), sets.subsets({ 1 }), len sets.combinations({ 1 .. 4 }, 2)) == ({ [ 1, 3 ], [ 2, 3 ] }, { {}, { 1 } }, 6)
n = total = 0
q = synch.Queue()
def bump(): n += 1
def rule(): result = { ?bump() } if n < 2 else {}
def main():
    let handle = fork(?synch.get(?q)):
        synch.put(?q, 4)
        total = join(handle)
action.explore({ rule })
spawn main()
finally (n, total) == (2, 4)`),
    'ok',
  );
});

test("earlier years' programs run", async () => {
  const source = `import list, set, bag
def sum(items):
    result = list.sum(items) + 1
assert (sum([ 1, 2 ]), list.head(list.sorted({ 2, 1 })), list.reversed([ 1, 2 ]), set.add({}, 1), bag.count({ 1: 2 }, 1)) == (4, 1, [ 2, 1 ], { 1 }, 2)
assert (dict{ .a: 1 }, dict{}, dict{ 0 for i in { 1, 2 } }) == ({ .a: 1 }, {:}, { 1: 0, 2: 0 })
line = []
def sleeper():
    stop line[0]
    cs: assert countLabel(cs) == 1
def waker():
    atomically await line != []
    atomic:
        go (line[0]) ()
sequential line
spawn sleeper()
spawn waker()`;
  await expectVerdict(harmony(source), 'ok');
  await expectVerdict(harmony('def f():\n  @cs: assert countLabel(cs) == 1\nspawn f()\nspawn f()'), 'safety');
});

test('get_ident() is 0 during initialisation, and otherwise the number of the thread', async () => {
  const folder = folderWith({
    'helper.hny':
      'seen = {}\ndef note():\n    atomically seen |= { get_ident() }\n    atomically await len seen == 3\nspawn note()',
    'main.hny': `import helper
from threads import me
assert (get_ident(), me()) == (0, None)
def worker(number):
    assert me() == get_ident() == number
    helper.note()
spawn worker(0)
spawn worker(1)
finally helper.seen == { -1 .. 1 }`,
  });
  await expectVerdict(check({ file: join(folder, 'main.hny'), workers: 1 }), 'ok');
});

test('errors say where, and how to mend', async () => {
  for (const [source, line, hint] of [
    ['def f():\n    return 1', 2, 'returns'],
    ['if True\n    pass', 1, "':'"],
    ['x = 1\nif x = 1:\n    pass', 2, '=='],
    ['def f():\npass', 1, 'Indent'],
    ['if True:\n        x = 1\n    y = 2', 3, 'Line it up'],
    ['const N = 1\nN = 2', 2, 'another name'],
    ['from synch import aquire', 1, "'acquire'"],
    ['x = 1\nconst N = x', 2, "'x' is a variable"],
  ]) {
    const diagnostic = await refusal(harmony(source));
    assert.is(diagnostic.line, line, source);
    assert.match(diagnostic.hint, hint);
  }
  assert.match((await harmony('total = 0\ndef f(): totl += 1\nspawn f()')).issue.hint, "'total'");
});

test.run();
