import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { check, checkImplements, compare } from '../../../dist/src/index.js';
import { expectVerdict, folderWith, ROOT, refusal } from '../../support/run.js';

const example = (name) => join(ROOT, 'examples', name);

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

function implementing(service, implementation, options) {
  const folder = folderWith({ 'service.hny': service, 'mine.hny': implementation });
  return checkImplements({
    implementation: join(folder, 'mine.hny'),
    service: join(folder, 'service.hny'),
    ...options,
  });
}

test('implements, compare and cssynch.hny agree on whether a lock protects its critical section', async () => {
  const fenced = (lock) =>
    `import ${lock}\nfrom atomics import fence\nfrom ${lock} import Lock, acquire\ndef release(lk):\n    fence()\n    ${lock}.release(lk)`;
  const folder = folderWith({ 'fenced_ticket.hny': fenced('ticket'), 'fenced_array.hny': fenced('anderson') });
  const own = (name) => join(folder, `${name}.hny`);
  for (const [lock, brokenUnder] of [
    ['ticket', ['pso']],
    ['anderson', ['pso']],
    ['peterson_unfenced', ['tso', 'pso']],
    ['suspend', []],
    [own('fenced_ticket'), []],
    [own('fenced_array'), []],
  ]) {
    for (const memory of ['sc', 'tso', 'pso']) {
      const isBroken = brokenUnder.includes(memory);
      const constants = lock === 'suspend' ? {} : { MAX_THREADS: 2 };
      const verdicts = [
        (await checkImplements({ implementation: lock, service: 'lock', memory })).verdict,
        (await compare({ locks: [lock], threads: [2], memory, starvation: false })).rows[0].verdict,
        (await check({ file: example('harmony/cssynch.hny'), modules: { synch: lock }, constants, memory })).verdict,
      ];
      assert.equal(verdicts, Array(3).fill(isBroken ? 'safety' : 'ok'), `${lock} under ${memory}: ${verdicts}`);
    }
  }
});

test('a semaphore must publish what was stored before V, and holders do not disturb each other', async () => {
  const semaphore = (fence) => `from atomics import fence
from threads import MAX_THREADS, me
sequential back
back = [ 0, ] * MAX_THREADS
def Semaphore(n) returns s: s = n
def P(s):
    atomically when (!s + sum back) > 0:
        !s += (sum back) - 1
        back = [ 0, ] * MAX_THREADS
def V(s):
    ${fence}
    back[me()] = 1`;
  const safety = async (fence, memory) => {
    const implementation = join(folderWith({ 'mine.hny': semaphore(fence) }), 'mine.hny');
    return (await checkImplements({ implementation, service: 'semaphore', threads: 3, memory })).safety;
  };
  assert.equal(
    [await safety('pass', 'tso'), await safety('pass', 'pso'), await safety('fence()', 'pso')],
    ['holds', 'fails', 'holds'],
  );
});

test('a thread that can never call is refused, and a function that is never called is a warning', async () => {
  const idle = checkImplements({
    implementation: 'ticket',
    service: 'lock',
    threads: 3,
    constants: { MAX_THREADS: 2 },
  });
  assert.match((await refusal(idle)).message, 'thread 2 can never call');
  const box = 'def Box() returns b: b = None\n';
  const service = `service Box()\n${box}def f(b):\n    atomically: pass\ndef g(b):\n    atomically: assert False`;
  assert.match(
    (await implementing(service, `${box}def f(b): pass\ndef g(b): pass`)).warnings[0].message,
    "'g' is never called",
  );
});

test('a call that stops for ever is no progress', async () => {
  const source = `from atomics import test_and_set
from spinlock import Lock, release
def acquire(lk):
    if test_and_set(lk): stop None`;
  const lock = join(folderWith({ 'dies.hny': source }), 'dies.hny');
  assert.is((await checkImplements({ implementation: lock, service: 'lock' })).progress, 'fails');
  assert.is((await compare({ locks: [lock], threads: [2] })).rows[0].starvationFree, false);
});

