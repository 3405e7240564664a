// The limits on memory that control groups set besides the plain one, on files of their layout.

import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { spareInGroups } from '../../dist/src/platform/node/free-memory.js';
import { folderWith } from '../support/run.js';

const MIB = 2 ** 20;
/** What version 1 writes for no limit. */
const UNLIMITED = '9223372036854771712';

const spareWith = (isUnified, files) => spareInGroups([{ folder: folderWith(files), isUnified }]) / MIB;

test('in version 2 the lower of memory.max and memory.high holds', () => {
  const spare = (max, high) =>
    spareWith(true, { 'memory.max': `${max}\n`, 'memory.high': `${high}\n`, 'memory.current': `${100 * MIB}\n` });
  assert.equal(
    [spare('max', 256 * MIB), spare(512 * MIB, 256 * MIB), spare(200 * MIB, 256 * MIB), spare('max', 'max')],
    [108, 108, 52, Infinity],
  );
  assert.is(spare('max', 0), -148);
});

test('in version 1 the limit of a group that is out of sight holds', () => {
  const spare = (inherited) =>
    spareWith(false, {
      'memory.limit_in_bytes': `${UNLIMITED}\n`,
      'memory.usage_in_bytes': `${100 * MIB}\n`,
      'memory.stat': `hierarchical_memory_limit ${inherited}\nhierarchical_memsw_limit ${UNLIMITED}\ntotal_active_file ${20 * MIB}\n`,
    });
  assert.equal([spare(256 * MIB), spare(UNLIMITED)], [128, Infinity]);
});

test.run();
