// Starvation, as SPIN sees it under weak fairness (-a -f).

import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { check } from '../../../dist/src/index.js';
import { folderWith, hasProgram, ROOT, skipFor } from '../../support/run.js';

const FLAGS = 'from threads import me\nsequential wants, turn\nwants = [ False, False ]\nturn = 0\ndef Lock(): pass\n';
const simpleLock = (grant) => ({
  threads: 2,
  variables: `bool xreq[N], xacq; byte xp; proctype server() { do :: if :: xreq[xp] -> ${grant}; !xacq :: else fi; xp = (xp + 1) % N od }`,
  start: 'run server()',
  acquire: 'xreq[me] = true; !xreq[me]',
  release: 'xacq = false',
  module: join(ROOT, 'examples', 'services', 'simple_lock.hny'),
});

/** Each is a lock in Promela, and the same in Harmony: by default the gallery's of that name. */
const LOCKS = {
  spinlock: {
    threads: 2,
    variables: 'bool held',
    acquire: 'do :: d_step { a = held; held = true }; if :: !a -> break :: else fi od',
    release: 'held = false',
  },
  ttas: {
    threads: 3,
    variables: 'bool held',
    acquire: 'do :: !held; d_step { a = held; held = true }; if :: !a -> break :: else fi od',
    release: 'held = false',
  },
  ticket: {
    threads: 3,
    variables: 'byte next, serving',
    acquire: 'd_step { a = next; next = (a + 1) % N }; serving == a',
    release: 'a = serving; serving = (a + 1) % N',
  },
  anderson: {
    threads: 3,
    variables: 'byte next, holder; bool open[N]',
    start: 'open[0] = true',
    acquire: 'd_step { a = next; next = (a + 1) % N }; open[a]; open[a] = false; holder = a',
    release: 'a = holder; open[(a + 1) % N] = true',
  },
  mcs: {
    threads: 3,
    variables: 'byte tail = N, behind[N] = N; bool blocked[N]',
    acquire:
      'd_step { a = tail; tail = me }; if :: a != N -> blocked[me] = true; behind[a] = me; !blocked[me] :: else fi',
    release:
      'if :: d_step { tail == me; tail = N } :: tail != me -> behind[me] != N; a = behind[me]; behind[me] = N; blocked[a] = false fi',
  },
  peterson: {
    threads: 2,
    variables: 'bool wants[2]; byte turn',
    acquire: 'wants[me] = true; turn = 1 - me; !wants[1 - me] || turn == me',
    release: 'wants[me] = false',
  },
  'flags alone': {
    threads: 2,
    variables: 'bool wants[2]',
    acquire: 'wants[me] = true; !wants[1 - me]',
    release: 'wants[me] = false',
    source: `${FLAGS}def acquire(l): wants[me()] = True; await not wants[1 - me()]\ndef release(l): wants[me()] = False`,
  },
  'strict turns': {
    threads: 2,
    variables: 'byte turn',
    acquire: 'turn == me',
    release: 'turn = 1 - me',
    source: `${FLAGS}def acquire(l): await turn == me()\ndef release(l): turn = 1 - me()`,
  },
  'backing off': {
    threads: 2,
    variables: 'bool wants[2]',
    acquire: 'wants[me] = true; do :: wants[1 - me] -> wants[me] = false; wants[me] = true :: else -> break od',
    release: 'wants[me] = false',
    source: `${FLAGS}def acquire(l):\n  wants[me()] = True\n  while wants[1 - me()]: wants[me()] = False; wants[me()] = True\ndef release(l): wants[me()] = False`,
  },
  dekker: {
    threads: 2,
    variables: 'bool wants[2]; byte turn',
    acquire:
      'wants[me] = true; do :: wants[1 - me] -> if :: turn != me -> wants[me] = false; turn == me; wants[me] = true :: else fi :: else -> break od',
    release: 'turn = 1 - me; wants[me] = false',
    source: `${FLAGS}def acquire(l):\n  wants[me()] = True\n  while wants[1 - me()]:\n    if turn != me(): wants[me()] = False; await turn == me(); wants[me()] = True\ndef release(l): turn = 1 - me(); wants[me()] = False`,
  },
  SimpleLock: simpleLock('xacq = true; xreq[xp] = false'),
  'SimpleLock, exchanged': { ...simpleLock('xreq[xp] = false; xacq = true'), constants: { EXCHANGED: true } },
};

function starvesInSpin({ threads, variables, start = 'skip', acquire, release }) {
  const cwd = folderWith({
    'lock.pml': `#define N ${threads}
bool trying[N]; ${variables};
proctype user(byte me) { byte a; do :: break :: trying[me] = true; ${acquire}; trying[me] = false; ${release} od }
init { byte i; atomic { ${start}; for (i : 0 .. N - 1) { run user(i) } } }
ltl served { [] <> !trying[0] }`,
  });
  execFileSync('spin', ['-a', 'lock.pml'], { cwd });
  execFileSync('gcc', ['-w', '-DNOREDUCE', '-DNFAIR=3', '-o', 'pan', 'pan.c'], { cwd });
  const report = execFileSync(join(cwd, 'pan'), ['-a', '-f', '-m200000', '-w20'], { cwd, encoding: 'utf8' });
  assert.not.match(report, 'depth too small');
  return /errors: (\d+)/.exec(report)[1] !== '0';
}

if (hasProgram('spin', '-V') && hasProgram('gcc')) {
  test('twelve locks starve a thread exactly when SPIN says so', async () => {
    const starving = [];
    for (const [name, lock] of Object.entries(LOCKS)) {
      const synch = lock.module ?? (lock.source ? join(folderWith({ 'lock.hny': lock.source }), 'lock.hny') : name);
      const source = `import threads\nfrom synch import *\nl = Lock()\ndef user():\n  while choose { False, True }: acquire(?l); release(?l)\nfor _ in { 1 .. ${lock.threads} }: spawn user()`;
      const { verdict } = await check({
        file: 'a.hny',
        source,
        modules: { synch },
        constants: { MAX_THREADS: lock.threads, ...lock.constants },
        starvation: 'acquire',
        workers: 1,
      });
      assert.is(verdict, starvesInSpin(lock) ? 'liveness' : 'ok', name);
      if (verdict === 'liveness') starving.push(name);
    }
    assert.equal(starving, ['spinlock', 'ttas', 'flags alone', 'strict turns', 'backing off', 'SimpleLock, exchanged']);
  });
} else skipFor('spin and gcc', 'the comparison of liveness verdicts');

test.run();
