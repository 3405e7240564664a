// Output flags lose nothing: with real links, real redirections and a user who is not root.

import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, linkSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { COMMAND, ENVIRONMENT, folderWith, interlock, ROOT } from '../support/run.js';

const NOBODY = 65534;
const PAGE = /<!doctype html>[\s\S]*<\/html>\n/;
const FILES = {
  'a.hny': 'import helper\nprint helper.N\n',
  'helper.hny': 'const N = 1\n',
  'mine.hny': 'import helper\nfrom ticket import Lock, acquire, release\n',
  'spec.hfa': readFileSync(join(ROOT, 'test', 'fixtures', 'version-1.hfa'), 'utf8'),
  log: 'earlier\n',
};
const read = (cwd, file) => readFileSync(join(cwd, file), 'utf8');

/** Runs a line of the shell in which `interlock` is the command. */
function shell(line, cwd, { command = COMMAND, ...user } = {}) {
  const env = { ...ENVIRONMENT, NODE: process.execPath, COMMAND: command };
  const script = `interlock() { "$NODE" "$COMMAND" "$@"; }; ${line}`;
  return spawnSync('sh', ['-c', script], { cwd, env, encoding: 'utf8', ...user });
}

/** A refusal comes in place of the result, and leaves every file as it was. */
function assertRefused({ status, stdout, stderr }, reason, cwd) {
  assert.equal([status, stdout], [2, ''], stderr);
  assert.match(stderr, reason);
  for (const [file, text] of Object.entries(FILES)) assert.is(read(cwd, file), text, file);
}

test('a stream keeps what it has, and gets the page after the result', () => {
  for (const [line, result] of [
    ['a.hny --html /dev/stdout >> log', 'no issues found'],
    ['a.hny --html log >> log', 'no issues found'],
    ['a.hny --html /dev/fd/3 3>> log', ''],
    ['a.hny --html /dev/fd/3 3>&1 > /dev/null | cat >> log', ''],
    ['compare ticket --threads 2 --html /dev/stderr 2>> log', ''],
    ['simulate ticket --cores 2 --html /dev/fd/1 >> log', 'fairness'],
    ['implements ticket lock --html log 2>> log', ''],
  ]) {
    const cwd = folderWith(FILES);
    assert.is(shell(`interlock ${line}`, cwd).status, 0, line);
    const [before, after] = read(cwd, 'log').split(PAGE);
    assert.ok(before.startsWith(FILES.log) && before.includes(result) && after === '', line);
  }
});

test('several flags can share a stream, which needs no extension', () => {
  const { stdout } = interlock('a.hny -o /dev/null --html /dev/stdout --graph /dev/stdout', { cwd: folderWith(FILES) });
  assert.match(stdout.split(PAGE)[1], /^digraph/);
});

test('a descriptor that the caller did not open for writing is refused', () => {
  const cwd = folderWith(FILES);
  for (const line of ['/dev/stdin < log', '/dev/fd/3', '/dev/fd/5', '/dev/fd/99'])
    assertRefused(shell(`interlock a.hny --html ${line}`, cwd), 'not open for writing', cwd);
});

test('no input is overwritten, under any name', () => {
  const cwd = folderWith(FILES);
  symlinkSync('.', join(cwd, 'here'));
  symlinkSync('helper.hny', join(cwd, 'soft.dot'));
  linkSync(join(cwd, 'a.hny'), join(cwd, 'hard.html'));
  for (const line of [
    'a.hny --html here/a.hny',
    'a.hny --html hard.html',
    'a.hny --graph soft.dot',
    'a.hny --html /dev/fd/3 3>> a.hny',
    'a.hny -B spec.hfa -o here/spec.hfa',
    'compare ticket mine --html mine.hny',
    'compare ticket mine.hny --html helper.hny',
    'simulate ticket a.hny --html helper.hny',
    'implements mine.hny lock --html helper.hny',
  ])
    assertRefused(shell(`interlock ${line}`, cwd), 'an input of this run', cwd);
});

