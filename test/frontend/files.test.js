// Source files as people save and paste them.

import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { check } from '../../dist/src/index.js';
import { cxl, expectVerdict, folderWith, harmony, interlock, refusal } from '../support/run.js';

const PROGRAMS = {
  hny: '# café\nx = "é€"\ndef f():\n    if True:\n        x = "ü"\n    assert x == "?", len x\nspawn f()\n',
  cxl: '# café\nx = "é€";\ndef f():\n    x = "ü";\n    assert x == "?", len(x);\n;\nspawn f();\n',
};
const utf16 = (text) => Buffer.from(text, 'utf16le');
const VARIANTS = {
  'a byte-order mark': (text) => `\ufeff${text}`,
  'UTF-16LE': (text) => utf16(`\ufeff${text}`),
  'UTF-16BE': (text) => utf16(`\ufeff${text}`).swap16(),
  'UTF-16 without a mark': utf16,
  'Windows-1252': (text) => Buffer.from(text.replace('€', '\x80'), 'latin1'),
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  tabs: (text) => text.replaceAll('    ', '\t'),
  'no final newline': (text) => text.trimEnd(),
  'trailing spaces': (text) => text.replaceAll('\n', ' \t\n'),
};

const gist = ({ verdict, states, issue, trace }) => [
  verdict,
  states,
  issue.line,
  issue.message,
  trace.turns.map(({ events }) => events.map(({ text }) => text)),
];

for (const [extension, text] of Object.entries(PROGRAMS)) {
  test(`a .${extension} file gives the same result however it was saved`, async () => {
    const clean = gist(await check({ file: `a.${extension}`, source: text }));
    for (const [name, save] of Object.entries(VARIANTS)) {
      const file = `mes exercices/Épreuve 1.${extension.toUpperCase()}`;
      assert.equal(gist(await check({ file: join(folderWith({ [file]: save(text) }), file) })), clean, name);
    }
  });
}

test('what cannot be read is named', async () => {
  assert.match((await refusal(harmony('if True:\n\tx = 1\n    y = 2'))).message, 'tabs and spaces');
  const folder = folderWith({ 'a.hny': Buffer.from('PK\x03\x04\x14\0\0\0\x08\0abcdefghijklmnopqrstuvwxyz', 'latin1') });
  assert.match((await refusal(check({ file: join(folder, 'a.hny') }))).message, 'not text');
  assert.match((await refusal(check({ file: join(folder, 'aa.hny') }))).hint, "'a.hny'");
  assert.match((await refusal(check({ file: 'a.txt' }))).message, 'dialect');
});

test('pasted text runs, with one warning that says what was read as what', async () => {
  const pasted = await expectVerdict(
    harmony(
      'x\u00a0=\u20035\nif x > = 0:\n\u00a0\u00a0x \u2013= 7  # \f\u2028\x1b\u201c\nassert (x, \u201ca\u201d) == (\u22122, "a")',
    ),
    'ok',
  );
  assert.is(pasted.warnings.length, 1);
  for (const reading of [
    'no-break space (U+00A0) as a space',
    "'> =' as '>='",
    'dash (U+2013) as -',
    'curly quote (U+201C) as "',
    'minus sign',
  ]) {
    assert.match(pasted.warnings[0].message, reading);
  }
  assert.is(
    (await expectVerdict(cxl('\fassert (3 \u2013 1 < = 2)\u00a0and (\u201ca\u201d == "a");'), 'ok')).warnings.length,
    1,
  );
});

test('strings and comments are left as they are', async () => {
  assert.equal((await expectVerdict(harmony('assert "\u2013\u201c" != "-\u201d"  # \u2013'), 'ok')).warnings, []);
});

test('a -c or -m that names nothing is an error with a suggestion', async () => {
  const source = 'import synch\nconst NTHREADS = 1';
  assert.match((await refusal(harmony(source, { constants: { NTHREAD: 2 } }))).hint, "'NTHREADS'");
  assert.match((await refusal(harmony(source, { modules: { sync: 'synchS' } }))).hint, "'synch'");
  assert.match((await refusal(harmony(source, { modules: { synch: 'tickett' } }))).hint, "'ticket'");
});

test('modules are sought beside the importer, in the working folder, in CXLPATH, and then among ours', () => {
  const places = ['sub/list.cxl', 'list.cxl', 'path/list.cxl'];
  for (const first of places.keys()) {
    const modules = places.slice(first).map((place) => [place, `const PLACE = ${places.indexOf(place)};`]);
    const cwd = folderWith({
      'sub/main.cxl': `import list; assert PLACE == ${first};`,
      ...Object.fromEntries(modules),
    });
    assert.is(interlock('sub/main.cxl', { cwd, env: { CXLPATH: join(cwd, 'path') } }).status, 0, places[first]);
  }
});

test('a file without statements gets a warning', () => {
  const cwd = folderWith({ 'empty.cxl': '', 'comment.hny': '# x = 1\n' });
  for (const file of ['empty.cxl', 'comment.hny'])
    assert.match(interlock(file, { cwd }).stderr, `warning: ${file} has no statements`);
});

test.run();