const POOL = 'def Pool() returns p: p = { 0, 1 }\n';
const taking = (pick) =>
  `${POOL}def take(p) returns id:\n    atomically when !p != {}:\n        ${pick}\n        !p -= { id }\n`;

test('there is no call while a parameter has no possible value', async () => {
  const give = 'def give(p, id):\n    atomically:\n        assert id in ({ 0, 1 } - !p)\n        !p |= { id }';
  const pool = taking('id = min !p');
  await expectVerdict(
    implementing(`service Pool()\n${pool}${give}`, `${pool}def give(p, id): atomically !p |= { id }`, { threads: 1 }),
    'ok',
  );
});

test('a service that chooses its result allows each option, and no other', async () => {
  for (const pick of ['id = choose !p', 'let free = choose !p: id = free']) {
    const against = (mine) => implementing(`service Pool()\n${taking(pick)}`, taking(mine), { threads: 1 });
    for (const mine of ['id = min !p', 'id = max !p', 'id = choose !p']) await expectVerdict(against(mine), 'ok');
    await expectVerdict(against('id = 0'), 'safety', 'different values');
  }
});

test('a failure after any other choice of the service settles nothing', async () => {
  const service = `service Pool()\n${taking('id = 1 - choose { 1 - free for free in !p }')}`;
  assert.match(
    (await refusal(implementing(service, taking('id = min !p'), { threads: 1 }))).message,
    'nothing is settled',
  );
});

const BOX = 'def Box() returns box: box = None\n';
const boxes = (service, mine, options) =>
  implementing(`service Box()\nfrom threads import me\n${BOX}${service}`, `${BOX}${mine}`, options);

test('a function that the inverse would never call is refused', async () => {
  const other = 'def poke(box):\n    atomically: pass\n';
  for (const body of ['r = None\n    atomically when True: r = 0', 'r = 0']) {
    const run = boxes(
      `${other}def get(box) returns r:\n    ${body}`,
      'def poke(box): pass\ndef get(box) returns r: r = 99',
    );
    assert.match((await refusal(run)).message, "'get' does not begin");
  }
});

test("a result is compared without 'returns' too", async () => {
  const service = 'def get(box):\n    atomically when True: result = 1';
  await expectVerdict(boxes(service, 'def get(box): result = 1'), 'ok');
  await expectVerdict(boxes(service, 'def get(box): result = 0'), 'safety', 'different values');
});

test('parameters can be guarded, depend on each other and come in tuples', async () => {
  for (const [parameters, condition] of [
    ['x', 'assert (me() in own) and (x in own[me()])'],
    ['x, y', 'assert (y in { 0, 1 }) and (x in { y })'],
    ['(x, y)', 'assert (x in { 0 }) and (y in { 1 })'],
    ['x', 'assert x in { 0, 1 }\n        assert x == 1'],
  ]) {
    const service = `own = {:}\ndef take(box):\n    atomically: own[me()] = { 1 }\ndef give(box, ${parameters}):\n    atomically:\n        ${condition}`;
    assert.equal(
      (await expectVerdict(boxes(service, `def take(box): pass\ndef give(box, ${parameters}): pass`), 'ok')).warnings,
      [],
    );
  }
});

test('a hand-over through a result must publish too', async () => {
  const service = `owner = None
def grab(box) returns got:
    atomically: assert owner != me()
    atomically when True:
        got = choose { False, owner == None }
        if got: owner = me()
def drop(box):
    atomically:
        assert owner == me()
        owner = None`;
  const mine = (fence) =>
    `from atomics import *\nheld = False\ndef grab(box) returns got: got = not test_and_set(?held)\ndef drop(box):\n    ${fence}\n    held = False`;
  await expectVerdict(boxes(service, mine('pass'), { memory: 'pso' }), 'safety', 'have not reached memory');
  await expectVerdict(boxes(service, mine('pass'), { memory: 'tso' }), 'ok');
  await expectVerdict(boxes(service, mine('fence()'), { memory: 'pso' }), 'ok');
});

test.run();
