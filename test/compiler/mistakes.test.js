import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { checkImplements, compare, compile, galleryLocks, simulate } from '../../dist/src/index.js';
import { folderWith, harmony, ROOT, refusal } from '../support/run.js';

const spell = ({ line, message, hint }) => `${line}: ${message}. ${hint}`;
/** A line that ends with a semicolon is CXL. */
const programOf = (source) => ({ file: source.endsWith(';') ? 'test.cxl' : 'test.hny', source });
const SYNCH = 'from synch import *; l = Lock(); c = Condition()\n';

function warns(subject, cases) {
  test(subject, async () => {
    for (const [source, ...expected] of cases) {
      const warnings = (await compile(programOf(source))).warnings.map(spell);
      assert.is(warnings.length, expected.length, `${source}\n${warnings.join('\n')}`);
      for (const [i, pattern] of expected.entries()) assert.match(warnings[i], pattern, `${source}\n${warnings[i]}`);
    }
  });
}

warns('a statement with no effect', [
  ['x = 0\nx == 1', /^2: .*no effect.*write '='/],
  ['x = [ 1, 2 ]\nx[0]', /^2: .*no effect/],
  ['def f() returns r: r = 1\nf() + 1', /^2: .*no effect/],
  ['x = 0;\ncall x == 1;', /^2: .*no effect/],
  ['def f():\n    """Does nothing."""\n    pass\nf()'],
  ['def f() returns r: r = True\np = ?f()\n!p\nf() or f()\n[ f() for _ in { 1, 2 } ]\ng = f\ng()\nchoose { 1, 2 }'],
]);

warns('a method that is named but not called', [
  ['def f(): pass\nf', /^2: the method 'f' .*not called/],
  ['import synch\nsynch.Lock', /^2: the method 'synch.Lock'/],
  ['def f() returns r: r = True\nwhile not f: pass', /^2: the method 'f'/],
  ['def f() returns r: r = True\nassert f', /^2: the method 'f'/],
  [`${SYNCH}l = Lock`, /^2: the method 'Lock'/],
  ['from threads import me\nx = [ 0, ]\nx[me] = 1', /^3: the method 'me'/],
  ['def f(): pass; ;\ncall f;', /^2: the method 'f'/],
  ['def f(): pass\ng = f\nassert (g == f) and (f != None) and (f in { g })'],
]);

warns('a wrong number of arguments', [
  ['spawn f(1, 2)\ndef f(a): print a', /^1: 'f' takes 1 argument, but is given 2/],
  [`${SYNCH}wait(?c)`, /^2: 'wait' takes 2 arguments, but is given 1.*wait\(c, lk\)/],
  [`${SYNCH}acquire()`, /^2: .*given none/],
  ['def f(): pass\ntrap f(1)', /^2: 'f' takes no arguments/],
  ['def f(a, b): pass\np = ?f(1, 2, 3)', /^2: .*given 3/],
  ['def f(a, b): pass\nfor i in { 1 .. 2 }: spawn f(i)', /^2: .*given 1/],
  ['def f(a, b): pass; ;\nspawn f(1);', /^2: .*given 1/],
  ['def f(a): print a\nf((1, 2))\nf([ 1, 2 ])\nf(())'],
  ['def f(a, b): pass\npair = (1, 2)\nf(pair)\nf((1, 2))'],
  ['def f(a): print a[1]\ndef g(unused): pass\nf(1, 2)\ng()'],
  ['sent = {}\ndef send(m): sent |= { m }\nsend(1, 2)\nfor to, what in sent: pass'],
]);

warns('a value where an address is needed', [
  [`${SYNCH}acquire(l)`, /^2: 'acquire' needs an address.*'\?l'/],
  [`${SYNCH}forks = [ Lock(), ] * 3\nrelease(forks[1])`, /^3: .*'\?forks\[1\]'/],
  [`${SYNCH}def f(b): acquire(b->mutex)\nb = { .mutex: Lock() }\nf(?b)`, /^2: .*'\?b->mutex'/],
  ['from atomics import *\nx = 0\nswap(x, 1)', /^3: 'swap' needs an address/],
  ['import synch; l = Lock();\ncall lock(l);', /^2: .*'&\(l\)'/],
  [`${SYNCH}p = None\nps = [ 0, 0 ]\nb = { .mutex: ?l }\np = ps[0] = ?l\nacquire(p)\nrelease(ps[0])\nacquire(b.mutex)`],
]);

