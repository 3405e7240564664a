// Address space, memory and processors, under the limits that real systems set.

import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmdirSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { cpuQuota } from '../../dist/src/platform/node/processors.js';
import { COMMAND, ENVIRONMENT, folderWith, ROOT, skipFor } from '../support/run.js';

const MIB = 2 ** 20;
const FLAG = '--disable-wasm-trap-handler';
const built = (path) => JSON.stringify(pathToFileURL(join(ROOT, 'dist', 'src', path)).href);
const WIDE = 'x = choose { 1 .. 300 }\ny = choose { 1 .. 300 }\n';

const cwd = folderWith({
  'small.hny': 'x = 1',
  'wide.hny': WIDE,
  'wrong.hny': 'assert False',
  'workers.mjs': `import { checkRun } from ${built('checks/check.js')};
    import { withRun } from ${built('checks/run.js')};
    const workers = Number(process.argv[2]) || undefined;
    let threads = 1;
    process.on('worker', () => threads++);
    await withRun({ file: 'wide.hny', workers, eagerWorkers: true }, async (run) => {
      const [{ verdict }] = await checkRun(run, {});
      console.log(JSON.stringify({ verdict, workers: threads }));
    }).catch(({ diagnostics }) => console.log(JSON.stringify(diagnostics[0])));`,
  'calls.mjs': `import { setTimeout as sleep } from 'node:timers/promises';
    import { check } from ${built('index.js')};
    const [calls, workers, sets] = process.argv.slice(2).map(Number);
    const source = \`for i in { 1 .. \${sets} }: x = len { i .. i + 250000 }\`;
    const sizes = [process.memoryUsage.rss()];
    let bytes;
    for (let call = 0; call < calls; call++) {
      ({ bytes } = await check({ file: 'a.hny', source, workers, eagerWorkers: true }));
      sizes.push(process.memoryUsage.rss());
    }
    const isKept = () => process.memoryUsage.rss() > sizes[0] + bytes / 2;
    for (let waits = 0; calls === 1 && isKept() && waits < 50; waits++) await sleep(100);
    console.log(JSON.stringify({ bytes, sizes, isKept: isKept() }));`,
});

const options = { cwd, env: ENVIRONMENT, encoding: 'utf8' };
/** Runs Node after a line of shell. */
const nodeAfter = (line, ...args) =>
  spawnSync('sh', ['-c', `${line} && exec "$@"`, 'sh', process.execPath, ...args], options);
const calls = (...args) => JSON.parse(spawnSync(process.execPath, ['calls.mjs', ...args], options).stdout);

for (const workers of [1, 2]) {
  test(`calls in a row reuse their memory, on ${workers} workers`, () => {
    const { bytes, sizes } = calls(4, workers, 80);
    assert.ok(bytes > 64 * MIB);
    assert.ok(sizes.at(-1) - sizes[1] < bytes, `${sizes}`);
  });
}

test('the memory of a large search is given back', () => {
  const { bytes, sizes, isKept } = calls(1, 2, 150);
  assert.ok(sizes[1] > sizes[0] + bytes / 2);
  assert.not.ok(isKept);
});

if (process.platform === 'linux' && process.allowedNodeEnvironmentFlags.has(FLAG)) {
  const LIMIT = 'ulimit -v 4000000';

  test('the command works under ulimit -v, with its exit status and its descriptors', () => {
    assert.match(nodeAfter(LIMIT, COMMAND, 'small.hny').stdout, 'no issues found');
    assert.is(nodeAfter(`${LIMIT} && exec 7> page.html`, COMMAND, 'wrong.hny', '--html', '/dev/fd/7').status, 1);
    assert.match(readFileSync(join(cwd, 'page.html'), 'utf8'), '<html');
  });

  test('and where the guard regions would fit, but leave no room for a worker', () => {
    const { status, stdout } = nodeAfter('ulimit -v 11400000', COMMAND, 'wide.hny', '-w', '4', '--json');
    assert.equal([status, JSON.parse(stdout).states], [0, 90_302]);
  });

  test('as many workers start as fit', () => {
    const { verdict, workers } = JSON.parse(nodeAfter(LIMIT, FLAG, 'workers.mjs', '64').stdout);
    assert.is(verdict, 'ok');
    assert.ok(workers > 1 && workers < 64);
  });

  test('the library says which flag it needs', () => {
    const { verdict, code, hint } = JSON.parse(nodeAfter(LIMIT, 'workers.mjs').stdout);
    // A later V8 may need no flag.
    assert.ok(verdict === 'ok' || (code === 'limit' && hint.includes(FLAG)));
  });
} else {
  skipFor('Linux and Node 20.15', 'ulimit -v');
}

