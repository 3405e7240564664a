// The limits of a search hold while a program is compiled.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { CompilationCutShort, checkInductive } from '../../dist/src/index.js';
import { COMMAND, ENVIRONMENT, folderWith, harmony, interlock } from '../support/run.js';

const HUGE = 'x = 1\n'.repeat(690_000);
const cwd = folderWith({
  'huge.hny': HUGE,
  'small.hny': 'x = 1',
  'lock.hny': `from ticket import Lock, acquire, release\n${HUGE}`,
  'importing.hny': 'import huge\nfrom ticket import Lock, acquire, release',
});

function assertCut({ status, json }, reason, what) {
  assert.equal([status, json.verdict, json.cutShort.reason], [3, 'incomplete', reason], what);
  assert.match(json.cutShort.message, 'being compiled', what);
}

test('--timeout ends it, in every command', () => {
  for (const command of [
    'huge.hny',
    'huge.hny --results saved',
    'inductive huge.hny',
    'compare lock.hny',
    'compare importing.hny',
    'fences importing.hny --memory tso',
    'implements lock.hny lock',
  ])
    assertCut(interlock(`${command} --timeout 0.01 --json`, { cwd }), 'time', command);
  assertCut(interlock('- --timeout 0.01 --json', { input: HUGE }), 'time');
});

test('a litmus test is not read to its end first', () => {
  const input = `X86 long\n{ x=0; }\n P0 ;\n${' MOV [x],$1 ;\n'.repeat(290_000)}nonsense (`;
  const cwd = folderWith({ 'long.litmus': input });
  assertCut(interlock('litmus long.litmus --max-memory 16M --json', { cwd }), 'memory');
});

test('--max-memory ends it, and the next file is checked', () => {
  const { status, stdout } = interlock('huge.hny small.hny --max-memory 16M --csv', { cwd });
  assert.is(status, 3);
  assert.match(stdout, /\nhuge\.hny,incomplete,.*memory ran out while .* compiled\nsmall\.hny,ok,/);
});

test("a program that would fill Node's heap does not crash it", () => {
  const env = { NODE_OPTIONS: '--max-old-space-size=100' };
  const { status, stdout } = interlock('step huge.hny', { cwd, env, input: '' });
  assert.equal(
    [status, stdout],
    [3, 'There is no verdict: the memory ran out while the program was being compiled.\n'],
  );
});

test('Ctrl-C ends it', async () => {
  const child = spawn(process.execPath, [COMMAND, 'small.hny', 'huge.hny', '--json'], { cwd, env: ENVIRONMENT });
  let stdout = '';
  child.stdout.on('data', (text) => {
    stdout += text;
  });
  child.stdout.once('data', () => setTimeout(() => child.kill('SIGINT'), 100));
  const [status] = await once(child, 'close');
  const { cutShort, states } = JSON.parse(stdout.split('\n')[1]);
  assert.equal([status, cutShort.reason, states], [3, 'interrupted', 0]);
});

test('the search for mistakes, whose time can be quadratic, ends too', async () => {
  const source = `y = 0\ndef f(): y = 1\nspawn f()\n${'print(y)\n'.repeat(60_000)}`;
  let looks = 0;
  const signal = {
    get aborted() {
      looks += Number(new Error().stack.includes('checkEarlyClaims'));
      return looks > 0;
    },
  };
  assert.match(
    (await harmony(source, { signal })).cutShort.message,
    'interrupted while the program was being compiled',
  );
});

test('a function with no result for it rejects with the reason', async () => {
  const error = await checkInductive({ file: 'a.hny', source: HUGE, signal: AbortSignal.abort() }).catch((cut) => cut);
  assert.instance(error, CompilationCutShort);
  assert.is(error.cutShort.reason, 'interrupted');
});

test.run();