warns('a change to a copy that nothing reads', [
  ['q = []\ndef put(s, x): s += [ x, ]\nspawn put(q, 1)', /^2: .*only the copy of 's'.*'\?x'.*'!s'/],
  ['b = { .n: 0 }\ndef f(s):\n    if s.n == 0: s.n = 1\nspawn f(b)', /^3: .*only the copy of 's'/],
  ['x = 0;\ndef f(n): n = n + 1; ;\nspawn f(x);', /^2: .*only the copy of 'n'.*'\^n'/],
  ['n = 0\ndef f():\n    var n = n + 1\nspawn f()', /^3: .*hides the shared one.*leave out 'var'/],
  ['def f(n):\n    while n > 0: n -= 1\ndef g(n) returns r:\n    n += 1\n    r = n\nspawn f(g(1))'],
  ['x = { .n: 0 }\ndef f(p): p->n = 1\nspawn f(?x)'],
  ['n = 0\ndef f():\n    var n = n\n    var unused = 0\n    print n\nspawn f()'],
]);

const ADDER = 'x = 0\ndef add(): atomically x += 1\n';

warns('a claim that is made before the threads run', [
  [`${ADDER}spawn add()\nassert x <= 1`, /^4: this is checked before any thread.*'finally'/],
  [`${ADDER}spawn add()\nprint(x)`, /^4: this prints before any thread/],
  ['x = 0;\ndef f(): x = 1; ;\nspawn f();\nassert x == 0;', /^4: this is checked before any process/],
  [`${ADDER}y = 1\nassert x == 0\nspawn add()\nassert y == 1\nfinally x == 1\ninvariant x < 2`],
]);

warns('a thread that is called, or forgotten', [
  [`sequential x\n${ADDER}add()\nadd()`, /^4: no thread is started: 'add' is only called.*'spawn'/],
  [`${SYNCH}def f(): acquire(?l)\nf()`, /^3: no thread is started: 'f' is only called/],
  ['x = 0;\ndef worker(): x = 1; ;\ncall worker();', /^3: no process is started.*'spawn' for 'call'/],
  [`${ADDER}def verify(): assert x == 2\nspawn add()`, /^3: no thread runs 'verify'.*'spawn verify\(\)'/],
  [`${ADDER}def consumer(): x = 0\nspawn add()`, /^3: no thread runs 'consumer'/],
  [`${ADDER}spawn add(), add()`, /^3: 'add' is only called here.*'spawn' of its own/],
  [`${ADDER}def tag() returns r: r = 1\nspawn add(), tag()`],
  [`${ADDER}add()\nassert x == 1`],
  [`${ADDER}def reset(): x = 0\ndef check(p): assert !p\nspawn add()`],
]);

warns("names that are Python's or C's", [
  ['if __name__ == "__main__": pass', /^1: .*top level always runs/],
  [`${SYNCH}signal(?c)`, /^2: .*'notify'/],
]);

