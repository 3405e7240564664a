// A search beyond the core's own memory, with banks so tiny that a few states do what billions would.

import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { ListName } from '../../dist/isa/protocol.js';
import { checkRun } from '../../dist/src/checks/check.js';
import { withRun } from '../../dist/src/checks/run.js';
import { USUAL_PLAN } from '../../dist/src/engine/core/banks.js';
import { SymmetryBroken } from '../../dist/src/engine/symmetry/lessons.js';
import { check } from '../../dist/src/index.js';
import { spareInGroups } from '../../dist/src/platform/node/free-memory.js';
import { platform } from '../../dist/src/platform/node/node.js';
import { KINDS } from '../oracle/agreement.js';
import { checkInBanks, compareInBanks, TINY_PLAN } from '../oracle/banks.js';
import { expectVerdict, folderWith, harmony, ROOT, SEED } from '../support/run.js';

const SPINLOCK = { file: `${ROOT}test/bench/models/spinlock.cxl`, constants: { N: 5 }, symmetry: false, workers: 1 };
const SPINLOCK_STATES = 7 ** 2 * 4 ** 4 + 1;
const SHARED = { workers: 3, eagerWorkers: true };

/** The result, and the bytes that lay in the banks. */
const checkFar = (options) =>
  withRun({ memoryPlan: TINY_PLAN, ...options }, async (run) => {
    const [result] = await checkRun(run, options);
    return { ...result, farBytes: run.machine.core.wasm.bytesInBanks() };
  });

test('generated programs get the answers of the naive oracle', async () => {
  const reached = await checkInBanks({ count: 40, seed: SEED, kinds: [KINDS.check], workersEvery: 20, maxStates: 600 });
  for (const answer of ['check ok', 'check safety', 'check non-terminating', 'check liveness'])
    assert.ok(reached[answer], answer);
});

test('programs with symmetry or reordering get the answers that they get in one memory', async () => {
  const { symmetry, reordering } = await compareInBanks({ count: 10, seed: SEED, workersEvery: 10 });
  assert.ok(symmetry > 0 && reordering > 0);
});

test('no state is lost or stored twice as the table moves and grows', async () => {
  for (const crew of [{}, SHARED]) {
    const { verdict, states, farBytes } = await checkFar({ ...SPINLOCK, ...crew });
    assert.equal([verdict, states], ['ok', SPINLOCK_STATES]);
    assert.ok(farBytes > 16 * states);
  }
});

test('no state is lost in a backlog that outlasts many chunks, overfills the table, or fills its own room', async () => {
  const larger = { ...SPINLOCK, constants: { N: 7 } };
  for (const backlogShare of [1 / 4, 1000]) {
    const memoryPlan = {
      ...TINY_PLAN,
      bankBits: 22,
      farBytes: 2 ** 25,
      shardBytes: 2 ** 18,
      pieceBits: 4,
      backlogShare,
    };
    for (const crew of [{}, SHARED]) {
      const { verdict, states } = await checkFar({ ...larger, ...crew, memoryPlan });
      assert.equal([verdict, states], ['ok', 9 ** 2 * 4 ** 6 + 1]);
    }
  }
});

test('a backlog leaves the log in the order that it has in one memory', async () => {
  const logUnder = (memoryPlan) =>
    withRun({ ...SPINLOCK, memoryPlan }, async (run) => {
      await checkRun(run, {});
      const { wasm } = run.machine.core;
      return Array.from({ length: run.search.states }, (_, i) => wasm.listItem(ListName.States, i));
    });
  const memoryPlan = { ...TINY_PLAN, bankBits: 22, farBytes: 2 ** 25, shardBytes: 2 ** 21, pieceBits: 9 };
  assert.equal(await logUnder({ ...memoryPlan, backlogShare: 1000 }), await logUnder(USUAL_PLAN));
});

