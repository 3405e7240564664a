// The launcher gives V8 only whole bytecode that this very Node made of this very script.

import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { COMMAND, ENVIRONMENT, folderWith } from '../support/run.js';

const NOBODY = 65534;

/** Reports what the launcher hands to V8, and can pose as another Node. */
const OBSERVER = `
  const vm = require('node:vm');
  vm.Script = class extends vm.Script {
    constructor(source, options) {
      super(source, options);
      console.log(options.cachedData && !this.cachedDataRejected ? 'bytecode' : 'source');
    }
  };
  for (const [name, value] of Object.entries(JSON.parse(process.env.POSE))) Object.defineProperty(process, name, { value });`;

const scriptSaying = (word) => `(() => console.log('${word}'))`;

function installation() {
  const folder = folderWith({ 'dist/command.js': scriptSaying('one'), 'observer.cjs': OBSERVER });
  const dist = join(folder, 'dist');
  cpSync(COMMAND, join(dist, 'interlock.cjs'));
  const launch = ({ pose = {}, env, ...user } = {}) =>
    spawnSync(process.execPath, ['-r', './observer.cjs', 'dist/interlock.cjs'], {
      cwd: folder,
      env: { ...ENVIRONMENT, POSE: JSON.stringify(pose), ...env },
      encoding: 'utf8',
      ...user,
    });
  const run = (options) => launch(options).stdout.trim().replace('\n', ' ');
  const cache = () =>
    join(
      dist,
      readdirSync(dist).find((name) => name.startsWith('.bytecode')),
    );
  return { folder, dist, launch, run, cache };
}

test('a second run starts from bytecode, unless it is on another Node or architecture', () => {
  const { run, folder } = installation();
  assert.equal([run(), run()], ['source one', 'bytecode one']);
  for (const pose of [{ version: 'v20.0.0' }, { arch: 'other' }, { execPath: join(folder, 'observer.cjs') }])
    assert.equal([run({ pose }), run({ pose })], ['source one', 'bytecode one'], JSON.stringify(pose));
});

test('bytecode is not taken for that of another script of the same length', () => {
  const { run, dist } = installation();
  run();
  writeFileSync(join(dist, 'command.js'), scriptSaying('two'));
  assert.equal([run(), run()], ['source two', 'bytecode two']);
});

test('a damaged cache is replaced', () => {
  const { run, cache } = installation();
  run();
  const flipping = (share) => (bytes) =>
    bytes.map((byte, i) => (i === Math.floor(bytes.length * share) ? ~byte : byte));
  for (const damage of [flipping(0), flipping(0.4), flipping(0.9), (bytes) => bytes.subarray(0, -8), () => '']) {
    writeFileSync(cache(), damage(readFileSync(cache())));
    assert.equal([run(), run()], ['source one', 'bytecode one']);
  }
});

test('a missing script is an error with a message', () => {
  const { launch, dist } = installation();
  rmSync(join(dist, 'command.js'));
  const { status, stderr } = launch();
  assert.is(status, 2);
  assert.match(stderr, /^error: Interlock cannot start: .*\nInstall or build it again\.\n$/);
});

if (process.platform !== 'win32')
  test("an installation that cannot be written uses the user's folder of caches, or none", () => {
    const { run, folder, dist } = installation();
    const user = process.getuid() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
    const twice = (caches) => [0, 1].map(() => run({ ...user, env: { XDG_CACHE_HOME: caches } }));
    chmodSync(dirname(folder), 0o711);
    chmodSync(folder, 0o777);
    chmodSync(dist, 0o555);
    try {
      assert.equal(twice(join(dist, 'caches')), ['source one', 'source one']);
      assert.equal(twice(join(folder, 'caches')), ['source one', 'bytecode one']);
    } finally {
      chmodSync(dist, 0o755);
    }
  });

test.run();
