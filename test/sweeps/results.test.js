// `--results`: what is reused, and above all what is not.

import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { withSnapshot } from '../../dist/src/checks/sweeps/cell.js';
import { reusing, saving } from '../../dist/src/checks/sweeps/keeping.js';
import { oneByOne } from '../../dist/src/checks/sweeps/sweep.js';
import { currentBuild } from '../../dist/src/commands/sweeps/build-id.js';
import { changesSince } from '../../dist/src/commands/sweeps/changes.js';
import { ResultsFolder } from '../../dist/src/commands/sweeps/results-folder.js';
import { check, checkFiles, compare } from '../../dist/src/index.js';
import { folderWith, interlock, ROOT, refusal } from '../support/run.js';
import { BAD, ENDLESS, GOOD, savedIn, timeless } from './programs.js';

const FIXTURE = join(ROOT, 'test', 'fixtures', 'results-version-1');

/** A runner that keeps results in `folder`, and notes in `ran` the cells that it had to run. */
function keeper(folder, { build, before } = {}) {
  const store = Object.assign(new ResultsFolder(join(folder, 'results')), build && { build });
  const ran = [];
  const noting = (sweep) => {
    before?.();
    ran.push(...sweep.cells.map(({ task }) => task.file?.slice(folder.length + 1) ?? `${task.threads}`));
    return oneByOne(sweep);
  };
  return { ran, runner: reusing(store, saving(store, noting)) };
}

/** Checks the folder's `main.hny`. Gives its verdict, and whether that was reused. */
async function mark(folder, options, setting) {
  const { ran, runner } = keeper(folder, setting);
  const { results } = await checkFiles({ files: [join(folder, 'main.hny')], workers: 1, runner, ...options });
  return `${results[0].verdict}${ran.length === 0 ? ' again' : ''}`;
}

test('a result is redone when any source changes, or an import finds another file', async () => {
  const folder = folderWith({
    'main.hny': 'import outer\nimport list\nimport atomics\n',
    'outer.hny': 'import inner\n',
    'inner.hny': GOOD,
    'other.hny': GOOD,
  });
  assert.equal([await mark(folder), await mark(folder)], ['ok', 'ok again']);
  for (const name of ['main', 'outer', 'inner', 'list', 'atomics']) {
    const file = join(folder, `${name}.hny`);
    const earlier = readdirSync(folder).includes(`${name}.hny`) && readFileSync(file);
    writeFileSync(file, BAD);
    assert.is(await mark(folder), 'safety', name);
    if (earlier) writeFileSync(file, earlier);
    else rmSync(file);
    assert.is(await mark(folder), 'ok again', name);
  }
  const modules = { inner: 'other' };
  assert.equal([await mark(folder, { modules }), await mark(folder, { modules })], ['ok', 'ok again']);
  writeFileSync(join(folder, 'other.hny'), BAD);
  assert.equal([await mark(folder, { modules }), await mark(folder)], ['safety', 'ok again']);
});

test('a result is redone for other flags, another specification or another build, but not for other resources', async () => {
  const folder = folderWith({ 'main.hny': 'const N = 1\nprint N\n' });
  await mark(folder);
  const flags = { constants: { N: 2 }, memory: 'tso', reduce: false, races: false, maxStates: 99, strict: true };
  const others = { unfold: true, spuriousFailures: true, busyWaiting: false, symmetry: false, bufferSize: 1 };
  for (const [name, value] of Object.entries({ ...flags, ...others }))
    assert.is(await mark(folder, { [name]: value }), 'ok', name);
  assert.is(await mark(folder, {}, { build: 'another' }), 'ok');
  assert.is(await mark(folder, { workers: 2, timeout: 99, maxMemory: 2 ** 26 }), 'ok again');
  const specification = join(folder, 'spec.hfa');
  for (const [printed, verdict] of [
    [1, 'ok'],
    [2, 'behavior'],
    [1, 'ok again'],
  ]) {
    const { automaton } = await check({ file: 'spec.hny', source: `print ${printed}\n`, wantsAutomaton: true });
    writeFileSync(specification, automaton);
    assert.is(await mark(folder, { specification }), verdict);
  }
});

