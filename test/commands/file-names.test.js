// Files and folders whose names are not UTF-8, as an archive from an older system has them.

import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { COMMAND, ENVIRONMENT, folderWith, interlock } from '../support/run.js';

const inLatin1 = (folder, name) => Buffer.concat([Buffer.from(`${folder}/`), Buffer.from(name, 'latin1')]);

function latin1Folder(files) {
  const cwd = folderWith();
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(inLatin1(cwd, dirname(name)), { recursive: true });
    writeFileSync(inLatin1(cwd, name), text);
  }
  return cwd;
}

/** Only a shell's patterns can pass such names on. */
const shell = (line, cwd) =>
  spawnSync('sh', ['-c', `interlock() { "${process.execPath}" "${COMMAND}" "$@"; }; ${line}`], {
    cwd,
    env: ENVIRONMENT,
    encoding: 'utf8',
  });

const OWN_MODULE = { 'café/a.hny': 'import synch\nassert synch.N == 2', 'café/synch.hny': 'const N = 1' };

test("a folder's are checked, each with its own modules", () => {
  const cwd = latin1Folder({ ...OWN_MODULE, 'cafè/a.hny': 'x = 1', 'ä.hny': 'assert False', 'ö.hny': 'x = 1' });
  const { status, stdout } = interlock('. --csv', { cwd });
  const rows = stdout.trimEnd().split('\n').slice(1);
  assert.equal(
    rows.map((row) => row.split(',', 2).join(' ')),
    ['caf\\xe8/a.hny ok', 'caf\\xe9/a.hny safety', '\\xe4.hny safety', '\\xf6.hny ok'],
  );
  assert.is(status, 1);
});

test('one can be an argument, the working folder, or the place of an output', () => {
  const cwd = latin1Folder(OWN_MODULE);
  for (const line of ['interlock caf*', 'interlock caf*/a.hny', 'cd caf* && interlock a.hny --graph a.dot'])
    assert.match(shell(line, cwd).stdout, 'assertion failed', line);
  assert.equal(readdirSync(inLatin1(cwd, 'café')).sort(), ['a.dot', 'a.hny', 'synch.hny']);
  assert.match(shell('cd caf* && interlock a.hny --results saved', cwd).stderr, 'its path is not UTF-8');
  for (const command of ['examples', 'playground']) assert.is(shell(`interlock ${command} --copy caf*`, cwd).status, 0);
  assert.is(readdirSync(cwd).length, 1);
});

test('arguments that Node cannot tell apart are errors', () => {
  const { status, stdout } = shell('interlock *.hny', latin1Folder({ 'ä.hny': 'assert False', 'ö.hny': 'x = 1' }));
  assert.is(status, 2);
  assert.match(stdout, 'give the folder that holds it');
});

test('a folder that is too deep to be looked at is an error', () => {
  const cwd = folderWith({ 'a.hny': 'x = 1' });
  const name = 'd'.repeat(200);
  const deepen = `mkdir outer && mv ${name} outer && mv outer ${name}`;
  const { status, stdout } = shell(`mkdir ${name}; for i in $(seq 21); do ${deepen}; done; interlock . --csv`, cwd);
  spawnSync('rm', ['-r', join(cwd, name)]);
  assert.is(status, 2);
  assert.match(stdout, 'the name is too long');
});

test.run();
