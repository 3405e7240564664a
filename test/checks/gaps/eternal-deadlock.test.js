import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { expectVerdict, harmony, refusal, SEED } from '../../support/run.js';

async function deadlocks(source, options) {
  const { warnings } = await expectVerdict(harmony(source, options), 'ok');
  return warnings.filter(({ message }) => message.includes('each for another'));
}

const pool = (top, serve, ask) =>
  `${top}\ndef serve(me):\n    while True:\n${serve.replace(/^/gm, '        ')}
spawn eternal serve(0)\nspawn eternal serve(1)\ndef client():\n${ask.replace(/^/gm, '    ')}\nspawn client()\n`;

/** Pairs of servers that end up idle, because their client has finished. */
const IDLE = {
  'a queue': pool('jobs = Queue()', 'print(get(?jobs))', 'put(?jobs, 1)'),
  'a semaphore': pool('work = Semaphore(0)', 'P(?work)', 'V(?work)'),
  'two counters': pool('sequential head, tail\nhead = tail = 0', 'atomically when head != tail: head += 1', 'tail = 1'),
  'a mailbox each': pool('sequential box\nbox = [ 0, 0 ]', 'await box[me] > 0\nbox[me] = 0', 'box[0] = 1'),
  'two polled flags': pool('sequential a, b\na = b = False', 'await a or b\na = False', 'a = True'),
  'a set': pool('jobs = {}', 'atomically when exists job in jobs: jobs -= { job }', 'atomically jobs = { 1, 2 }'),
  'a pipeline': pool('stage = [ Queue(), ] * 3', 'put(?stage[me + 1], get(?stage[me]))', 'put(?stage[0], 1)'),
  'one condition': pool(
    'guard = Lock()\nchanged = Condition()\njobs = 0',
    'acquire(?guard)\nwhile jobs == 0: wait(?changed, ?guard)\njobs -= 1\nnotifyAll(?changed)\nrelease(?guard)',
    'acquire(?guard)\njobs += 1\nnotifyAll(?changed)\nrelease(?guard)',
  ),
  'a leader that holds a lock': pool(
    'guard = Lock()\nwork = Semaphore(0)',
    'acquire(?guard)\nP(?work)\nrelease(?guard)',
    'V(?work)',
  ),
  'peers that pass a request on': pool(
    'sequential hops\nhops = [ 0, 0 ]',
    'await hops[me] > 0\nlet left = hops[me]:\n    hops[me] = 0\n    hops[1 - me] = 0 if left == 1 else 1',
    'hops[0] = 2',
  ),
  'a front and a back': pool(
    'asked = job = done = Semaphore(0)',
    'if me == 0:\n    P(?asked)\n    V(?job)\n    P(?done)\nelse:\n    P(?job)\n    V(?done)',
    'V(?asked)',
  ),
};

/** Pairs that each wait for what only the other would do next. */
const STUCK = {
  flags: pool(
    'sequential ready\nready = [ False, False ]',
    'await ready[1 - me]\nready[me] = True\nready[me] = False',
    'pass',
  ),
  'a lost turn': pool('sequential turn\nturn = None', 'await turn == me\nturn = 1 - me', 'pass'),
  semaphores: pool('token = [ Semaphore(0), ] * 2', 'P(?token[me])\nV(?token[1 - me])', 'pass'),
  queues: pool('inbox = [ Queue(), ] * 2', 'put(?inbox[1 - me], get(?inbox[me]))', 'pass'),
  'an assertion that only the wait makes true': pool(
    'sequential turn\nturn = None',
    'await turn == me\nassert turn == me, "out of turn"\nturn = 1 - me',
    'pass',
  ),
  'locks that a client also takes': pool(
    'forks = [ Lock(), ] * 2\nmeals = Semaphore(2)',
    'P(?meals)\nacquire(?forks[me])\nacquire(?forks[1 - me])\nrelease(?forks[me])\nrelease(?forks[1 - me])',
    'atomically if not held(?forks[0]):\n    acquire(?forks[0])\n    release(?forks[0])',
  ),
  'flags that are raised together': `sequential wants
wants = [ False, False ]
def user(me):
    while choose { False, True }:
        wants[me] = True
        await not wants[1 - me]
        wants[me] = False
spawn eternal user(0)
spawn eternal user(1)
`,
};