test('a source that changes before its cell runs does not reach the result', async () => {
  const folder = folderWith({ 'main.hny': 'import inner\n', 'inner.hny': BAD });
  assert.is(await mark(folder, {}, { before: () => writeFileSync(join(folder, 'inner.hny'), GOOD) }), 'safety');
  assert.is(await mark(folder), 'ok');
});

test('a source that is edited, removed or hidden after it was read is named once', async () => {
  const folder = folderWith({ 'main.hny': 'import edited\nimport removed\nimport list\nimport atomics\n' });
  const at = (name) => join(folder, `${name}.hny`);
  for (const name of ['edited', 'removed']) writeFileSync(at(name), GOOD);
  const cell = await withSnapshot({ kind: 'file', task: { file: at('main') } });
  assert.equal(changesSince([cell]), []);
  for (const name of ['edited', 'list', 'atomics']) writeFileSync(at(name), BAD);
  rmSync(at('removed'));
  assert.equal(
    changesSince([cell, cell]).map((message) => /\w+(?=\.hny)/.exec(message)[0]),
    ['edited', 'removed', 'list', 'atomics'],
  );
});

test('a search that time, memory or an abort cut short is not saved, and one at its limit on states is', async () => {
  const folder = folderWith({ 'main.hny': ENDLESS });
  const controller = new AbortController();
  const aborting = { signal: controller.signal, onProgress: () => controller.abort() };
  for (const limit of [{ timeout: 0.02 }, { maxMemory: 2 ** 24 }, aborting])
    assert.is(await mark(folder, limit), 'incomplete');
  assert.equal(savedIn(join(folder, 'results')), []);
  assert.equal(
    [await mark(folder, { maxStates: 9 }), await mark(folder, { maxStates: 9 })],
    ['incomplete', 'incomplete again'],
  );
});

test('a comparison reuses its rows, and takes its ratios anew', async () => {
  const text = readFileSync(join(ROOT, 'src', 'stdlib', 'gallery', 'spinlock.hny'), 'utf8');
  const folder = folderWith({ 'mine.hny': text });
  const mine = join(folder, 'mine.hny');
  async function rowsRun(locks, threads) {
    const { ran, runner } = keeper(folder);
    const options = { locks, threads, workers: 1 };
    assert.equal(timeless(await compare({ ...options, runner })), timeless(await compare(options)));
    return ran.join(' ');
  }
  assert.is(await rowsRun([mine], [2]), '2');
  assert.is(await rowsRun(['ticket', mine], [2, 3]), '2 3 3');
  writeFileSync(mine, 'def Lock(): result = 0\ndef acquire(lk): pass\ndef release(lk): pass\n');
  assert.is(await rowsRun([mine, 'ticket'], [3]), '3');
});

test('a comparison outlives the file of its lock', async () => {
  const folder = folderWith({ 'mine.hny': 'from spinlock import Lock, acquire, release\n' });
  const mine = join(folder, 'mine.hny');
  const { runner } = keeper(folder, { before: () => rmSync(mine) });
  const { rows } = await compare({ locks: [mine], threads: [2], workers: 1, runner });
  assert.equal([rows[0].verdict, existsSync(mine)], ['ok', false]);
});

