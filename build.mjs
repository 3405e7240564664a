// Installs and builds whatever is missing or out of date. It imports only what Node has, because on a
// fresh clone nothing else is there yet.
//
//   --installed   npm has just installed the dependencies
//   --start ARGS  then run the command

import { spawn, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';

const root = dirname(fileURLToPath(import.meta.url));
const at = (...parts) => join(root, ...parts);
const [mode, ...args] = process.argv.slice(2);
const FIRST_COMMAND = ['compare', 'spinlock', 'ticket', '--threads', '2..6'];

function digest(...paths) {
  const hash = createHash('sha256');
  for (const path of paths) {
    const files = path.includes('.') ? [''] : readdirSync(at(path), { recursive: true }).filter((f) => f.includes('.'));
    for (const file of files.sort()) hash.update(file).update(readFileSync(at(path, file)));
  }
  return hash.digest('hex');
}

/** Runs `make` unless its inputs are as they were the last time and its output exists. */
async function stage(name, inputs, output, make) {
  const stamp = at('node_modules', `.interlock-${name}`);
  const current = digest(...inputs);
  if (existsSync(output) && existsSync(stamp) && readFileSync(stamp, 'utf8') === current) return;
  await make();
  mkdirSync(dirname(stamp), { recursive: true });
  writeFileSync(stamp, current);
}

/** A tool's output goes to standard error, which keeps standard output for results. */
function runTool(script, ...toolArgs) {
  return new Promise((resolve) => {
    const tool = spawn(process.execPath, [at('node_modules', script), ...toolArgs], { cwd: root, stdio: [0, 2, 2] });
    tool.on('exit', (status) => (status === 0 ? resolve() : process.exit(1)));
  });
}

function install() {
  if (mode === '--installed') return;
  console.error('Installing dependencies ...');
  const command = 'npm ci --include=dev --ignore-scripts --no-audit --no-fund';
  if (spawnSync(command, { cwd: root, shell: true, stdio: [0, 2, 2] }).status !== 0) process.exit(1);
}

function buildCore() {
  console.error('Building the core ...');
  return runTool('assemblyscript/bin/asc.js');
}

/** Compiles every function now, so that a run compiles none. */
function cacheBytecode() {
  setFlagsFromString('--no-lazy');
  const script = new Script(readFileSync(at('dist', 'command.js'), 'utf8'));
  setFlagsFromString('--lazy');
  writeFileSync(at('dist', 'command.cache'), script.createCachedData());
}

async function buildHost() {
  console.error('Building the host ...');
  rmSync(at('dist', 'src'), { recursive: true, force: true });
  const { build } = await import('esbuild');
  // The command is one script because that starts fastest. The library is tsc's output.
  const forNode = { absWorkingDir: root, bundle: true, platform: 'node', target: 'node20' };
  await Promise.all([
    runTool('typescript/bin/tsc', '--noCheck'),
    build({ ...forNode, entryPoints: ['src/commands/launch.ts'], outfile: 'dist/interlock.cjs' }),
    build({ ...forNode, entryPoints: ['src/engine/worker.ts'], outfile: 'dist/worker.cjs' }),
    build({
      ...forNode,
      entryPoints: ['src/commands/main.ts'],
      outfile: 'dist/command.js',
      external: ['piscina', '@viz-js/viz'],
      supported: { 'dynamic-import': false },
      minifyWhitespace: true,
      define: { 'import.meta.url': 'moduleUrl' },
      banner: {
        js: "((require, file) => {'use strict'; const moduleUrl = require('node:url').pathToFileURL(file).href;",
      },
      footer: { js: '})' },
    }).then(cacheBytecode),
    build({
      absWorkingDir: root,
      entryPoints: ['src/page/trace.ts', 'src/page/charts.ts', 'src/page/page.css'],
      outdir: 'dist/page',
      bundle: true,
      minify: true,
    }),
  ]);
  cpSync(at('src'), at('dist', 'src'), { recursive: true, filter: (path) => !/\.(ts|css|json)$/.test(path) });
  chmodSync(at('dist', 'interlock.cjs'), 0o755);
}

await stage('install', ['package-lock.json'], at('node_modules', 'assemblyscript'), install);
await Promise.all([
  stage('core', ['asconfig.json', 'assembly', 'isa'], at('dist', 'core.wasm'), buildCore),
  stage('host', ['build.mjs', 'tsconfig.json', 'src', 'isa'], at('dist', 'interlock.cjs'), buildHost),
]);

if (mode === '--start') {
  // The command answers Ctrl-C itself.
  process.on('SIGINT', () => {});
  const command = [at('dist', 'interlock.cjs'), ...(args.length > 0 ? args : FIRST_COMMAND)];
  const { status } = spawnSync(process.execPath, command, { cwd: process.env.INIT_CWD, stdio: 'inherit' });
  process.exitCode = status ?? 1;
}
