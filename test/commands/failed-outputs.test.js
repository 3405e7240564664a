// Outputs that fail on the way: a full device, a limit on the size of files, and a reader that leaves.

import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { COMMAND, ENVIRONMENT, folderWith, skipFor } from '../support/run.js';

const FILES = { 'good.hny': 'print 1\n', 'bad.hny': 'assert False\n' };
const LITMUS = 'examples/litmus/SB.litmus';

const shell = (line, cwd = folderWith(FILES)) =>
  spawnSync('sh', ['-c', `interlock() { "${process.execPath}" "${COMMAND}" "$@"; }; ${line}`], {
    cwd,
    env: ENVIRONMENT,
    encoding: 'utf8',
  });

/** Runs the command with nobody to read its output, and with a standard input that stays open. */
async function unread(args, input = '') {
  const child = spawn(process.execPath, [COMMAND, ...args.split(' ')], { cwd: folderWith(FILES), env: ENVIRONMENT });
  let stderr = '';
  child.stderr.on('data', (text) => {
    stderr += text;
  });
  child.stdin.on('error', () => {});
  if (input) await once(child.stdout, 'data');
  await once(child.stdout.destroy(), 'close');
  child.stdin.write(input);
  const [status] = await once(child, 'close');
  return [status, stderr];
}

if (!existsSync('/dev/full')) skipFor('/dev/full', 'the tests of a full disk');
else {
  test('a result that does not fit on the disk is one error', () => {
    for (const args of [
      'bad.hny --json',
      'missing.hny --json',
      '. --csv',
      'compare ticket --threads 2 --json',
      `litmus ${LITMUS} ${LITMUS}`,
      'step good.hny',
      '--version',
    ]) {
      const { status, stderr } = shell(`interlock ${args} > /dev/full`);
      assert.equal([status, stderr], [2, 'error: cannot write the result: the disk is full\n'], args);
    }
  });

  test('a file that does not fit outranks the verdict', () => {
    for (const args of ['bad.hny --html', 'bad.hny --json --graph', 'good.hny -o']) {
      const { status, stderr } = shell(`interlock ${args} /dev/full`);
      assert.equal([status, stderr], [2, 'error: cannot write /dev/full: the disk is full\n'], args);
    }
  });
}

test('a result that cannot be kept is printed, with an error', () => {
  const cwd = folderWith(FILES);
  const { status, stdout, stderr } = shell('ulimit -f 1; interlock bad.hny --results saved', cwd);
  assert.is(status, 2);
  assert.match(stdout, 'assertion failed');
  assert.match(stderr, 'error: cannot save a result in saved: the file would be larger');
  assert.is(readdirSync(join(cwd, 'saved')).length, 1);
});

const contentsOf = (folder) =>
  readdirSync(folder, { recursive: true })
    .sort()
    .map((name) => [name, statSync(join(folder, name)).isFile() && readFileSync(join(folder, name), 'utf8')]);

test('a copy that fails half-way can be run again', () => {
  for (const command of ['examples', 'playground']) {
    const cwd = folderWith();
    const failure = shell(`ulimit -f 2; interlock ${command} --copy again`, cwd);
    assert.is(failure.status, 2);
    assert.match(failure.stderr, /^error: cannot write again.*: the file would be larger/);
    assert.is(shell(`interlock ${command} --copy again && interlock ${command} --copy once`, cwd).status, 0);
    assert.equal(contentsOf(join(cwd, 'again')), contentsOf(join(cwd, 'once')));
  }
});

test('a copy of the playground that fails leaves the earlier one whole', () => {
  const cwd = folderWith({ 'index.html': '<title>Interlock playground</title>', 'playground.js': 'earlier' });
  const before = contentsOf(cwd);
  assert.is(shell('ulimit -f 100; interlock playground --copy .', cwd).status, 2);
  assert.equal(contentsOf(cwd), before);
});

test('step ends with its reader', async () => {
  assert.equal(await unread('step good.hny'), [0, '']);
  assert.equal(await unread('step good.hny', 'threads\n'), [0, '']);
});

test('files that nobody will read of are not checked, and do not pass', async () => {
  assert.equal(await unread('good.hny bad.hny'), [3, '']);
  assert.equal(await unread(`litmus ${LITMUS} missing.litmus`), [3, '']);
  assert.equal(await unread('bad.hny'), [1, '']);
});

test.run();
