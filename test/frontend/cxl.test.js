import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compile } from '../../dist/src/index.js';
import { cxl, expectVerdict, refusal } from '../support/run.js';

const FACTS = [
  '(7 / 2, -7 / 2, -7 % 2, 1 + 2 + 3, 2 * 3 * 4) == (3, -4, 1, 6, 24)',
  '(True < 0) and (0 < .xyz) and (.xyz < dict{}) and (dict{} < { 0 }) and (True != 1)',
  '"ab" == (.a, .b)',
  '[ 5, False ] == dict{ 0: 5, 1: False }',
  '([ 1, ] + [ 2, 3 ], { 1 } + { 2 }, { 1, 2 } * { 2, 3 }, { 1, 2 } - { 2 }) == ([ 1, 2, 3 ], 1..2, { 2 }, { 1 })',
  '(min { 2, 1 }, max { 2, 1 }, cardinality(3..2), len "abc", keys [ 7, 8 ], bagsize dict{ .a: 2, .b: 3 }) == (1, 2, 0, 3, { 0, 1 }, 5)',
  '[ i * i for i in { 3, 2 } ] == [ 4, 9 ]',
  'dict{ i + 1 for i in 1..2 } == dict{ 1: 2, 2: 3 }',
  '{ i % 2 for i in 1..5 } == { 0, 1 }',
  '(3 not in 1..2) and ((1 if False else 2) == 2)',
  'nametag() == dict{ .name: .__init__, .tag: () }',
  'processes() == dict{ nametag(): 1 }',
];

test('operators and values', async () => {
  for (const fact of FACTS) await expectVerdict(cxl(`assert ${fact};`), 'ok');
  await expectVerdict(cxl('x = 2; assert (1 < x <= 2) and not (3 < x < 4);'), 'ok');
});

test('pointers, deletion, and methods as values', async () => {
  const source = `def bump(p): (^p).n = (^p).n + 1; result = &((^p).n); ;
    x = dict{ .n: 1, .f: bump, .gone: 0 }; del x.gone;
    assert ^(x.f(&(x))) == 2; assert keys(x) == { .f, .n };`;
  await expectVerdict(cxl(source), 'ok');
});

test('the modules list and bag', async () => {
  const source = `import list; import bag;
    assert (qsort([ 3, 1, 2, 1 ]), tail([ 1, 2 ]), subseq("abc", 1, 2), sum([ 1, 2 ])) == ([ 1, 1, 2, 3 ], [ 2, ], "b", 3);
    b = list2bag([ 1, 1, 2 ]); call bagRemove(&(b), 2); call bagAdd(&(b), 1);
    assert (b == dict{ 1: 3 }) and (bagChoose(b) == 1) and (bagFromset({ 4 }) == dict{ 4: 1 });`;
  await expectVerdict(cxl(source), 'ok');
});

test('each of the atomics is one instruction, and no reserved word', async () => {
  const source = `import atomics; x = 1; b = False;
    assert (test_and_set(&(b)), b) == (False, True);
    assert (fetch_and_add(&(x), 4), fetch_and_increment(&(x), 6), swap(&(x), 9)) == (1, 5, 0);
    assert (compare_and_swap(&(x), 0, 1), compare_and_swap(&(x), 9, 1), x) == (False, True, 1);
    assert (load_linked(&(x)), store_conditional(&(x), 2), store_conditional(&(x), 3), x) == (1, True, False, 2);`;
  await expectVerdict(cxl(source), 'ok');
  const { instructions } = await compile({ file: 'a.cxl', source: 'import atomics; call swap(&(x), 1);' });
  assert.equal(
    instructions.map(({ text }) => text),
    ['Push 1', 'PushAddress x', 'Address 1', 'Swap', 'Pop', 'Return'],
  );
  await expectVerdict(cxl('swap = 1; fence = swap;'), 'ok');
  await expectVerdict(cxl('import atomics; def swap(a): result = a; ; assert swap(3) == 3;'), 'ok');
  await expectVerdict(cxl('import atomics; x = 1; f = fetch_and_add; assert (f(&(x), 2), x) == (1, 3);'), 'ok');
});

test('a spinlock on an atomic block has (N+2)^2 * 4^(N-1) + 1 states', async () => {
  const source = (threads) => `def grab(mine): atomic: ^mine = taken; taken = True; ; ;
    def run(i): while choose({ False, True }):
      while waits[i]: call grab(&(waits[i])); ;
      @in_it: assert bagsize(atLabel.in_it) == 1;
      waits[i] = True; taken = False;
    ; ;
    taken = False; waits = [ True for i in 1..${threads} ];
    for i in 0..${threads - 1}: spawn run(i); ;`;
  for (const n of [2, 3, 4, 5, 6]) assert.is((await cxl(source(n))).states, (n + 2) ** 2 * 4 ** (n - 1) + 1);
});

test('loops with the same elements left are in the same state', async () => {
  const { states } = await cxl(
    'def f(s): for i in s: del s; x = 0; ; ; x = 0; spawn f(choose({ { 1, 3 }, { 2, 3 } })), 0;',
  );
  // The start, the choice, two each before the loop and at its first store, and one each at its last store and the end.
  assert.is(states, 8);
});

test('the checks of the book', async () => {
  await expectVerdict(cxl('def f(): while True: pass; ; ; spawn f();'), 'infinite-loop', 'loops for ever');
  await expectVerdict(cxl('def f(): call stop q; ; q = []; spawn f();'), 'stopped');
  await expectVerdict(cxl('def f(): y = 1; ; spawn f();'), 'safety', 'not set during initialisation');
  await expectVerdict(cxl('def f(a, b): pass; ; call f(1);'), 'safety', 'f takes (a, b), but was given 1');
  const waits = 'def f(): while x: pass; ; ; def g(): while True: y = 1 - y; ; ; x = True; y = 0; spawn f();';
  const { trace } = await expectVerdict(cxl(`${waits} spawn g();`), 'non-terminating', '1 blocked, 1 running');
  assert.equal(
    trace.threads.map(({ state }) => state),
    ['terminated', 'blocked', 'running'],
  );
  await expectVerdict(cxl(waits, { blocking: true }), 'ok');
  await expectVerdict(cxl(`${waits} spawn g();`, { blocking: true }), 'non-terminating');
  await expectVerdict(cxl('x = 1;', { blocking: true }), 'non-terminating');
});

test('errors say where, and how to mend', async () => {
  for (const [source, line, column, hint] of [
    ['x = 1\ny = 2;', 2, 3, "';'"],
    ['def f(): pass; ;\nf();', 2, 4, "'call'"],
    ['x = 1;\nx += 1;', 2, 3, 'x = x + 1'],
    ['if True: pass; ;\n;', 2, 1, "one ';'"],
    ['import sinch;', 1, 8, "'synch'"],
    ['x = (1, 2;', 1, 10, 'line 1, column 5'],
  ]) {
    const diagnostic = await refusal(cxl(source));
    assert.equal([diagnostic.file, diagnostic.line, diagnostic.column], ['test.cxl', line, column], source);
    assert.match(diagnostic.hint, hint);
  }
});

test.run();
