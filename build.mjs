// Installs and builds whatever is missing or out of date. It imports only what Node has, because on a
// fresh clone nothing else is there yet.
//
//   --installed   npm has just installed the dependencies
//   --start ARGS  then run the command

import { spawn, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  appendFileSync,
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { constants } from 'node:os';
import { dirname, join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = dirname(fileURLToPath(import.meta.url));
const at = (...parts) => join(root, ...parts);
const [mode, ...args] = process.argv.slice(2);
const FIRST_COMMAND = ['compare', 'spinlock', 'ticket', '--threads', '2..6'];
const INSTALL_STAMP = at('node_modules', '.interlock-install');
const CORE = join('dist', 'core.wasm');
const BANK = join('dist', 'bank.wasm');
const EMBEDDED = join('dist', 'src', 'platform', 'browser', 'embedded.js');
const SITE = join('dist', 'playground');
const NOTICES = 'THIRD-PARTY-NOTICES.txt';

const manifestOf = (folder) => JSON.parse(readFileSync(at(folder, 'package.json'), 'utf8'));
const textOf = (path) => (existsSync(path) ? readFileSync(path, 'utf8') : undefined);
const hashOf = (path) =>
  createHash('sha256')
    .update(readFileSync(at(path)))
    .digest('hex');

/** The files at or under a path, less the hidden ones: stamps, and what editors leave. */
function filesAt(path) {
  const stats = statSync(at(path), { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return stats ? [path] : [];
  const names = readdirSync(at(path)).filter((name) => !name.startsWith('.'));
  return names.sort().flatMap((name) => filesAt(join(path, name)));
}

function digest(files) {
  const hash = createHash('sha256');
  for (const file of files) hash.update(`${file}\0${statSync(at(file)).size}\0`).update(readFileSync(at(file)));
  return hash.digest('hex');
}

// A stage's stamp covers what went in and what came out, so no failed, interrupted or damaged build matches one.
const stampPath = ({ name }) => at('dist', `.${name}-stamp`);
const inputsOf = ({ inputs }) => digest(['package-lock.json', ...inputs].flatMap(filesAt));
const stampOf = (stage, inputs = inputsOf(stage)) => `${inputs} ${digest(stage.outputs())}`;
const isStale = (stage) => textOf(stampPath(stage)) !== stampOf(stage);

async function runStage(stage) {
  const inputs = inputsOf(stage);
  rmSync(stampPath(stage), { force: true });
  if (!stage.isQuick) console.error(`Building the ${stage.name} ...`);
  await stage.make();
  // After an edit in the meantime, there is no telling which text was built.
  if (inputs === inputsOf(stage)) writeFileSync(stampPath(stage), stampOf(stage, inputs));
}

/** As `Promise.all`, but leaves no tool writing behind a failure. */
async function allOf(tasks, stop) {
  try {
    return await Promise.all(tasks);
  } catch (error) {
    stop?.();
    await Promise.allSettled(tasks);
    throw error;
  }
}

function fail(message) {
  console.error(message);
  process.exit(1);
}

/** A tool's output goes to standard error, which keeps standard output for results. */
function startTool(script, ...toolArgs) {
  const tool = spawn(process.execPath, [at('node_modules', script), ...toolArgs], { cwd: root, stdio: [0, 2, 2] });
  const done = new Promise((resolve, reject) => {
    tool.on('exit', (status) => (status === 0 ? resolve() : reject(new Error(`${script} failed`))));
  });
  return { done, stop: () => tool.kill() };
}

const areInstalled = (packages) =>
  Object.keys(packages).every((name) => existsSync(at('node_modules', name, 'package.json')));

function install(packages) {
  const lock = hashOf('package-lock.json');
  if (textOf(INSTALL_STAMP) === lock && areInstalled(packages)) return;
  if (mode !== '--installed') {
    console.error('Installing dependencies ...');
    const command = 'npm ci --include=dev --ignore-scripts --no-audit --no-fund';
    if (spawnSync(command, { cwd: root, shell: true, stdio: [0, 2, 2] }).status !== 0) process.exit(1);
  }
  mkdirSync(dirname(INSTALL_STAMP), { recursive: true });
  writeFileSync(INSTALL_STAMP, lock);
}

/** An install without the build's tools is the user's choice, but a package or a global command needs a build. */
function skipBuild() {
  const { npm_command: command, npm_config_global: isGlobal } = process.env;
  if (['pack', 'publish', 'link'].includes(command) || isGlobal === 'true')
    fail("Interlock is not built, and the tools for that are not installed. Run 'npm run build' first.");
  console.error("Not building, because the tools for that are not installed. 'npm start' installs them and builds.");
  process.exit(0);
}

const foldersOf = (paths) => new Set(paths.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));

/** The folders of the packages that have code in one of esbuild's outputs. */
function packagesIn({ inputs }, metafile) {
  const seen = foldersOf(Object.keys(metafile.inputs));
  const packages = foldersOf(Object.keys(inputs).filter((path) => inputs[path].bytesInOutput > 0));
  // A package that is published as a bundle has dependencies within it, which esbuild never sees.
  for (const folder of packages) {
    for (const name of Object.keys(manifestOf(folder).dependencies ?? {})) {
      const nested = `${folder}/node_modules/${name}`;
      const found = existsSync(at(nested)) ? nested : folder.replace(/(?<=node_modules\/).*/, name);
      if (!seen.has(found)) packages.add(found);
    }
  }
  return [...packages];
}

function noticeOf(folder) {
  const { name, version } = manifestOf(folder);
  const files = readdirSync(at(folder)).filter((file) => /^(?:licen[cs]e|copying|notice)/i.test(file));
  if (files.length === 0) throw new Error(`${name} is bundled, and has no licence file`);
  return [`== ${name} ${version} ==`, ...files.sort().map((file) => textOf(at(folder, file)).trim())].join('\n\n');
}

const noticesOf = (folders) =>
  ['Interlock includes code of these packages, under these terms.', ...[...new Set(folders)].sort().map(noticeOf)].join(
    '\n\n',
  );

/** Each bundle ends with its own notices, so that they reach the pages too. Returns the packages in it. */
async function bundle(options) {
  const { build } = await import('esbuild');
  const { metafile } = await build({ absWorkingDir: root, bundle: true, metafile: true, ...options });
  return Object.entries(metafile.outputs).flatMap(([file, output]) => {
    const packages = packagesIn(output, metafile);
    // Nothing in a notice may end the comment, or the element that a page has it in.
    if (packages.length > 0)
      appendFileSync(at(file), `/*! ${noticesOf(packages).replace(/\*(?=\/)|<(?=[/!])/g, '$& ')}\n*/\n`);
    return packages;
  });
}

/** Commander loads this module, and Node's streams with it, for subcommands in other files. We have none. */
const lazyChildProcess = {
  name: 'lazy-child-process',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^node:child_process$/ }, ({ path, importer }) =>
      importer.includes(`${sep}commander${sep}`) ? { path, namespace: 'lazy' } : undefined,
    );
    onLoad({ filter: /./, namespace: 'lazy' }, ({ path }) => ({
      contents: `exports.spawn = (...args) => require('${path}').spawn(...args);`,
    }));
  },
};