/** The quota of a process whose /proc and /sys are these files. A mount is [its root, its folder, the rest]. */
function quotaWith(cgroup, mounts, files) {
  const folder = folderWith({ cgroup, ...files });
  const line = ([root, point, rest]) =>
    `30 22 0:28 ${root} ${join(folder, point).replaceAll(' ', '\\040')} rw shared:9 - ${rest}\n`;
  writeFileSync(join(folder, 'mountinfo'), mounts.map(line).join(''));
  return cpuQuota(folder);
}

if (process.platform !== 'win32') {
  test('the quota in version 2 is the tightest on the way up', () => {
    const mounts = [['/', 'c groups', 'cgroup2 cgroup2 rw']];
    const files = {
      'c groups/cpu.max': '800000 100000\n',
      'c groups/pod/cpu.max': '250000 100000\n',
      'c groups/pod/a:b/cpu.max': 'max 100000\n',
      'c groups/other/cpu.max': '100000 100000\n',
    };
    assert.is(quotaWith('0::/pod/a:b\n', mounts, files), 2.5);
    assert.is(quotaWith('0::/\n', mounts, files), 8);
    assert.is(quotaWith('0::/\n', mounts, { 'c groups/cpu.max': 'max 100000\n' }), Number.POSITIVE_INFINITY);
  });

  test('in version 1 too, where a container sees only its own part of the tree', () => {
    const mounts = [
      ['/', 'cpuset', 'cgroup cgroup rw,cpuset'],
      ['/docker/1', 'cpu', 'cgroup cgroup rw,cpu,cpuacct'],
    ];
    const group = (path, quota) => ({
      [`${path}/cpu.cfs_quota_us`]: `${quota}\n`,
      [`${path}/cpu.cfs_period_us`]: '50000\n',
    });
    const files = { ...group('cpu', 150_000), ...group('cpu/free', -1), ...group('cpu/tight', 25_000) };
    const member = (path) => `5:cpuset:/tight\n4:cpu,cpuacct:${path}\n0::/\n`;
    assert.is(quotaWith(member('/docker/1/free'), mounts, files), 3);
    assert.is(quotaWith(member('/docker/1/tight'), mounts, files), 0.5);
    assert.is(quotaWith(member('/elsewhere'), mounts, files), Number.POSITIVE_INFINITY);
    assert.is(cpuQuota(folderWith()), Number.POSITIVE_INFINITY);
  });
}

/** A new group of one processor below this process's own, where the system lets the tests make one. */
function makeGroup() {
  const own = existsSync('/proc/self/cgroup') ? readFileSync('/proc/self/cgroup', 'utf8') : '';
  const old = /^\d+:cpu(?:,cpuacct)?:(.*)/m.exec(own)?.[1];
  const parent = old ? join('/sys/fs/cgroup/cpu', old) : join('/sys/fs/cgroup', /^0::(.*)/m.exec(own)?.[1] ?? '');
  const group = join(parent, `interlock-test-${process.pid}`);
  try {
    mkdirSync(group);
    writeFileSync(join(group, old ? 'cpu.cfs_quota_us' : 'cpu.max'), '100000', { flag: 'r+' });
    return group;
  } catch {
    if (existsSync(group)) rmdirSync(group);
    return undefined;
  }
}

const group = availableParallelism() > 1 && cpuQuota() > 1 && makeGroup();
if (group) {
  const inner = join(group, 'inner');
  mkdirSync(inner);
  process.on('exit', () => {
    for (const folder of [inner, group]) rmdirSync(folder);
  });

  test('in a real group, the default number of workers is the quota of the group above', () => {
    const workersAfter = (...args) => JSON.parse(nodeAfter(...args).stdout).workers;
    const enter = `echo $$ > '${inner}/cgroup.procs'`;
    assert.ok(workersAfter('true', 'workers.mjs') > 1);
    assert.is(workersAfter(enter, 'workers.mjs'), 1);
    assert.is(workersAfter(enter, 'workers.mjs', '2'), 2);
  });
} else {
  console.log('\nNo control group can be made here, so quotas are tested on files of their layout only.');
}

test.run();
