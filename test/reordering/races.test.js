// An access that completes ahead of its turn can race.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { fences } from '../../dist/src/index.js';
import { expectVerdict, folderWith, interlock } from '../support/run.js';
import { ARCHITECTURES, twoThreads, under } from './two-threads.js';

const PUBLISH = ['data = 1', 'store_release(?y, 1)'];
const locked = (order, line) => [`while swap(?x, 1, .${order}) == 1: pass`, line, 'store_release(?x, 0)'];

test('a missing acquire is a race, and the hint names it', async () => {
  for (const memory of ARCHITECTURES) {
    const { issue } = await expectVerdict(under(memory, PUBLISH, ['if y == 1: out[1] = data']), 'data-race');
    assert.match(issue.message, /a\(\) stores to data .* b\(\) has loaded data ahead of its turn/);
    assert.match(issue.hint, 'load_acquire');
    await expectVerdict(under(memory, PUBLISH, ['if load_acquire(?y) == 1: out[1] = data']), 'ok');
  }
});

test('also in a round of a polling loop that changes nothing', async () => {
  const reader = ['var seen = 0', 'while seen != 2:', '    seen = y', '    if seen == 1: var _ = data'];
  await expectVerdict(under('arm', [...PUBLISH, 'y = 2'], reader), 'data-race');
});

test('a load on a wrong guess races with nothing', async () => {
  for (const memory of ARCHITECTURES) await expectVerdict(under(memory, PUBLISH, ['if y == 2: out[1] = data']), 'ok');
});

test('nor does one that takes its value from its own store', () =>
  expectVerdict(under('arm', PUBLISH, ['await y == 1', 'data = 2', 'var v = data']), 'ok'));

test('the early load of an interlock instruction races with a plain store', async () => {
  for (const call of ['load_linked(?data, .relaxed)', 'compare_and_swap(?data, 5, 6, .relaxed)'])
    for (const memory of ARCHITECTURES)
      await expectVerdict(under(memory, PUBLISH, [`if y == 1: ${call}`]), 'data-race');
});

test('a lock races without its acquire, and not with it', async () => {
  for (const memory of ARCHITECTURES) {
    const both = (order) => under(memory, locked(order, 'data += 1'), locked(order, 'data += 1'));
    await expectVerdict(both('relaxed'), 'data-race');
    await expectVerdict(both('acquire'), 'ok');
  }
});

test('a load that a barrier keeps ahead of the signal does not race with what follows the signal', async () => {
  const reader = ['z = 1', 'var v = data', 'fence(.acquire)', 'y = 1'];
  await expectVerdict(under('arm', reader, ['await load_acquire(?y) == 1', 'data = 1']), 'ok');
});

test('an early load of a whole list races only if the store makes a difference to it', async () => {
  const reading = (use) => under('arm', ['fixed[0] = 1', 'store_release(?y, 1)'], [`if y == 1: z = ${use}(fixed)`]);
  await expectVerdict(reading('len'), 'ok');
  await expectVerdict(reading('sum'), 'data-race');
});

test('fences keeps the acquire, and does not exempt the data', async () => {
  const source = twoThreads(locked('acquire', 'data += 1'), locked('acquire', 'data += 1'));
  const { files, barriers } = await fences({ subject: 'lock.hny', source, memory: 'arm', workers: 1 });
  assert.equal([files[0].text, barriers.length], [source, 4]);
});

test('it acquires a flag, although to exempt the data would cost as much', async () => {
  const source = twoThreads(PUBLISH, ['await y == 1', 'var v = data']);
  const { files } = await fences({ subject: 'message.hny', source, memory: 'arm', workers: 1 });
  assert.is(files[0].text, source.replace('await y', 'await load_acquire(?y)'));
});

test('a race is told even if one access must wait for a held cell, or is a deletion', async () => {
  await expectVerdict(under('arm', ['if swap(?data, 1, .relaxed) == 0: x = 1'], ['if x != 0: data = 2']), 'data-race');
  const deleting = ['del queue[0]', 'store_release(?y, 1)'];
  const result = under('arm', deleting, ['await y == 1', 'z = queue[1]'], { before: ['queue = [1, 2, 3]'] });
  await expectVerdict(result, 'data-race', 'deletes queue[0]');
});

test('step replays a race in a polling loop, though it looks for no races', () => {
  const reader = ['var seen = 0', 'while seen != 2:', '    seen = y', '    if seen == 1: var _ = data'];
  const cwd = folderWith({ 'poll.hny': twoThreads([...PUBLISH, 'y = 2'], reader) });
  writeFileSync(join(cwd, 'trace.json'), interlock('poll.hny --memory arm --json', { cwd }).stdout);
  assert.match(interlock('step trace.json', { cwd, input: 'run\n' }).stdout, /Move (\d+) of \1\./);
});

test.run();
