// The build, in copies of this checkout: it never takes a broken `dist` for a good one.

import { spawn, spawnSync } from 'node:child_process';
import { appendFileSync, cpSync, existsSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { ENVIRONMENT, folderWith, ROOT } from './support/run.js';

const PARTS =
  '.npmrc asconfig.json assembly build.mjs dist examples isa package-lock.json package.json src tsconfig.json';
const START = 'npm start -- compare ticket --threads 2';
const START_WITHOUT_NPM = 'node build.mjs --start compare ticket --threads 2';
const RESULT = /ticket +2 .* ok +yes/;

function checkout({ isInstalled = true } = {}) {
  const cwd = folderWith();
  for (const part of PARTS.split(' ')) cpSync(join(ROOT, part), join(cwd, part), { recursive: true });
  if (isInstalled) symlinkSync(join(ROOT, 'node_modules'), join(cwd, 'node_modules'));
  return cwd;
}

const run = (command, cwd) => spawnSync(command, { cwd, env: ENVIRONMENT, shell: true, encoding: 'utf8' });

/** Starts a build, and kills it with its tools as soon as it says what it builds. */
async function interruptedBuild(cwd) {
  const build = spawn(process.execPath, ['build.mjs'], { cwd, env: ENVIRONMENT, detached: true });
  const closed = new Promise((resolve) => build.on('close', resolve));
  let said = '';
  build.stderr.once('data', (text) => {
    said = `${text}`;
    process.kill(-build.pid, 'SIGKILL');
  });
  await closed;
  return said;
}

test('a failed build is made good once the edit is undone', () => {
  const cwd = checkout();
  const file = join(cwd, 'src', 'commands', 'main.ts');
  const text = readFileSync(file, 'utf8');
  appendFileSync(file, 'const = ;\n');
  const failed = run(START_WITHOUT_NPM, cwd);
  assert.equal([failed.status, failed.stderr.includes('The build failed')], [1, true]);
  writeFileSync(file, text);
  assert.match(run(START_WITHOUT_NPM, cwd).stdout, RESULT);
});

test('only a whole build is left alone: not one that was interrupted or is damaged', async () => {
  const cwd = checkout();
  assert.is(await interruptedBuild(cwd), '');
  writeFileSync(join(cwd, 'src', 'new.ts'), '');
  await interruptedBuild(cwd);
  rmSync(join(cwd, 'src', 'new.ts'));
  assert.match(await interruptedBuild(cwd), 'Building the host');

  for (const [damage, stage] of [
    [(dist) => rmSync(join(dist, 'src', 'stdlib', 'gallery', 'mcs.hny')), 'host'],
    [(dist) => writeFileSync(join(dist, 'core.wasm'), ''), 'core'],
  ]) {
    const damaged = checkout();
    damage(join(damaged, 'dist'));
    assert.match(await interruptedBuild(damaged), `Building the ${stage}`);
  }
});

test('an install without the tools keeps a build that is there, and says so if none is', () => {
  const cwd = checkout({ isInstalled: false });
  assert.is(run('npm ci --omit=dev --prefer-offline --no-audit --no-fund', cwd).status, 0);
  assert.match(run(START, cwd).stdout, RESULT);
  assert.not.ok(existsSync(join(cwd, 'node_modules', 'esbuild')));

  rmSync(join(cwd, 'dist'), { recursive: true });
  const { status, stdout, stderr } = run('npm run prepare', cwd);
  assert.is(status, 0, stderr);
  assert.match(stdout + stderr, 'Not building');
  const packed = run('npm pack --dry-run', cwd);
  assert.is.not(packed.status, 0);
  assert.match(packed.stderr, 'is not built');
});

test.run();
