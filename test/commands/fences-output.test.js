// `fences -o` changes no byte that its barriers do not need.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { folderWith, interlock } from '../support/run.js';

const IMPORT = 'from atomics import fence\r\r';
const SETUP = 'sequential x, y # café €\rx = y = 0\nseen = [1, 1]\r\n';
const left = (fence = '') => `def left():\n    x = 1\r\n${fence}    seen[0] = y\n`;
const right = (fence = '') => `def right():\r\n    y = 1\r${fence}    seen[1] = x\r\n`;
const START = 'spawn left()\nspawn right()\rfinally seen != [0, 0]';
const GIVEN = SETUP + left() + right();
const FENCED = IMPORT + SETUP + left('    fence()\r\n') + right('    fence()\r');

const ENCODINGS = {
  'UTF-8': (text) => Buffer.from(text),
  'UTF-8 with a mark': (text) => Buffer.from(`\uFEFF${text}`),
  'UTF-16LE': (text) => Buffer.from(text, 'utf16le'),
  'UTF-16BE with a mark': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
  'Windows-1252': (text) => Buffer.from(text.replace('€', '\x80'), 'latin1'),
};

for (const [name, encode] of Object.entries(ENCODINGS)) {
  test(`a program in ${name} keeps that, and the end of each line`, () => {
    const cwd = folderWith({ 'given.hny': encode(GIVEN + START) });
    assert.is(interlock('fences given.hny --memory tso -o out.hny', { cwd }).status, 0);
    assert.is(readFileSync(join(cwd, 'out.hny'), 'latin1'), encode(FENCED + START).toString('latin1'));
  });
}

test('a module keeps its own encoding, and its copy is no obstacle to a second run', () => {
  const encode = ENCODINGS['UTF-16BE with a mark'];
  const main = 'import both\r\nspawn both.left()\nspawn both.right()\rfinally both.seen != [0, 0]';
  const cwd = folderWith({ 'main.hny': main, 'both.hny': encode(GIVEN), 'out/.keep': '' });
  const run = () => interlock('fences main.hny --memory tso -o out/main.hny', { cwd }).status;
  assert.equal([run(), run()], [0, 0]);
  assert.is(readFileSync(join(cwd, 'out', 'main.hny'), 'utf8'), main);
  assert.is(readFileSync(join(cwd, 'out', 'both.hny'), 'latin1'), encode(FENCED).toString('latin1'));
});

test.run();
