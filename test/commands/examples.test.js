import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { examples, galleryLocks } from '../../dist/src/index.js';
import { ROOT } from '../support/run.js';

const filesIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((file) => file.includes('.'))
    .map((file) => file.replaceAll('\\', '/'));

test('the catalogue has every example and lock, each with a sentence about it', () => {
  const all = examples();
  const expected = [...filesIn(join(ROOT, 'examples')), ...galleryLocks().map((lock) => `gallery/${lock}.hny`)];
  assert.equal(all.map(({ name }) => name).sort(), expected.sort());
  for (const { name, description } of all) assert.match(description, /^(?!.*expect:)\w.{10,}\.$/, name);
  const { text, description } = all.find(({ name }) => name === 'hardware/dpdk_mcs.hny');
  assert.is(description, 'The bug in the MCS lock of DPDK 20.05.');
  assert.is(text, readFileSync(join(ROOT, 'examples/hardware/dpdk_mcs.hny'), 'utf8').replaceAll('\r', ''));
});

test.run();
