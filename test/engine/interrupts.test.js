// Ctrl-C, as a real signal, in work that would go on for minutes without a turn of the event loop.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { COMMAND, ENVIRONMENT, folderWith, skipFor } from '../support/run.js';

const LONG_STEP = 'for i in { 1 .. 99999 }: x = len { 0 .. 500000 + i % 2 }\n';
const THREADS = [0, 1, 2, 3, 4, 5, 6, 7];
const row = (cell) => `${THREADS.map(cell).join(' | ')} ;\n`;
const cwd = folderWith({
  'long.hny': LONG_STEP,
  'straight.hny': `n = 500000\n${'x = len { 0 .. n }\n'.repeat(9000)}`,
  'slow.hny': `${LONG_STEP}def Lock(): result = False\ndef acquire(p): pass\ndef release(p): pass\n`,
  'deep.hny': 'c = 1\ndef f(n):\n    if n > 0: f(n - c)\n    assert False\nspawn f(9000)\n',
  'race.hny': `c = 1
x = 0
def f(n):
    if n > 0: f(n - c)
    while True: x += 1
spawn f(9000)
spawn f(9000)
`,
  // The automaton of "the 30th symbol from the end is 1" has 2^30 states.
  'outputs.hny': `def f():
    while choose { False, True }: print choose { 0, 1 }
    print 1
    for _ in { 1 .. 29 }: print choose { 0, 1 }
spawn f()
`,
  'wide.litmus': `X86 wide\n{ }\n${row((t) => `P${t}`)}${['EAX', 'EBX', 'ECX']
    .map((register) => row((t) => `MOV [x],$${t + 1}`) + row(() => `MOV ${register},[x]`))
    .join('')}exists (0:EAX=0 /\\ 1:EBX=0)\n`,
});

/** In hundredths of a second of processor time, so that a busy machine changes nothing. Starting takes about 10. */
const TICKS_BEFORE_SIGNAL = 35;
const GIVE_UP_MS = 60_000;

function ticksOf(pid) {
  const fields = readFileSync(`/proc/${pid}/task/${pid}/stat`, 'utf8').split(') ')[1].split(' ');
  return Number(fields[11]) + Number(fields[12]);
}

async function interrupt(args, { nodeFlags = [], repeats = false } = {}) {
  const options = { cwd, env: ENVIRONMENT, timeout: GIVE_UP_MS, killSignal: 'SIGKILL' };
  const child = spawn(process.execPath, [...nodeFlags, COMMAND, ...args.split(' ')], options);
  const closed = once(child, 'close');
  let output = '';
  for (const stream of [child.stdout, child.stderr])
    stream.on('data', (data) => {
      output += data;
    });
  while (ticksOf(child.pid) < TICKS_BEFORE_SIGNAL) await sleep(10);
  while (child.kill('SIGINT') && repeats) await sleep(100);
  return { status: (await closed)[0], output };
}

if (existsSync('/proc/self/task')) {
  for (const [args, report] of [
    ['long.hny', /cut short.*\n.*interrupted/],
    ['straight.hny -w 1', /cut short.*\n.*interrupted/],
    ['outputs.hny -o outputs.hfa', /cut short.*\n.*interrupted/],
    ['compare slow.hny ticket', /Ctrl-C/],
    ['implements slow.hny lock', /interrupted/],
    ['inductive long.hny --predicate True', /interrupted/],
    ['litmus wide.litmus wide.litmus', /interrupted/],
    ['simulate long.hny', /interrupted/],
    ['step long.hny', /Interrupted/],
  ]) {
    test(`Ctrl-C ends '${args}' with a report`, async () => {
      const { status, output } = await interrupt(args);
      assert.match(output, report);
      assert.is(status, 3);
      assert.not.ok(existsSync(join(cwd, 'outputs.hfa')));
    });
  }

  test('Ctrl-C in a replay still reports the failure', async () => {
    const { status, output } = await interrupt('deep.hny');
    assert.match(output, /Safety violation[\s\S]*interrupted before its trace/);
    assert.is(status, 1);
  });

  test('a second Ctrl-C does not wait for the trace', async () => {
    assert.equal(await interrupt('race.hny', { repeats: true }), { status: 3, output: '' });
  });

  test('without the watchdog, Ctrl-C is noticed between slices of work', async () => {
    const nodeFlags = ['--import', 'data:text/javascript,delete process.binding'];
    const { status, output } = await interrupt('litmus wide.litmus', { nodeFlags });
    assert.match(output, /interrupted/);
    assert.is(status, 3);
  });
} else {
  skipFor('/proc', 'Ctrl-C');
}

test.run();
