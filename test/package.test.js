// Installs the packed tarball somewhere else, and uses it as a user would.

import { execFileSync, execSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { COMMAND, folderWith, ROOT } from './support/run.js';

const cwd = folderWith({
  'package.json': '{ "type": "module", "private": true }',
  'counter.cxl': 'import synch;\ndef f(): call lock(&(l)); call unlock(&(l)); ;\nl = Lock(); spawn f(); spawn f();\n',
  'use.ts': `import { check, compare, compile, type Verdict } from 'cxl-interlock';
const verdict: Verdict = (await check({ file: 'counter.cxl', workers: 2, eagerWorkers: true })).verdict;
// @ts-expect-error: the types must be real ones, and not any.
const wrong: string = (await compile({ file: 'counter.cxl' })).instructions.length;
console.log([verdict, typeof wrong, (await compare({ locks: ['ticket'], threads: [2] })).rows[0].starvationFree].join(' '));
`,
});
const run = (command) => execSync(command, { cwd, encoding: 'utf8', stdio: 'pipe' });
/** Where npm puts a package's commands. */
const installed = (command) => join('node_modules', '.bin', command);

test.before(() => {
  execSync(`npm pack --ignore-scripts --pack-destination "${cwd}"`, { cwd: ROOT, stdio: 'pipe' });
  run(`npm install --prefer-offline --no-audit --no-fund ./${readdirSync(cwd).find((file) => file.endsWith('.tgz'))}`);
});

test('both commands check a program that imports synch', () => {
  for (const command of ['interlock', 'cxl'])
    assert.match(run(`${installed(command)} counter.cxl -w 2`), /no issues found/);
});

test('the package has no bytecode, which would crash another Node', () => {
  execFileSync(process.execPath, [COMMAND, '--version']);
  const [{ files }] = JSON.parse(execSync('npm pack --dry-run --json --ignore-scripts', { cwd: ROOT, stdio: 'pipe' }));
  const isBytecode = (name) => name.includes('.bytecode-');
  assert.ok(readdirSync(join(ROOT, 'dist')).some(isBytecode));
  assert.equal(files.map(({ path }) => path).filter(isBytecode), []);
});

test('the examples are there to be listed, checked and copied', () => {
  const command = installed('interlock');
  assert.match(
    run(`${command} examples`),
    /^harmony\/lost_update\.hny +Two threads[\s\S]*^gallery\/mcs\.hny +The queue lock/m,
  );
  assert.match(run(`${command} examples/cxl/peterson.cxl`), 'no issues found');
  run(`${command} examples gallery/ticket --copy mine`);
  assert.match(readFileSync(join(cwd, 'mine', 'ticket.hny'), 'utf8'), 'def acquire');
});

test('compare finds the gallery, and writes its page', () => {
  assert.match(
    run(`${installed('interlock')} compare spinlock ticket --threads 2 --html page.html`),
    /ticket +2 .* ok +yes/,
  );
  assert.match(readFileSync(join(cwd, 'page.html'), 'utf8'), 'Locks compared');
});

test('the playground is in the package', () => {
  run(`${installed('interlock')} playground --copy site`);
  assert.equal(readdirSync(join(cwd, 'site')), readdirSync(join(ROOT, 'dist', 'playground')));
});

test('the package and its pages have the licences of what is bundled in them', () => {
  run(`${installed('interlock')} simulate ticket --cores 2 --html charts.html`);
  const shipped = (file) => readFileSync(join(cwd, 'node_modules', 'cxl-interlock', 'dist', file), 'utf8');
  const [notices, page] = [shipped('THIRD-PARTY-NOTICES.txt'), readFileSync(join(cwd, 'charts.html'), 'utf8')];
  for (const [bundle, names] of [
    [shipped('command.js'), ['commander', 'fastest-levenshtein']],
    [page, ['@observablehq/plot', 'd3-array', 'd3-scale', 'internmap']],
  ]) {
    for (const name of names) {
      const folder = join(ROOT, 'node_modules', name);
      const file = readdirSync(folder).find((one) => one.startsWith('LICENSE'));
      const licence = readFileSync(join(folder, file), 'utf8').trim();
      for (const text of [bundle, notices]) assert.ok(text.includes(`== ${name} `) && text.includes(licence), name);
    }
  }
  assert.not.ok(notices.includes('== uvu '));
});

test('the library imports with its types, and starts its workers', () => {
  const tsc = join(ROOT, 'node_modules', 'typescript', 'bin', 'tsc');
  const flags = ['--strict', '--skipDefaultLibCheck', '--module', 'nodenext', '--target', 'es2022'];
  execFileSync(process.execPath, [tsc, ...flags, 'use.ts'], { cwd, encoding: 'utf8' });
  assert.is(execFileSync(process.execPath, ['use.js'], { cwd, encoding: 'utf8' }), 'ok number true\n');
});

test.run();
