import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { COMMAND, folderWith, interlock } from '../support/run.js';

const FILES = {
  'a.cxl': 'const N = 2;\nx = choose(1..N);\n',
  'a.hny': 'const N = 2\nx = choose { 1 .. N }\n',
  'bad.hny': 'x = (1 +\n',
  'fails.hny': 'assert False',
};
const cwd = folderWith(FILES);
const run = (args, options) => interlock(args, { cwd, ...options });

test('the output is that of the book, and says which count it is', () => {
  assert.is(run('a.cxl').stdout, '#states = 4\nno issues found\n');
  assert.match(run('a.cxl --reduce').stdout, '#states = 4 (reduced)');
  assert.match(run('a.hny --no-reduce').stdout, '#states = 4 (unreduced)');
});

test('flags stand anywhere, with or without a space, and no file is written', () => {
  for (const args of ['-cN=5 a.cxl', 'a.cxl -c N=5 -w1', 'check -c N=2+3 a.hny --noweb -R -W -b'])
    assert.is(run(`${args} --json`).json.states, 7, args);
  assert.equal(readdirSync(cwd).sort(), Object.keys(FILES).sort());
});

test('--json is one line, whatever happens', () => {
  for (const [args, status, verdict] of [
    ['a.hny -a', 0, 'ok'],
    ['fails.hny', 1, 'safety'],
    ['bad.hny', 2, 'error'],
    ['a.hny --bogus', 2, 'error'],
    ['a.hny --max-states 1', 3, 'incomplete'],
  ]) {
    const result = run(`${args} --json`);
    assert.equal([result.status, result.json.verdict, result.stdout.split('\n').length], [status, verdict, 2], args);
    for (const field of ['states', 'transitions', 'seconds']) assert.type(result.json[field], 'number');
  }
});

test('an error has its place, its line, a caret and a fix, on standard error', () => {
  const { stdout, stderr } = run('bad.hny');
  assert.is(stdout, '');
  assert.match(stderr, /^bad.hny:1:9: error: expected a value.*\n +1 \| x = \(1 \+\n +\| {9}\^\n\w.*\n$/);
});

test('bad usage is explained, and never with a stack trace', () => {
  for (const [args, text] of [
    ['comapre ticket', "'compare'"],
    ['a.hny --memory alpha', 'sc, tso, pso'],
    ['a.hny -w 0', 'workers'],
    ['a.hny -c N', 'NAME=VALUE'],
    ['a.hny --max-memory lots', '500M'],
    ['a.hny --html a.hny', 'input'],
    ['a.hny -o a.png', '.hfa'],
    ['compare tiket', "'ticket'"],
    ['compare ticket --threads 5..2', '2..6'],
    ['isa Swapp', "'Swap'"],
  ]) {
    const { status, stderr } = run(args);
    assert.is(status, 2, args);
    assert.match(stderr, text);
    assert.not.match(stderr, /\n\s+at /);
  }
});

test('every command has help with examples', () => {
  const listed = [...run('--help').stdout.matchAll(/^ {2}(\w+) \[options\]/gm)].map(([, command]) => command);
  const commands = 'check compare fences simulate litmus implements inductive step isa examples playground'.split(' ');
  assert.equal(listed, commands);
  for (const command of commands) assert.match(run(`${command} --help`).stdout, 'Examples:\n  interlock ');
});

test('a closed pipe is no error', async () => {
  const child = spawn(process.execPath, [COMMAND, '-a', 'a.hny'], {
    cwd: folderWith({ 'a.hny': 'x = 1\n'.repeat(5000) }),
  });
  child.stdout.destroy();
  const errors = child.stderr.toArray();
  assert.equal([(await once(child, 'close'))[0], await errors], [0, []]);
});

test('colour is for terminals, and not with NO_COLOR', () => {
  const terminal = `const fs = require('fs'); const { fstatSync } = fs;
    fs.fstatSync = (fd) => (fd === 1 ? { isCharacterDevice: () => true } : fstatSync(fd)); process.stdout.isTTY = true;`;
  const options = { cwd: folderWith({ ...FILES, 'terminal.cjs': terminal }) };
  const env = { NODE_OPTIONS: '--require ./terminal.cjs', TERM: 'xterm' };
  assert.match(run('a.cxl', { ...options, env }).stdout, '\x1b[32mno issues found');
  assert.not.match(run('a.cxl', { ...options, env: { ...env, NO_COLOR: '1' } }).stdout, '\x1b');
});

test('--graph marks the bad states, and refuses a large program', () => {
  const folder = folderWith({
    'a.hny': 'x = choose { 0, 1 }\ndef f(): await x == 0\nspawn f()',
    'large.hny': 'x = choose { 1 .. 1000 }',
  });
  const { states } = interlock('a.hny --graph a.dot --json', { cwd: folder }).json;
  const nodes = readFileSync(join(folder, 'a.dot'), 'utf8').match(/^ +s\d+ \[.*/gm);
  assert.is(nodes.length, states);
  assert.equal(
    nodes.map((node) => node.includes('penwidth')),
    nodes.map((node) => node.includes('x = 1')),
  );
  const { status, stderr } = interlock('large.hny --graph large.svg', { cwd: folder });
  assert.equal([status, readdirSync(folder).includes('large.svg')], [2, false]);
  assert.match(stderr, '1,002 states');
});

test.run();
