// `--cluster slurm` on a real Slurm, with two nodes of two processors and arrays of four tasks at most.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { COMMAND, folderWith, interlock, ROOT, skipFor } from '../support/run.js';
import { hasSlurm, startCluster, until } from './cluster.js';
import { BAD, ENDLESS, GOOD, jsonLines, savedIn, submissions } from './programs.js';

/** This means something to a shell, to sbatch's patterns and to its directives. */
const HOSTILE = `%j %a\\ $(touch owned) \`touch owned\`;'"\n#SBATCH --hold`;
const RESULTS = '.interlock-results';

let cluster;

function start(args, cwd) {
  const words = [...(typeof args === 'string' ? args.split(' ') : args), '--cluster', 'slurm'];
  const child = spawn(process.execPath, [COMMAND, ...words], { cwd, env: cluster.env });
  const run = { child, stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'])
    child[name].setEncoding('utf8').on('data', (text) => {
      run[name] += text;
    });
  run.ended = once(child, 'close').then(([status]) => ({ ...run, status }));
  return run;
}

const onCluster = (args, cwd) => start(args, cwd).ended;
const running = () => cluster.tasks().filter(({ state }) => state === 'RUNNING');
const submitted = ({ stderr }) => [...stderr.matchAll(/Submitted (\d+) task/g)].map(([, tasks]) => Number(tasks));
const untilQuiet = () => until('the queue is empty', () => cluster.tasks().length === 0);

/** Until two of four tasks have saved their results, and the other two stand on the node that is held. */
const untilHalfDone = (cwd) =>
  until('half is done', () => savedIn(join(cwd, RESULTS)).length === 2 && cluster.tasks().length === 2);

test.before(async () => {
  cluster = await startCluster();
});
test.before.each(untilQuiet);
test.after(() => cluster?.stop());

test('a comparison gives the local table, CSV, JSON and page, whatever its names', async () => {
  const lock = `${HOSTILE}.hny`;
  const text = `const NOTE = ""\n${readFileSync(join(ROOT, 'src', 'stdlib', 'gallery', 'spinlock.hny'), 'utf8')}`;
  const cwd = join(folderWith({ [`${HOSTILE}/${lock}`]: text }), HOSTILE);
  const args = ['compare', lock, 'ticket', '--threads', '2..4', '-c', 'NOTE="$(touch owned) %j `touch owned`"'];
  const remote = await onCluster([...args, '--json', '--results', HOSTILE], cwd);
  assert.equal([remote.status, submitted(remote)], [0, [4, 2]], remote.stderr);
  assert.equal(jsonLines(remote), jsonLines(interlock([...args, '--json'], { cwd })));

  const withoutTimes = (output) => output.replace(/ *\b\d+\.\d+\b|,0(?=,)/g, '');
  for (const flags of [['--html', '/dev/stdout'], ['--csv']]) {
    const again = await onCluster([...args, ...flags, '--results', HOSTILE], cwd);
    assert.is(withoutTimes(again.stdout), withoutTimes(interlock([...args, ...flags], { cwd }).stdout));
    assert.match(again.stderr, /^Reused 6 of 6/);
  }
  assert.not.match(readdirSync(join(cwd, '..'), { recursive: true }).join('|'), /\/owned(?:\||$)/);
  assert.equal(readdirSync(join(cwd, HOSTILE, '.jobs')), []);
});

test('a folder of 100 programs gives the local results', async () => {
  const cwd = folderWith({ ...submissions(99), [`class/${HOSTILE}.hny`]: BAD });
  const remote = await onCluster('class --json', cwd);
  const local = interlock('class --json', { cwd });
  assert.equal([remote.status, submitted(remote), jsonLines(remote).length], [local.status, [4, 4, 1], 100]);
  assert.equal(jsonLines(remote), jsonLines(local));
});

test('after a node is killed, running again does only the rows that were on it', async () => {
  const cwd = folderWith();
  const command = 'compare spinlock ticket --threads 2,3 --json';
  cluster.hold('n2');
  const first = start(command, cwd);
  await untilHalfDone(cwd);
  cluster.killNode('n2');
  const { status, stdout } = await first.ended;
  const { rows, method } = JSON.parse(stdout);
  const lost = rows.filter(({ verdict }) => verdict === 'incomplete');
  assert.equal([status, rows.length, lost.length], [3, 4, 2]);
  for (const { issue } of lost) assert.match(issue, /^Slurm task \d+_\d lost its node$/);
  assert.match(method[1], 'threads interchangeable');

  const second = await onCluster(command, cwd);
  assert.equal([second.status, submitted(second)], [0, [2]]);
  assert.equal(jsonLines(second), jsonLines(interlock(command, { cwd })));
  cluster.letGo('n2');
  await cluster.reviveNode('n2');
});

test('after the command is killed, running again takes up its tasks, but for one whose source has changed', async () => {
  const cwd = folderWith(Object.fromEntries([...'abcd'].map((name) => [`${name}.hny`, GOOD])));
  cluster.hold('n2');
  const first = start('. --json', cwd);
  await untilHalfDone(cwd);
  first.child.kill('SIGKILL');
  await first.ended;
  const [stale, kept] = cluster.tasks().map(({ id }) => `${'abcd'[id.at(-1)]}.hny`);
  writeFileSync(join(cwd, stale), BAD);

  const second = start('. --json', cwd);
  await until('it has submitted', () => submitted(second).length > 0);
  const local = interlock('. --json', { cwd });
  // This change comes while the task waits, and must not reach the result under the earlier text's key.
  writeFileSync(join(cwd, kept), BAD);
  cluster.letGo('n2');
  const { stderr, ...ended } = await second.ended;
  assert.match(stderr, /^Took up 1 task .*\nSubmitted 1 task .*\nReused 2 of 4 .*\n.*hny has changed/);
  assert.equal(jsonLines(ended), jsonLines(local));
  assert.is(savedIn(join(cwd, RESULTS)).length, 4);
  const third = interlock(`. --results ${RESULTS}`, { cwd });
  assert.match(third.stdout + third.stderr, /2 ok, 2 safety[\s\S]*Reused 3 of 4/);
});

test('a task that is pre-empted, cancelled or killed says so, and Ctrl-C cancels the rest', async () => {
  const cwd = folderWith(Object.fromEntries([...'abcde'].map((name) => [`${name}.hny`, GOOD])));
  for (const node of ['n1', 'n2']) cluster.hold(node);
  const run = start('. --csv', cwd);
  await until('four tasks run', () => running().length === 4 && submitted(run).length === 2);
  const [cancelled, killed] = running().filter(({ node }) => node === 'n1');
  const pending = cluster.tasks().find(({ state }) => state === 'PENDING');
  cluster.run('scontrol', 'hold', pending.id);
  cluster.run('sbatch', '-p', 'urgent', '-w', 'n2', '-c', '2', '-o', '/dev/null', '--wrap', 'true');
  cluster.run('scancel', cancelled.id);
  await until('the task has started', () => cluster.processesOf(killed.id).length > 0);
  for (const pid of cluster.processesOf(killed.id)) cluster.kill(pid);
  await until('four rows are out', () => run.stdout.includes('d.hny'));
  run.child.kill('SIGINT');
  const { status, stdout, stderr } = await run.ended;
  for (const node of ['n1', 'n2']) cluster.letGo(node);
  const reasons = [...stdout.matchAll(/incomplete,,,0,"?(?:Slurm task \S+ )?([\w -]+)/g)].map(([, reason]) => reason);
  assert.equal(reasons.sort(), ['failed', 'not checked', 'was cancelled', 'was pre-empted', 'was pre-empted'], stdout);
  assert.equal([status, savedIn(join(cwd, RESULTS))], [3, []]);
  assert.match(stderr, 'for the reason JobHeld');
  await untilQuiet();
});

test('a task stops by itself within its time and its memory, and gets the cores that were asked for', async () => {
  const cwd = folderWith({ 'endless.hny': ENDLESS });
  const late = start('endless.hny --json --partition brief --job-time 5 --job-cores 2 --job-memory 1900M', cwd);
  const full = start('endless.hny --json --job-memory 150M --job-time 1:00:00', cwd);
  await until('it has submitted', () => submitted(late).length > 0);
  const job = /job (\d+)/.exec(late.stderr)[1];
  assert.is(cluster.run('squeue', '-h', '-t', 'all', '-j', job, '-o', '%P %l %C %m'), 'brief 5:00 2 1900M\n');
  const results = (await Promise.all([late.ended, full.ended])).map(({ stdout }) => JSON.parse(stdout));
  assert.match(results[0].cutShort.message, 'its Slurm task ran out of time');
  assert.match(results[1].cutShort.message, 'the memory of its Slurm task');
  assert.ok(results[1].states > 0 && results[1].bytes < 50 * 2 ** 20);
  assert.equal(savedIn(join(cwd, RESULTS)), []);
});

test('a request that Slurm refuses is an error, and leaves no job', async () => {
  const cwd = folderWith({ 'a.hny': GOOD });
  const { status, stderr } = await onCluster('a.hny --partition nowhere', cwd);
  assert.equal([status, readdirSync(join(cwd, RESULTS, '.jobs'))], [2, []]);
  assert.match(stderr, /sbatch failed: invalid partition/);
});

if (hasSlurm) test.run();
else {
  skipFor('Slurm', 'running sweeps on a cluster');
  console.log('Total: 0');
}
