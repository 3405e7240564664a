// A program's strings, comments and file names stay text. The pages are in pages.test.js.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { HOSTILE, HOSTILE_NAME, HOSTILE_PROGRAM } from '../support/hostile.js';
import { folderWith, interlock } from '../support/run.js';

const file = `${HOSTILE_NAME}.hny`;
const CONTROL = /[^\P{Cc}\n]/u;

test('in the terminal and in JSON', () => {
  const cwd = folderWith({ [file]: HOSTILE_PROGRAM, 'bad.hny': `x = = # \x1b[31m${HOSTILE}` });
  for (const args of [[file, '-a'], [file, '--json'], ['bad.hny'], ['step', file], [`missing${file}`]]) {
    const { stdout, stderr } = interlock(args, { cwd, input: '0\n1\nstack\n1\nmemory' });
    assert.not.match(stdout + stderr, CONTROL);
    assert.match(stdout + stderr, /\\x1b|\\u001b|'&amp;'/);
  }
  assert.is(interlock([file, '--json'], { cwd }).json.trace.memory.x, `"${HOSTILE}"`);
});

test('in DOT and SVG', () => {
  const cwd = folderWith({ [file]: `x = '"];}<b>&lt;\\\\N'\ndef f(): assert False\nspawn f()` });
  for (const output of ['a.dot', 'a.svg']) assert.is(interlock([file, '--graph', output], { cwd }).status, 1);
  const svg = readFileSync(join(cwd, 'a.svg'), 'utf8');
  assert.match(svg, 'x = &quot;&quot;];}&lt;b&gt;&amp;lt;\\\\N&quot;</text>');
  assert.not.match(svg, '<b>');
  assert.not.match(readFileSync(join(cwd, 'a.dot'), 'utf8'), CONTROL);
});

test('SVG has no character that XML forbids, and no text is cut within a character', () => {
  const family = '👨‍👩‍👧';
  const lines = ['', 'a', 'ab', 'abc'].map((lead, i) => `x${i} = "${lead}${family.repeat(80)}"`);
  const cwd = folderWith({
    'a\uffff.hny': `${lines.join('\n')}\ny = "\ufffe"\ndef f(): assert x0 == x1, x2\nspawn f()`,
    'bad.hny': `x = ["${family.repeat(20)}", = "a${family.repeat(20)}"]`,
  });
  const { stdout } = interlock(['a\uffff.hny', '--graph', 'a.svg'], { cwd });
  const svg = readFileSync(join(cwd, 'a.svg'), 'utf8');
  assert.match(svg, 'y = &quot;\\ufffe&quot;');
  assert.not.match(svg, /[\ufffe\uffff]/);
  const values = Object.values(interlock(['a\uffff.hny', '--json'], { cwd }).json.trace.memory).join('\n');
  for (const text of [svg, stdout, values, interlock('bad.hny', { cwd }).stderr]) {
    assert.match(text, `${family}...`);
    assert.not.match(text.replaceAll(family, ''), /[\p{Extended_Pictographic}\p{Cs}\ufffd]|\\ud[89a-f]/u);
  }
});

test('in CSV', () => {
  const cwd = folderWith({ [file]: 'from ticket import Lock, acquire, release' });
  for (const args of [
    ['compare', '--threads', '2'],
    ['simulate', '--cores', '2'],
  ]) {
    const [, row] = interlock([...args, file, '--csv'], { cwd }).stdout.split('\n');
    assert.match(row, /^"'=a,(?:[^"]|"")*\.hny",2,\d+,/);
    assert.not.match(row, CONTROL);
  }
});

test.run();