test('a failure and a lasso get the traces that they get in one memory', async () => {
  const cssynch = { file: `${ROOT}examples/harmony/cssynch.hny`, reduce: false, constants: { NTHREADS: 3 } };
  for (const [options, verdict] of [
    [{ ...cssynch, modules: { synch: 'ticket_wrap' } }, 'safety'],
    [{ ...cssynch, modules: { synch: 'ttas' }, starvation: 'acquire' }, 'liveness'],
  ]) {
    const [near, far] = [await check(options), await checkFar({ ...options, ...SHARED })];
    assert.equal([far.verdict, far.states, far.trace], [verdict, near.states, near.trace]);
    assert.ok(far.farBytes > 0);
  }
});

test('the state graph goes to the banks even if the table has stayed near', async () => {
  const options = {
    file: `${ROOT}examples/harmony/cssynch.hny`,
    modules: { synch: 'mcs' },
    starvation: 'acquire',
    ...SHARED,
  };
  const memoryPlan = { ...TINY_PLAN, nearStates: Infinity };
  const { verdict, properties, farBytes } = await checkFar({ ...options, memoryPlan, symmetry: false });
  assert.equal([verdict, properties[0].status, farBytes > 0], ['ok', 'holds', true]);
});

test('a vector is cleared in every bank that it lies in', () => {
  const options = {
    file: `${ROOT}examples/harmony/cssynch.hny`,
    modules: { synch: 'ticket' },
    constants: { NTHREADS: 3 },
    starvation: 'acquire',
    reduce: false,
    symmetry: false,
    workers: 1,
    memoryPlan: { ...TINY_PLAN, bankBits: 11, nearStates: Infinity },
  };
  return withRun(options, async (run) => {
    const [{ verdict, states }] = await checkRun(run, options);
    const { wasm, allowance } = run.machine.core;
    const contents = () => allowance.banks.memories.map(({ buffer }) => new Uint8Array(buffer, 0, 2 ** 11).join());
    const before = contents();
    // This clears the last claim's marks, a byte for each state.
    wasm.beginClaim(0);
    const changed = contents().filter((bytes, bank) => bytes !== before[bank]);
    assert.is(verdict, 'ok');
    assert.ok(states > 2 ** 11 && changed.length >= 2);
  });
});

test('indexes pass 2^32 unharmed', async () => {
  const memoryPlan = { ...TINY_PLAN, firstIndex: 2 ** 32 - 1000 };
  assert.is((await expectVerdict(checkFar({ ...SPINLOCK, ...SHARED, memoryPlan }), 'ok')).states, SPINLOCK_STATES);
  assert.is((await expectVerdict(checkFar({ ...SPINLOCK, memoryPlan, maxStates: 5000 }), 'incomplete')).states, 5000);
  const source =
    'sequential x\nx = 0\ndef f():\n    for i in { 1 .. 9 }: x += 1\nspawn f(); spawn f()\nfinally x != 18';
  const [near, far] = [await harmony(source), await harmony(source, { memoryPlan })];
  assert.ok(near.states > 1000);
  assert.equal([far.verdict, far.trace], ['safety', near.trace]);
});

test('full banks end the search, and never with "no issues"', async () => {
  for (const crew of [{}, SHARED]) {
    const { cutShort } = await expectVerdict(checkFar({ ...SPINLOCK, ...crew, constants: { N: 8 } }), 'incomplete');
    assert.is(cutShort.reason, 'memory');
  }
});

async function withPlatform(changes, work) {
  const real = { ...platform };
  Object.assign(platform, changes);
  try {
    return await work();
  } finally {
    Object.assign(platform, real);
  }
}

test('a search ends when other processes take what was free', async () => {
  let free = 2 ** 30;
  const onProgress = () => {
    free = 0;
  };
  const { cutShort } = await withPlatform({ spareMemory: () => free }, () =>
    expectVerdict(check({ ...SPINLOCK, constants: { N: 11 }, onProgress }), 'incomplete'),
  );
  assert.is(cutShort.reason, 'memory');
});

