// Runs the commands that the docs show after "$ ", and compares the output that they show. There, a line
// "..." stands for any number of lines, and times need not match. A block with a title is a file for the commands after it.

import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { folderWith, interlock, ROOT } from './support/run.js';

const pages = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => join('docs', name)),
];
const read = (page) => readFileSync(join(ROOT, page), 'utf8').replaceAll('\r', '');

/** The seconds of `compare` are the first number with two decimals after its three counts. */
const withoutTimes = (text) => text.replace(/^(\S+(?: +[\d,+]+){3}) +\d+\.\d\d/gm, '$1 TIME');
const literally = (text) => text.replace(/[^\w\s]/g, '\\$&');

function argumentsOf(command) {
  if (command === 'npm start') return { args: 'compare spinlock ticket --threads 2..6' };
  const [, piped, rest] = /^(?:printf '(.*)' \| )?interlock (.*)$/.exec(command);
  return {
    args: rest.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', '')),
    input: piped?.replaceAll('\\n', '\n'),
  };
}

function expectOutput(session, cwd) {
  const [command, ...shown] = withoutTimes(session).trimEnd().split('\n');
  const { args, input } = argumentsOf(command);
  const { stdout, stderr } = interlock(args, { cwd, input });
  const pattern = shown.map((line) => (line === '...' ? '(?:.*\\n)*?' : `${literally(line)}\\n`)).join('');
  const printed = withoutTimes(stderr + stdout).replaceAll('examples\\', 'examples/');
  assert.ok(new RegExp(`^${pattern}$`).test(printed), `${command} prints:\n${printed}`);
}

/** The anchors that GitHub gives to a page's headings. */
const anchorsOf = (page) =>
  [...read(page).matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

function leadsSomewhere(link, page) {
  const [path, anchor] = link.split('#');
  const target = path ? join(dirname(page), path) : page;
  return existsSync(join(ROOT, target)) && (anchor === undefined || anchorsOf(target).includes(anchor));
}

for (const page of pages) {
  const blocks = [...read(page).matchAll(/^```(?:console|\w+ title=(\S+))\n([\s\S]*?)^```/gm)];
  if (blocks.length > 0) {
    test(`the commands in ${page} print what it shows`, () => {
      const cwd = folderWith();
      cpSync(join(ROOT, 'examples'), join(cwd, 'examples'), { recursive: true });
      for (const [, file, block] of blocks) {
        if (file) writeFileSync(join(cwd, file), block);
        else for (const session of block.split(/^\$ /m).slice(1)) expectOutput(session, cwd);
      }
    });
  }

  test(`the links in ${page} lead somewhere`, () => {
    const links = [...read(page).matchAll(/\]\((?!https?:)([^)]+)/g)].map(([, link]) => link);
    assert.equal(
      links.filter((link) => !leadsSomewhere(link, page)),
      [],
    );
  });
}

test('docs/isa.md is what the table makes', () => {
  assert.fixture(read('docs/isa.md'), interlock('isa --markdown').stdout);
});

test.run();
