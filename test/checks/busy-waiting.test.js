import { test } from 'uvu';
import { expectVerdict, harmony } from '../support/run.js';

const flipping = (condition, other, before = 'pass') => `from threads import on
sequential x, y
x = False; y = 0
def b():
    ${other}
def a():
    ${before}
    while ${condition}:
        x = not x
    y = 2
spawn b()
spawn a()`;

test('a thread that waits on where another is can wait busily', async () => {
  for (const condition of ['countLabel(here) > 0', 'atLabel(here) != {:}', 'on(0, here)'])
    for (const reduce of [true, false])
      await expectVerdict(
        harmony(flipping(condition, 'here: y = 1'), { reduce }),
        'busy-waiting',
        /T2 a\(\) cannot go on/,
      );
});

test('and is not blamed when the place of the other lets it leave', async () => {
  const source = flipping('(not on(0, b)) or choose { False, True }', 'await y == 2', 'await on(0, b)');
  for (const reduce of [true, false]) await expectVerdict(harmony(source, { reduce }), 'ok');
});

test.run();
