// The results and failures of the standard modules' functions. Their steps are pinned by the released traces.

import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { cxl, expectVerdict, harmony } from '../support/run.js';

const CALLBACKS = `
def pair(a, b) returns both:
    both = (a, b)
def is_odd(n) returns answer:
    answer = (n % 2) == 1
`;

async function expectFacts(modules, facts) {
  for (const fact of facts) await expectVerdict(harmony(`import ${modules}${CALLBACKS}assert ${fact}`), 'ok');
}

test('lists', () =>
  expectFacts('lists', [
    '(lists.subseq([ 3, 1, 2 ], 1, 3), lists.subseq([ 3, 1 ], 2, 1), lists.subseq("ab", 0, 1)) == ([ 1, 2 ], [], [ "a", ])',
    'lists.append([ 1, ], [ 2, ]) == [ 1, [ 2, ] ]',
    '(lists.head([ 3, 1 ]), lists.tail([ 3, 1, 2 ]), lists.tail("abc")) == (3, [ 1, 2 ], "bc")',
    '(lists.values({ .b: 1, .a: 2 }), lists.items({ .b: 1, .a: 2 })) == ([ 2, 1 ], [ (.a, 2), (.b, 1) ])',
    'lists.enumerate([ 7, 5 ]) == [ (0, 7), (1, 5) ]',
    '(lists.qsort([ 3, 1, 2, 1 ]), lists.qsort([])) == ([ 1, 1, 2, 3 ], [])',
    '(lists.index([ 3, 1, 1 ], 1), lists.index("ab", "a")) == (1, 0)',
    '[ lists.startswith([ 1, 2 ], p) for p in ([], [ 1, 2 ], [ 2, 2 ], [ 1, 1 ], [ 1, 2, 3 ]) ] == [ True, True, False, False, False ]',
    '(lists.foldl([ 1, 2 ], pair, 0), lists.reduce(pair, [ 1, 2 ], 0)) == (((0, 1), 2), ((0, 1), 2))',
    'lists.foldr([ 1, 2 ], pair, 0) == (1, (2, 0))',
    '(lists.filter(is_odd, [ 3, 2, 1, 3 ]), lists.map(is_odd, [ 3, 2 ])) == ([ 3, 1, 3 ], [ True, False ])',
    'lists.permuted({}) == []',
  ]));

test('permuted gives every order, and nothing else', async () => {
  const run = (claim) => harmony(`import lists\norder = lists.permuted({ 1, 2, 3 })\nassert ${claim}`);
  await expectVerdict(run('(sorted order) == [ 1, 2, 3 ]'), 'ok');
  for (const order of ['123', '132', '213', '231', '312', '321'])
    await expectVerdict(run(`order != [ ${[...order]} ]`), 'safety', 'assertion failed');
});

test('sets', () =>
  expectFacts('sets', [
    ...[
      ['issubset', 'issuperset', 'True'],
      ['issubseteq', 'issuperseteq', 'True'],
      ['issubsetstrict', 'issupersetstrict', 'False'],
    ].flatMap(([sub, sup, ofEqual]) => [
      `[ sets.${sub}({ 1, 2 }, s) for s in ({ 1, 2, 3 }, { 1, 2 }, { 1 }, { 2, 3, 4 }) ] == [ True, ${ofEqual}, False, False ]`,
      `[ sets.${sup}(s, { 1, 2 }) for s in ({ 1, 2, 3 }, { 1, 2 }, { 1 }, { 2, 3, 4 }) ] == [ True, ${ofEqual}, False, False ]`,
    ]),
    '(sets.add({ 1 }, 2), sets.add({ 1 }, 1), sets.remove({ 1, 2 }, 2), sets.remove({ 1 }, 2)) == ({ 1, 2 }, { 1 }, { 1 }, { 1 })',
    '(sets.subsets({ 1, 2 }), sets.subsets({})) == ({ {}, { 1 }, { 2 }, { 1, 2 } }, { {} })',
    '(sets.union({ { 1, 2 }, { 2, 3 } }), sets.union([])) == ({ 1, 2, 3 }, {})',
    'sets.cartesian([ { 3, 4 }, { 1, 2 } ]) == { (3, 1), (3, 2), (4, 1), (4, 2) }',
    '(sets.cartesian([]), sets.cartesian([ { 1 }, {} ])) == ({ [] }, {})',
    'all [ sets.combinations({ 1 .. 5 }, k) == { s for s in sets.subsets({ 1 .. 5 }) where (len s) == k } for k in { 0 .. 6 } ]',
    '(len sets.combinations({ 1 .. 40 }, 39)) == 40',
    'sets.reduce(pair, { 2, 1 }, 0) == ((0, 1), 2)',
    '(sets.filter(is_odd, { 1, 2, 3 }), sets.map(is_odd, { 1, 3 })) == ({ 1, 3 }, { True })',
  ]));

test('the operations on a cell', () =>
  expectVerdict(
    harmony(`from synch import atomic_load, atomic_store, cas, tas
x = 0
atomic_store(?x, 1)
seen = [ cas(?x, 0, 2), ]
seen += [ atomic_load(?x), ]
seen += [ cas(?x, 1, False), ]
seen += [ tas(?x), ]
seen += [ tas(?x), ]
assert seen == [ False, 1, True, False, True ]`),
    'ok',
  ));

