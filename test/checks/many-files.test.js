import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { check, checkFile, checkFiles } from '../../dist/src/index.js';
import { folderWith, interlock, refusal } from '../support/run.js';

const GOOD = 'x = 1\n';
const BAD = 'x = 1\nassert x == 2\n';
const BROKEN = 'def f(\n';
const ENDLESS = 'x = 0\ndef count():\n    while True:\n        x += 1\nspawn count()\n';

/** Checks these names of a new folder, and gives each result as "name verdict". */
async function mark(folder, names = [''], options = {}) {
  const checked = await checkFiles({ files: names.map((name) => join(folder, name)), workers: 1, ...options });
  const short = (file) => file.slice(folder.length + 1).replaceAll('\\', '/');
  return {
    ...checked,
    rows: checked.results.map(({ file, verdict }) => `${short(file)} ${verdict}`),
    modules: checked.modules.map(short),
    others: checked.others.map(short),
  };
}

test('a folder gives its programs in order, and says what it leaves out', async () => {
  const { rows, others, timeout } = await mark(
    folderWith({
      'b/one.HNY': BAD,
      'a/two.cxl': 'x = 1;',
      'a/one.hny.txt': GOOD,
      'a/._one.hny': '\0\x05\x16\x07',
      '.git/old.hny': BAD,
      'c.hny': BROKEN,
      'd/essay.txt': 'Dear marker',
    }),
  );
  assert.equal(rows, ['a/one.hny.txt ok', 'a/two.cxl ok', 'b/one.HNY safety', 'c.hny error']);
  assert.equal([others, timeout], [['d/essay.txt'], 30]);
});

test('names keep their order, folders repeat nothing, and one without programs is an error', async () => {
  const folder = folderWith({ 'a/x.hny': GOOD, 'a/y.hny': BAD, 'empty/notes.md': '' });
  const { rows } = await mark(folder, ['gone.hny', 'a', 'empty', 'a/x.hny', 'a']);
  assert.equal(rows, ['gone.hny error', 'a/y.hny safety', 'empty error', 'a/x.hny ok']);
});

test('links lead out of a folder once, and never round in a circle', async () => {
  if (process.platform === 'win32') return;
  const folder = folderWith({ 'class/z/x.hny': GOOD, 'late/y.hny': BAD, 'other.hny': BAD });
  const links = {
    'class/alias': 'z',
    'class/up': '..',
    'class/late': '../late',
    'late/loop': '.',
    'class/lost.hny': 'gone',
  };
  for (const [name, target] of Object.entries(links)) symlinkSync(target, join(folder, name));
  assert.equal((await mark(folder, ['class'])).rows, [
    'class/late/y.hny safety',
    'class/lost.hny error',
    'class/z/x.hny ok',
  ]);
});

test('a module has no verdict of its own, unless it is named, starts threads or serves no program', async () => {
  const folder = folderWith({
    'main.hny': 'import outer\nimport busy\n',
    'outer.hny': 'import inner\n',
    'inner.hny.txt': 'def f():\n    pass\n',
    'busy.hny': 'def f():\n    pass\nspawn f()\n',
    'ping.hny': 'import pong\n',
    'pong.hny': 'import ping\n',
  });
  const { rows, modules } = await mark(folder);
  assert.equal(rows, ['busy.hny ok', 'main.hny ok', 'ping.hny error', 'pong.hny error']);
  assert.equal(modules, ['inner.hny.txt', 'outer.hny']);
  assert.equal((await mark(folder, ['', 'outer.hny'])).modules, ['inner.hny.txt']);
});

test('each file has the limits to itself', async () => {
  const folder = folderWith({ 'a.hny': ENDLESS, 'b.hny': BAD });
  for (const [reason, limit] of [
    ['states', { maxStates: 100 }],
    ['memory', { maxMemory: 2 ** 24 }],
    ['time', { timeout: 0.3 }],
  ]) {
    const { rows, results } = await mark(folder, [''], limit);
    assert.equal([rows, results[0].cutShort.reason], [['a.hny incomplete', 'b.hny safety'], reason]);
  }
});

