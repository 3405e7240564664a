import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { DEFECTS } from './all.js';
import { damagedText } from './planting.js';

test('every defect of the soak can still be planted', () => {
  for (const defect of DEFECTS) assert.not.throws(() => damagedText(defect), `out of date: ${defect.name}`);
});

test('each has a name of its own, by which the damaged copy finds its check', () => {
  assert.is(new Set(DEFECTS.map(({ name }) => name)).size, DEFECTS.length);
});

test.run();