test('what has no answer fails', async () => {
  for (const call of ['head([])', 'tail([])', 'tail({ .a: 1 })', 'index([ 1, ], 2)', 'subseq([ 1, ], 0, 2)'])
    await expectVerdict(harmony(`import lists\nx = lists.${call}`), 'safety', 'has no index');
  await expectVerdict(harmony('import sets\nx = sets.combinations([ 1, 1 ], 2)'), 'safety', 'cannot work on');
  for (const call of ['head([])', 'subseq([ 1, ], 0, 2)'])
    await expectVerdict(cxl(`import list; x = ${call};`), 'safety', 'has no index');
});

// The right sides are what Harmony of February 2022 gives.
test("the older modules take a dictionary's values", () =>
  expectFacts('list, bag', [
    '(list.sum({ 10: 2, 20: 3 }), list.sum({ 3, 1 }), list.sum([ 3, 1, 2 ])) == (5, 4, 6)',
    '(list.list({ .b: 1, .a: 2, .c: 1 }), list.list({ 3, 1 })) == ([ 2, 1, 1 ], [ 1, 3 ])',
    '(list.set({ .b: 1, .a: 2, .c: 1 }), list.set("ca")) == ({ 1, 2 }, { "a", "c" })',
    '(list.sorted({ .b: 1, .a: 2, .c: 1 }), list.sorted({ 3, 1 })) == ([ 1, 1, 2 ], [ 1, 3 ])',
    '(list.qsort({ 1: 7, 0: 8, 2: 6 }), list.qsort("cab")) == ([ 6, 7, 8 ], [ "a", "b", "c" ])',
    'list.reversed({ 1: 7, 0: 8, 2: 6 }) == [ 6, 7, 8 ]',
    'list.enumerate({ .b: 1, .a: 2, .c: 1 }) == [ (0, 2), (1, 1), (2, 1) ]',
    'list.items({ .b: 1, .a: 2, .c: 1 }) == [ (.a, 2), (.b, 1), (.c, 1) ]',
    '(list.append({ .b: 1, .a: 2, .c: 1 }, 9), list.append([ 3, 1, 2 ], 9)) == ([ 2, 1, 1, 9 ], [ 3, 1, 2, 9 ])',
    '(list.tail({ 1: 7, 0: 8, 2: 6 }), list.tail("cab"), list.tail([])) == ([ 7, 6 ], [ "a", "b" ], [])',
    '(bag.fromList({ .b: 1, .a: 2, .c: 1 }), bag.fromList([ 3, 1, 2 ])) == ({ 1: 2, 2: 1 }, { 1: 1, 2: 1, 3: 1 })',
    '(bag.fromSet({ .b: 1, .a: 2, .c: 1 }), bag.fromSet({ 3, 1 })) == ({ 1: 1, 2: 1 }, { 1: 1, 3: 1 })',
  ]));

test("CXL's list", async () => {
  const facts = [
    '(subseq([ 3, 1, 2 ], 1, 3), subseq([ 3, 1 ], 2, 1)) == ([ 1, 2 ], [])',
    '(head([ 3, 1 ]), tail([ 3, 1, 2 ]), tail([]), append([ 1, ], 2)) == (3, [ 1, 2 ], [], [ 1, 2 ])',
    '(qsort([ 3, 1, 2, 1 ]), qsort([ 2, 1 ]), qsort([])) == ([ 1, 1, 2, 3 ], [ 1, 2 ], [])',
    'qsort([ [ 2, 1 ], .a, [ 1, ], True ]) == [ True, .a, [ 1, ], [ 2, 1 ] ]',
    '(sum([ 3, 1, 1 ]), sum([]), sum(dict{ .a: 2, .b: 1 })) == (5, 0, 3)',
    '(list2bag([ 3, 1, 3 ]), list2bag([])) == (dict{ 1: 1, 3: 2 }, dict{})',
  ];
  for (const fact of facts) await expectVerdict(cxl(`import list; assert ${fact};`), 'ok');
});

test('a list may be longer than calls may nest', async () => {
  await expectVerdict(
    harmony(`import lists
def add(a, b) returns total:
    total = a + b
let s = [ 12000 - i for i in { 0 .. 11999 } ]:
    assert (lists.foldl(s, add, 0), lists.foldr(s, add, 0)) == (72006000, 72006000)
    assert (lists.qsort(s), lists.index(s, 1), lists.startswith(s, s)) == (reversed s, 11999, True)`),
    'ok',
  );
  await expectVerdict(
    cxl(`import list;
      let s = [ (12000 - i) % 3 for i in 0..11999 ]:
        assert (qsort(s)[3999], qsort(s)[4000], sum(s), list2bag(s)[2]) == (0, 1, 12000, 4000);
      ;`),
    'ok',
  );
});

test("CXL's synch keeps its values, its state count and the bag functions", async () => {
  const source = `import synch;
    guard = Lock(); ready = Condition(&(guard)); units = Semaphore(2);
    assert (guard, ready, units) == (False, dict{ .lock: &(guard), .seats: {}, .sleepers: {} }, 2);
    assert bagCount(bagEmpty(), 1) == 0;
    def waiter():
      while choose({ False, True }):
        call P(&(units)); call V(&(units));
        call lock(&(guard)); call wait(&(ready)); call unlock(&(guard));
      ;
    ;
    def waker():
      while choose({ False, True }): call notify(&(ready)); call notifyAll(&(ready)); ;
    ;
    spawn waiter(); spawn waiter(); spawn waiter(); spawn waker();`;
  const { states } = await expectVerdict(cxl(source), 'non-terminating');
  assert.is(states, 1370);
});

test.run();