test('a constant and a specification hold for all, and a file without the constant does not pass', async () => {
  const { automaton } = await check({ file: 'spec.hny', source: 'print 2\n', wantsAutomaton: true });
  const printing = (what) => `const N = 1\nprint ${what}\n`;
  const folder = folderWith({
    'a.hny': printing('N'),
    'b.hny': printing('N + 1'),
    'c.hny': 'print 2\n',
    's.hfa': automaton,
  });
  const { rows } = await mark(folder, [''], { constants: { N: 2 }, specification: join(folder, 's.hfa') });
  assert.equal(rows, ['a.hny ok', 'b.hny behavior', 'c.hny error']);
  assert.match((await refusal(mark(folder, [''], { specification: 'gone.hfa' }))).message, 'gone.hfa');
});

test('an abort keeps what is done, and marks the rest', async () => {
  const controller = new AbortController();
  const folder = folderWith({ 'a.hny': BAD, 'b.hny': ENDLESS, 'c.hny': GOOD });
  const { rows, results } = await mark(folder, [''], {
    signal: controller.signal,
    onProgress: () => controller.abort(),
  });
  assert.equal(rows, ['a.hny safety', 'b.hny incomplete', 'c.hny incomplete']);
  assert.match(results[2].cutShort.message, 'not checked');
});

test('the check of one file is plain data, and turns a crash into a verdict', async () => {
  const result = await checkFile({ file: 'a.hny', source: BAD });
  assert.equal([result.verdict, structuredClone(result)], ['safety', result]);
  const crashed = await checkFile(
    { file: 'a.hny', source: ENDLESS, workers: 1 },
    { onProgress: () => assert.unreachable() },
  );
  assert.equal([crashed.verdict, crashed.diagnostics[0].code], ['error', 'internal']);
});

const cwd = folderWith({ 'good.hny': GOOD, 'bad.hny': BAD, 'bro,ken.hny': BROKEN, 'endless.hny': ENDLESS });

test('the command prints lines, rows or JSON, and exits with the first of 2, 1, 3 and 0', () => {
  const text = interlock('good.hny endless.hny --max-states 50', { cwd });
  assert.match(
    text.stdout,
    /^good\.hny +ok\nendless\.hny +incomplete +.*limit on states\n\n2 files: 1 ok, 1 incomplete\n/,
  );
  const json = interlock('endless.hny bad.hny --max-states 50 --json', { cwd });
  const lines = json.stdout.trimEnd().split('\n');
  assert.equal(
    lines.map((line) => JSON.parse(line).file),
    ['endless.hny', 'bad.hny'],
  );
  const csv = interlock('bro,ken.hny - bad.hny --csv', { cwd, input: 'no\0 text at all' });
  assert.match(
    csv.stdout,
    /^file,verdict,.*\n"bro,ken\.hny",error,.*\n<stdin>,error,.*\nbad\.hny,safety,.*line 2: .*\n$/,
  );
  assert.equal([text.status, json.status, csv.status], [3, 1, 2]);
});

test('a page is for one program', () => {
  const { status, stdout, stderr } = interlock('good.hny bad.hny --html page.html', { cwd });
  assert.equal([status, stdout], [2, '']);
  assert.match(stderr, '--html is for the report on one program');
});

test('standard input shows its dialect, or is given one', () => {
  for (const [flags, input, dialect] of [
    ['', ENDLESS, 'harmony'],
    ['', 'def f(): x = 1; ;\nspawn f();\n', 'cxl'],
    [' --dialect harmony', 'x = 1;\n', 'harmony'],
  ])
    assert.is(interlock(`- --json --max-states 50${flags}`, { input }).json.dialect, dialect);
});

test.run();