warns('a variable that is never set', [
  [`${SYNCH}guard = Lock()\ndef f(): release(?gaurd)\nspawn f()`, /^3: .*address of 'gaurd'.*'guard'/],
  ['def f(p): !p = 1\nspawn f(?x)', /^2: .*address of 'x'/],
  ['import synch; guard = Lock();\ncall lock(&(gaurd));', /^2: .*address of 'gaurd'.*'guard'/],
  ['count = 0\nprint cuont', /^2: 'cuont' is never defined.*'count'/],
  ['def f():\n    t = 1\nspawn f()', /^2: .*'var t = /],
  ['def f():\n    t = 1;\n;\nspawn f();', /^2: .*'let t = /],
  ['def set_up(p): !p = 1\ndef more(): y = 1\ndef f(): x = y = 2\nset_up(?x)\nmore()\nspawn f()'],
  ['def f(): x = 1; ; def g(): assert x == 1; ; spawn f(); spawn g();'],
]);

warns('a constant that a CXL file defines twice', [['const N = 1;\nconst N = 2;', /^2: 'N' is already defined/]]);

warns('a program that starts no thread', [
  ['x = 0\ndef f(): x = 1', /^2: no thread is started, so 'f' never runs/],
  ['def hello(name): print name', /^1: no thread/],
  ['x = 0\ndef f():\n    x = 1\n    spawn f()', /^4: no thread .*inside 'f'/],
  ['x = 0\ndef f(): x = 1\ndef main(): spawn f()', /^3: no thread .*inside 'main'/],
  ['x = 0\ndef get() returns r: r = x\ndef put(): x = 1\nfinally x == 1', /^3: no thread/],
  ['x = 0;\ndef f(): x = 1; ;', /^2: no process/],
  ['x = 0\ndef f(): x = 1\nf()'],
  ['x = 0\ndef f(): x = 1\ndef main(): spawn f()\nmain()'],
  ['x = 0\ndef read() returns r: r = x\ndef write(v): x = v'],
  ['busy = False\ndef cs_enter(): busy = True\ndef cs_exit(): busy = False'],
]);

warns("Python's names and methods", [
  ['for i in range(3): pass', /\{ 0 \.\. n - 1 \}/],
  ['for i in range(3): pass; ;', /'0 \.\. \(n - 1\)'/],
  ['x = true\ny = null', /'True'/, /'None'/],
  ['print f"{1}"', /no f-strings/],
  ['x = []\nx.append(1)\ny = x.pop()', /^2: .*'x \+= \[ item, \]'/, /^3: .*'del x\[i\]'/],
  ['x = []; call x.append(1);', /'x = x \+ \[ item, \];'/],
  [`${SYNCH}l.acquire()`, /'acquire\(\?l\)'/],
  ['d = {}\nd[1] = 2', /^1: .*'\{:\}'/],
  ['assert(True, "why")', /asserts a pair/],
  ['try:\n    pass\nexcept:\n    pass', /^3: .*no exceptions/],
  ['def f(x): pass\nq = { .append: f }\nq.append(1)\ntry: pass\nimport lists\nprint lists.append([], 1)'],
]);

warns('a stray indent', [
  ['def f(): pass\nf()\n f()', /^3: this line is indented further/],
  [
    'x = 1 +\n    2\ny = x\n    if True\n    else 2\nlet a = 1\n    let b = 2:\n        pass\nassert True\n    and True',
  ],
]);

test('a syntax error says what was probably meant', async () => {
  for (const [source, expected] of [
    ['x = 1\n  y = 2', /^2: this line is indented further/],
    ['x = 1\n  if x == 1:\n    pass', /^2: this line is indented further/],
    ['if True\n  x = 2', /^1: expected ':'/],
    ['while True\n  print 1\npass', /^1: expected ':'/],
    ['atomically\n  x = 2\n  y = 3', /^1: expected ':'/],
    ['if x == 0\n  x = 1;\n;', /^1: expected ':'.*Put ':'/],
    ['if x = 0:\n  pass;\n;', /To compare/],
    ['x == 1;', /To assign/],
    ['x += 1;', /'x = x \+ 1'/],
    ['def f():\n  return 1;\n;', /'result'/],
    ['class A:\n  pass', /no classes/],
    ['try:\n  pass\nexcept E:\n  pass', /no exceptions/],
    ['with l:\n  pass', /acquire\(\?lock\)/],
    ['x++', /'x \+= 1'/],
    ['assert x = 1', /To compare/],
    ['x = a && b', /'and' or 'or'/],
    ['x = s[1:]', /no slices/],
    ['x = [ i for i in s if i > 1 ]', /'where'/],
    ['def f(a: int): pass', /no type/],
    ['import threading', /'spawn f\(x\)'/],
  ]) {
    assert.match(spell(await refusal(compile(programOf(source)))), expected, source);
  }
});

test('the failure that follows has the same hint', async () => {
  assert.match((await harmony('x = true')).issue.hint, "'True'");
});

test("a driver's call of a lock is reported in the lock", async () => {
  const folder = folderWith({ 'lock.hny': 'from spinlock import Lock, acquire\ndef release(): pass' });
  const { warnings } = await compare({ locks: [join(folder, 'lock.hny')], threads: [1], workers: 1 });
  assert.match(warnings[0].file, /lock\.hny$/);
  assert.match(spell(warnings[0]), /^2: 'release' takes no arguments/);
});

test('no example, standard module or driver gets a warning', async () => {
  for (const folder of [join(ROOT, 'examples'), join(ROOT, 'src', 'stdlib')]) {
    const names = readdirSync(folder, { recursive: true }).filter((name) => /\.(?:hny|cxl)$/.test(name));
    assert.ok(names.length > 0);
    for (const name of names) assert.equal((await compile({ file: join(folder, name) })).warnings, [], name);
  }
  const locks = galleryLocks();
  const small = { workers: 1, maxStates: 1 };
  assert.equal((await compare({ locks, threads: [2], starvation: false, ...small })).warnings, []);
  assert.equal((await simulate({ subjects: locks, cores: [2], steps: 1 })).warnings, []);
  for (const memory of ['sc', 'arm'])
    assert.equal((await checkImplements({ implementation: 'mcs', service: 'lock', memory, ...small })).warnings, []);
});

test.run();