test('no more workers start than the free memory can carry', async () => {
  const workersWith = (free) =>
    withPlatform({ spareMemory: () => free }, () =>
      withRun({ ...SPINLOCK, constants: { N: 2 }, workers: 8, eagerWorkers: true }, async (run) => {
        await checkRun(run, {});
        return run.crew.workers;
      }),
    );
  assert.equal([await workersWith(50 * 2 ** 20), await workersWith(100 * 2 ** 20)], [1, 2]);
});

test('a search that starts again without symmetry has the banks of its first try back', async () => {
  const cores = [];
  const kept = await withRun({ ...SPINLOCK, memoryPlan: TINY_PLAN }, async ({ machine: { core } }) => {
    if (cores.length > 0) return cores[0].deref();
    cores.push(new WeakRef(core.memory));
    core.allowance.openBanks();
    core.touchedBytes = 2 ** 30;
    // As in a real retry, the error's stack refers to the core.
    core.unlessAborted(undefined, () => {
      throw new SymmetryBroken();
    });
  });
  assert.ok(cores.length === 1 && kept === undefined);
});

const SMALL_CORE = { ...USUAL_PLAN, nearBytes: 2 ** 24, bankBits: 24 };
const MANY_STATES = { ...SPINLOCK, constants: { N: 9 } };
const MANY_VALUES = { file: 'grow.hny', source: 'x = [0,] * 3000\nwhile True:\n    x[choose { 0, 1, 2 }] += 1' };

test('advice names the values or the address space only if that ran out', async () => {
  const limitsNamed = async (program, maxMemory, addressable = Infinity) => {
    const { cutShort } = await withPlatform({ addressable: () => addressable }, () =>
      check({ ...program, workers: 1, maxMemory, memoryPlan: SMALL_CORE }),
    );
    assert.is(cutShort.reason, 'memory');
    return cutShort.advice.join().match(/4 GiB|ulimit/g) ?? [];
  };
  assert.equal(await limitsNamed(MANY_VALUES, 2 ** 26), ['4 GiB']);
  assert.equal(await limitsNamed(MANY_VALUES, 2 ** 24), []);
  assert.equal(await limitsNamed(MANY_STATES, 20 * 2 ** 20), []);
  assert.equal(await limitsNamed(MANY_STATES, 2 ** 26, 2 ** 33), ['ulimit']);
});

test('a search gets no banks that would hold less than its own memory', async () => {
  const opens = (maxMemory, addressable, bankBits) =>
    withPlatform({ addressable: () => addressable }, () =>
      withRun({ ...SPINLOCK, maxMemory, memoryPlan: { ...SMALL_CORE, bankBits } }, async ({ machine }) =>
        machine.core.allowance.openBanks(),
      ),
    );
  const ROOM_FOR_ONE = 2 ** 34;
  assert.is(await opens(2 ** 26, ROOM_FOR_ONE, 24), true);
  assert.is(await opens(2 ** 26, ROOM_FOR_ONE, 23), false);
  assert.is(await opens(2 ** 24 + 2 ** 20, ROOM_FOR_ONE, 24), false);
});

test("a container's room is its limit, less what it uses and cannot give up", () => {
  const MIB = 2 ** 20;
  const folder = folderWith({
    'new/memory.max': `${512 * MIB}\n`,
    'new/memory.current': `${300 * MIB}\n`,
    'new/memory.stat': `anon 1\ninactive_file ${60 * MIB}\nactive_file ${40 * MIB}\n`,
    'new/inner/memory.max': 'max\n',
    'old/memory.limit_in_bytes': `${256 * MIB}\n`,
    'old/memory.usage_in_bytes': `${100 * MIB}\n`,
    'old/memory.stat': `inactive_file 5\ntotal_inactive_file ${20 * MIB}\n`,
  });
  const spare = (isUnified, ...names) =>
    spareInGroups(names.map((name) => ({ folder: join(folder, name), isUnified }))) / MIB;
  assert.equal([spare(true, 'new', 'new/inner'), spare(true, 'new/inner'), spare(false, 'old')], [264, Infinity, 128]);
});

test.run();