for (const synch of ['synch', 'synchS']) {
  const using = (source) => deadlocks(`from ${synch} import *\n${source}`);
  test(`idle servers get no warning, with ${synch}`, async () => {
    for (const [name, source] of Object.entries(IDLE)) assert.equal(await using(source), [], name);
  });
  test(`threads that wait for each other get one, with ${synch}`, async () => {
    for (const [name, source] of Object.entries(STUCK)) assert.is((await using(source)).length, 1, name);
  });
}

/** Each user takes its locks in order, and then releases them. They can deadlock if some can hold the locks of a cycle. */
function canDeadlock(users) {
  const isStuck = (held) =>
    held.some(Boolean) &&
    held.every(
      (count, i) =>
        count === 0 || users.some((locks, j) => j !== i && locks.slice(0, held[j]).includes(users[i][count])),
    );
  const isPossible = (held) => {
    const taken = users.flatMap((locks, i) => locks.slice(0, held[i]));
    return new Set(taken).size === taken.length;
  };
  const holdings = users.reduce((all, locks) => all.flatMap((held) => locks.map((_, count) => [...held, count])), [[]]);
  return holdings.some((held) => isPossible(held) && isStuck(held));
}

function sourceOf(users, lock, releasesInOrder, hasServer) {
  const calls = (name, locks) => locks.map((i) => `    ${name}(?locks[${i}])\n`).join('');
  const methods = users.map(
    (locks, i) =>
      `def user${i}():\n${calls('acquire', locks)}${calls('release', releasesInOrder ? locks : locks.toReversed())}spawn eternal user${i}()\n`,
  );
  const server =
    'sequential job\njob = False\ndef serve():\n    while True:\n        await job\nspawn eternal serve()\n';
  return `from ${lock} import Lock, acquire, release\nlocks = [ Lock(), ] * 3\n${methods.join('')}${hasServer ? server : ''}`;
}

test('users of generated sequences of locks get it just if they can deadlock', async () => {
  const answers = new Set();
  const property = fc.asyncProperty(
    fc.array(fc.shuffledSubarray([0, 1, 2], { minLength: 2, maxLength: 2 }), { minLength: 2, maxLength: 3 }),
    fc.constantFrom('synch', 'synchS', 'spinlock', 'ttas', 'ticket', 'mcs'),
    fc.boolean(),
    fc.boolean(),
    fc.record({ memory: fc.constantFrom('sc', 'sc', 'tso', 'arm'), reduce: fc.boolean() }),
    async (users, lock, releasesInOrder, hasServer, { memory, reduce }) => {
      const isSmall = users.length === 2 || lock.startsWith('synch');
      const options = { reduce: reduce || !isSmall, memory: lock.startsWith('synch') ? memory : 'sc' };
      const source = sourceOf(users, lock, releasesInOrder, hasServer);
      assert.is((await deadlocks(source, options)).length, Number(canDeadlock(users)), source);
      answers.add(canDeadlock(users));
    },
  );
  await fc.assert(property, { numRuns: 100, seed: SEED });
  assert.is(answers.size, 2);
});

const DINERS = `from synch import Lock, acquire, release
forks = [ Lock(), ] * 3
def diner(left, right):
    while choose { False, True }:
        acquire(?forks[left])
        acquire(?forks[right])
        release(?forks[left])
        release(?forks[right])
for i in { 0 .. 2 }:
    spawn eternal diner(i, (i + 1) % 3)
`;

test('it says where they wait, whatever the workers, and is an error for --strict', async () => {
  const [warning] = await deadlocks(DINERS);
  assert.is(warning.message, '3 eternal threads can wait for ever, each for another, at test.hny:6');
  assert.equal(await deadlocks(DINERS, { workers: 3, symmetry: false }), [warning]);
  assert.is((await refusal(harmony(DINERS, { strict: true }))).line, 6);
});

test.run();