test('a damaged or foreign file is neither trusted nor destroyed', async () => {
  const folder = folderWith({
    'main.hny': GOOD,
    'results/notes.txt': 'mine',
    'results/interlock-results.json': 'mine',
  });
  const results = join(folder, 'results');
  await mark(folder);
  const passing = readFileSync(join(results, savedIn(results)[0]), 'utf8');
  rmSync(join(results, savedIn(results)[0]));
  writeFileSync(join(folder, 'main.hny'), BAD);
  await mark(folder);
  const file = join(results, savedIn(results)[0]);
  const text = readFileSync(file, 'utf8');
  const damages = ['', 'null', text.slice(0, -9), text.replace('"safety"', '"ok"'), passing];
  for (const damaged of damages) {
    writeFileSync(file, damaged);
    assert.equal([await mark(folder), await mark(folder)], ['safety', 'safety again']);
  }
  const others = readdirSync(results).filter((name) => join(results, name) !== file);
  assert.equal(
    others.map((name) => readFileSync(join(results, name), 'utf8')).sort(),
    [...damages, 'mine', 'mine'].sort(),
  );
  rmSync(file);
  mkdirSync(file);
  assert.equal([await mark(folder), await mark(folder)], ['safety', 'safety again']);
});

test('version 1 is read, and a later one is refused', async () => {
  const [name] = savedIn(FIXTURE);
  const key = name.split('.')[0];
  const { verdict, issue } = new ResultsFolder(FIXTURE).read(key);
  assert.equal([verdict, issue.line], ['safety', 2]);
  for (const later of [name, 'interlock-results.json']) {
    const folder = folderWith();
    cpSync(FIXTURE, folder, { recursive: true });
    writeFileSync(join(folder, later), readFileSync(join(folder, later), 'utf8').replace('"version":1', '"version":2'));
    assert.match(
      (await refusal(() => new ResultsFolder(folder).read(key))).message,
      /of version 2, .* up to version 1/,
    );
  }
});

test('any change to the code is another build', () => {
  const code = { 'core.wasm': 'a', 'command.js': 'b', 'lane.cjs': 'c' };
  const changes = [{}, { '.stamp': 'x' }, ...Object.keys(code).map((name) => ({ [name]: 'd' }))];
  assert.is(new Set(changes.map((change) => currentBuild(folderWith({ ...code, ...change })))).size, 4);
  assert.is(new ResultsFolder(folderWith()).build, currentBuild(join(ROOT, 'dist')));
});

test('an edit of the specification is a change too', async () => {
  const folder = folderWith({ 'a.hny': 'print 1', 'spec.hfa': 'as it was read' });
  const specification = join(folder, 'spec.hfa');
  const task = { file: join(folder, 'a.hny'), specification, specificationSource: 'as it was read' };
  const cell = await withSnapshot({ kind: 'file', task });
  assert.equal(changesSince([cell]), []);
  writeFileSync(specification, 'as it is now');
  assert.equal(changesSince([cell, cell]), [`${specification} has changed, and the results are for its earlier text`]);
});

test('the command prints what it prints without the flag, and says how much it reused', () => {
  const cwd = folderWith({ 'a.hny': GOOD, 'b.hny': BAD });
  const many = interlock('. --results .', { cwd });
  assert.match(many.stdout, /^a\.hny +ok\nb\.hny +safety .*\n\n2 files: 1 ok, 1 safety\nCheck a file/);
  const [one, plain] = ['b.hny --results .', 'b.hny'].map((command) => interlock(command, { cwd }));
  assert.equal([one.status, one.stdout.replace(/[\d.]+ s\b/, '')], [1, plain.stdout.replace(/[\d.]+ s\b/, '')]);
  assert.equal([many.stderr, one.stderr], ["Reused 0 of 2 results from '.'.\n", "Reused 1 of 1 result from '.'.\n"]);
});

test('flags that cannot work are refused', () => {
  const cwd = folderWith({ 'a.hny': GOOD });
  for (const [flags, message] of [
    ['--results a.hny', 'cannot keep results in a.hny: it is not a folder'],
    ['--results r --html page.html', 'does not go with --results'],
    ['--job-cores 2', '--job-cores needs --cluster slurm'],
    ['--cluster slurm', "needs Slurm, and there is no 'sbatch' on the PATH"],
  ]) {
    const { status, stderr } = interlock(`a.hny ${flags}`, { cwd, env: { PATH: cwd } });
    assert.equal([status, stderr.includes(message)], [2, true], stderr);
  }
  assert.equal(readdirSync(cwd), ['a.hny']);
});

test.run();