/** A browser has no disk to read the core, the standard library and the examples from. */
function embedAssets() {
  const paths = [CORE, ...filesAt(join('dist', 'src', 'stdlib')), ...filesAt('examples')];
  const entries = paths.map((path) => [relative('dist', path).replaceAll(sep, '/'), readFileSync(at(path), 'base64')]);
  writeFileSync(at(EMBEDDED), `export const EMBEDDED = ${JSON.stringify(Object.fromEntries(entries))};\n`);
}

/** One script has the page, and as text its worker, with the core and the assets of the pages that results are. */
async function buildPlayground() {
  rmSync(at(SITE), { recursive: true, force: true });
  const { examples } = await import('./dist/src/checks/examples.js');
  const assets = readdirSync(at('dist', 'page')).map((name) => [name, textOf(at('dist', 'page', name))]);
  const worker = join(SITE, 'worker.js');
  const inWorker = await bundle({
    entryPoints: ['dist/src/playground/worker/worker.js'],
    outfile: worker,
    minify: true,
    define: { PAGE_ASSETS: JSON.stringify(Object.fromEntries(assets)) },
  });
  const inPage = await bundle({
    entryPoints: ['playground.ts', 'playground.css'].map((name) => `src/playground/page/${name}`),
    outdir: SITE,
    minify: true,
    define: { WORKER_SCRIPT: JSON.stringify(textOf(at(worker))), EXAMPLES: JSON.stringify(examples()) },
  });
  rmSync(at(worker));
  // A framed page is under the site's policy, which lets only our own scripts run. HTML turns line ends into line feeds.
  const hashes = assets
    .filter(([name]) => name.endsWith('.js'))
    .map(([, script]) => `'sha256-${createHash('sha256').update(script.replace(/\r\n?/g, '\n')).digest('base64')}'`);
  const index = textOf(at('src', 'playground', 'page', 'index.html'))
    .replace('PAGE_SCRIPT_HASHES', hashes.join(' '))
    .replaceAll('?BUILD', `?${digest(filesAt(SITE)).slice(0, 12)}`);
  writeFileSync(at(SITE, 'index.html'), index);
  const inAssets = assets.flatMap(([, text]) => [...text.matchAll(/^== (\S+) \S+ ==$/gm)].map(([, name]) => name));
  const folders = [...inAssets, 'assemblyscript'].map((name) => `node_modules/${name}`);
  writeFileSync(at(SITE, NOTICES), `${noticesOf([...inWorker, ...inPage, ...folders])}\n`);
}