test('two flags cannot name one file, whether or not it exists', () => {
  const cwd = folderWith(FILES);
  symlinkSync('new.dot', join(cwd, 'link'));
  linkSync(join(cwd, 'spec.hfa'), join(cwd, 'hard'));
  for (const args of ['--html link --graph new.dot', '--html hard -o spec.hfa'])
    assertRefused(interlock(`a.hny ${args}`, { cwd }), 'name the same file', cwd);
});

test('a link stays a link, a file keeps its permissions, and a name may be as long as any', () => {
  const cwd = folderWith(FILES);
  const long = `${'x'.repeat(251)}.dot`;
  symlinkSync('new.html', join(cwd, 'link'));
  chmodSync(join(cwd, 'spec.hfa'), 0o660);
  assert.is(interlock(`a.hny --html link -o spec.hfa --graph ${long}`, { cwd }).status, 0);
  assert.ok(lstatSync(join(cwd, 'link')).isSymbolicLink());
  assert.match(read(cwd, 'new.html'), PAGE);
  assert.is.not(read(cwd, 'spec.hfa'), FILES['spec.hfa']);
  assert.is(statSync(join(cwd, 'spec.hfa')).mode & 0o777, 0o660);
  assert.equal(readdirSync(cwd).sort(), [...Object.keys(FILES), 'link', 'new.html', long].sort());
});

test('a name that cannot be written is refused, with the reason', () => {
  const cwd = folderWith(FILES);
  symlinkSync('loop', join(cwd, 'loop'));
  chmodSync(join(cwd, 'log'), 0o444);
  for (const [name, reason] of [
    ['log', 'read-only'],
    ['x'.repeat(300), 'too long'],
    ['loop', 'circle'],
    ['new/', 'folder'],
    ['', 'empty'],
  ])
    assertRefused(interlock(['a.hny', '--html', name], { cwd }), reason, cwd);
});

test('an ordinary user can write to /dev/null, and not where permission is lacking', () => {
  const cwd = folderWith({ ...FILES, 'closed/file': '', 'sticky/file': '' });
  const isRoot = process.getuid() === 0;
  // The checkout may be where only its owner can read it.
  cpSync(join(ROOT, 'dist'), join(cwd, 'dist'), { recursive: true });
  const user = { command: join(cwd, 'dist', 'interlock.cjs'), ...(isRoot ? { uid: NOBODY, gid: NOBODY } : {}) };
  const modes = { '..': 0o711, '.': 0o777, closed: 0o555, sticky: 0o1777, 'sticky/file': 0o666, log: 0o644 };
  for (const [file, mode] of Object.entries(modes)) chmodSync(join(cwd, file), mode);
  const run = (name) => shell(`interlock a.hny --html ${name}`, cwd, user);
  try {
    assert.is(run('/dev/null').status, 0);
    assertRefused(run('closed/new'), 'permission is denied', cwd);
    if (!isRoot) return;
    assertRefused(run('log'), 'permission is denied', cwd);
    assertRefused(run('sticky/file'), 'another user', cwd);
  } finally {
    chmodSync(join(cwd, 'closed'), 0o755);
    chmodSync(dirname(cwd), 0o700);
  }
});

test('a flag is not taken for a value that was forgotten', () => {
  const cwd = folderWith(FILES);
  assert.match(interlock('a.hny --html --json', { cwd }).json.diagnostics[0].message, 'needs a value');
  for (const args of ['a.hny --html -w1', 'a.hny -RB -a', 'compare ticket --html --csv', 'step a.hny --trace -v'])
    assertRefused(interlock(args, { cwd }), 'needs a value', cwd);
  assert.equal(readdirSync(cwd).sort(), Object.keys(FILES).sort());
  assert.is(interlock('a.hny --html=-a', { cwd }).status, 0);
  assert.match(read(cwd, '-a'), PAGE);
  assert.is(interlock('inductive x.hny --predicate -x==0', { cwd: folderWith({ 'x.hny': 'x = 0' }) }).status, 0);
});

test.run();
