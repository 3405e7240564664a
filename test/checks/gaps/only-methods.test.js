import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { cxl, expectVerdict, harmony, refusal } from '../../support/run.js';

const MODULES = [
  'def Lock() returns lock: lock = False\ndef acquire(lk): pass\ndef release(lk): pass\n',
  'def Stack() returns stack: stack = []\ndef push(s, item):\n    assert item != None\n    !s += [ item, ]\n',
  'def double(n) returns twice: twice = 2 * n\n',
  'def start(p):\n    spawn start(p)\n    !p = 1\n',
];
const IDLE_TOPS = ['', 'const N = 3\n', 'import synch\nguard = synch.Lock()\n', 'size = 0\nsequential size\n'];
const ACTIVE_TOPS = [
  'assert 1 < 2\n',
  'print(1)\n',
  'def own(): pass\nspawn own()\n',
  'def claim(): assert True\nclaim()\n',
];

const unchecked = async (run) =>
  (await expectVerdict(run, 'ok')).warnings.filter(({ message }) =>
    /nothing was checked|no thread is started/.test(message),
  );

test('a file of methods gets one warning, unless something starts a thread, asserts or prints', async () => {
  for (const methods of MODULES) {
    for (const top of IDLE_TOPS) assert.is((await unchecked(harmony(methods + top))).length, 1, methods + top);
    for (const top of ACTIVE_TOPS) {
      const warnings = await unchecked(harmony(methods + top));
      assert.not(
        warnings.some(({ message }) => message.includes('nothing was checked')),
        methods + top,
      );
    }
  }
});

test('so does one in CXL', async () => {
  assert.is((await unchecked(cxl('def double(n):\n    result = 2 * n;\n;\n'))).length, 1);
});

test('the hint for a lock is to compare it, and --strict makes the warning an error', async () => {
  assert.match((await refusal(harmony(MODULES[0], { strict: true }))).hint, 'interlock compare test.hny');
  assert.match((await refusal(harmony(MODULES[1], { strict: true }))).hint, 'imports this file');
});

test.run();