async function buildHost() {
  for (const name of readdirSync(at('dist')))
    if (!name.startsWith('.') && ![CORE, BANK].includes(join('dist', name)))
      rmSync(at('dist', name), { recursive: true, force: true });
  // The command is one script because that starts fastest. The library is tsc's output.
  const forNode = { platform: 'node', target: 'node20', conditions: ['interlock-source'] };
  const tsc = startTool('typescript/bin/tsc', '--noCheck');
  const bundles = [
    bundle({ ...forNode, entryPoints: ['src/commands/launch.ts'], outfile: 'dist/interlock.cjs' }),
    bundle({ ...forNode, entryPoints: ['src/engine/search/worker.ts'], outfile: 'dist/worker.cjs' }),
    bundle({
      ...forNode,
      entryPoints: ['src/commands/sweeps/lane.ts'],
      outfile: 'dist/lane.cjs',
      external: ['piscina'],
      minify: true,
      define: { 'import.meta.url': 'moduleUrl' },
      banner: { js: "'use strict'; const moduleUrl = require('node:url').pathToFileURL(__filename).href;" },
    }),
    bundle({
      ...forNode,
      entryPoints: ['src/commands/main.ts'],
      outfile: 'dist/command.js',
      external: ['piscina', '@viz-js/viz'],
      supported: { 'dynamic-import': false },
      minify: true,
      plugins: [lazyChildProcess],
      define: { 'import.meta.url': 'moduleUrl' },
      banner: {
        js: "((require, file) => {'use strict'; const moduleUrl = require('node:url').pathToFileURL(file).href;",
      },
      footer: { js: '})' },
    }),
    bundle({
      entryPoints: ['trace.ts', 'charts.ts', 'frames.ts', 'page.css'].map((name) => `src/report/page/${name}`),
      outdir: 'dist/page',
      minify: true,
    }),
  ];
  const [, ...bundled] = await allOf([tsc.done, ...bundles], tsc.stop);
  // The core holds parts of AssemblyScript's standard library.
  writeFileSync(at('dist', NOTICES), `${noticesOf([...bundled.flat(), 'node_modules/assemblyscript'])}\n`);
  cpSync(at('src', 'stdlib'), at('dist', 'src', 'stdlib'), { recursive: true });
  chmodSync(at('dist', 'interlock.cjs'), 0o755);
}

const stale = [
  {
    name: 'core',
    inputs: ['asconfig.json', 'assembly', 'isa'],
    outputs: () => [CORE, BANK].flatMap(filesAt),
    async make() {
      await startTool('assemblyscript/bin/asc.js', 'assembly/index.ts', '--target', 'core').done;
      await startTool('assemblyscript/bin/asc.js', 'assembly/bank.ts', '--target', 'bank').done;
    },
  },
  {
    name: 'host',
    inputs: ['build.mjs', 'tsconfig.json', 'src', 'isa'],
    outputs: () => filesAt('dist').filter((file) => ![CORE, BANK, EMBEDDED].includes(file) && !file.startsWith(SITE)),
    make: buildHost,
  },
].filter(isStale);
const playground = {
  name: 'playground',
  isQuick: true,
  inputs: ['build.mjs', 'src', 'isa', 'examples', EMBEDDED],
  outputs: () => filesAt(SITE),
  make: buildPlayground,
};
/** These take what the other stages make. */
const lastStages = [
  {
    name: 'embedding',
    isQuick: true,
    inputs: ['build.mjs', CORE, join('src', 'stdlib'), 'examples'],
    outputs: () => filesAt(EMBEDDED),
    make: embedAssets,
  },
  playground,
];

const { dependencies, devDependencies } = manifestOf('.');
const onlyRuns = mode !== undefined && stale.length === 0 && !isStale(playground);
const needed = onlyRuns ? dependencies : { ...dependencies, ...devDependencies };
if (mode === '--installed' && !onlyRuns && !areInstalled(needed)) skipBuild();
install(needed);
mkdirSync(at('dist'), { recursive: true });
await allOf(stale.map(runStage)).catch((error) => fail(`The build failed: ${error.message.split('\n')[0]}`));
for (const stage of lastStages) if (isStale(stage)) await runStage(stage);

if (mode === '--start') {
  // The command answers Ctrl-C itself.
  process.on('SIGINT', () => {});
  const command = [at('dist', 'interlock.cjs'), ...(args.length > 0 ? args : FIRST_COMMAND)];
  const { status, signal } = spawnSync(process.execPath, command, { cwd: process.env.INIT_CWD, stdio: 'inherit' });
  // As a shell reports a signal. Status 1 would say that an issue was found.
  process.exitCode = status ?? (signal ? 128 + constants.signals[signal] : 2);
}
