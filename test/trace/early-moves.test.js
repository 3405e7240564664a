// What the stepper, the page and the graph say of early prints, interrupts and calls through pointers.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { folderWith, interlock } from '../support/run.js';

const PROGRAM = 'test/fixtures/released/new_moves.hny --memory arm';

for (const [kind, thread, told, inWindow] of [
  ['print', 1, 'prints 1', 'print done'],
  ['interrupt', 1, 'runs ahead into the handler of an interrupt here', 'interrupt to come'],
  ['call', 2, 'guesses that the call at line 47 leads to use', 'call of use guessed'],
]) {
  test(`an early ${kind} is told in every view`, () => {
    const args = `${PROGRAM} -c KIND=.${kind}`;
    const input = `step 0\nstep ${thread}\nearly ${thread}\nearly ${thread} 1\nmemory\n`;
    const folder = folderWith();
    const files = ['page.html', 'graph.dot'].map((name) => join(folder, name));
    const story = interlock(`${args} --html ${files[0]} --graph ${files[1]}`).stdout;
    const views = [interlock(`step ${args}`, { input }).stdout, ...files.map((file) => readFileSync(file, 'utf8'))];
    for (const view of [story, ...views]) assert.match(view, told);
    for (const view of views) assert.match(view, inWindow);
  });
}

test("no cure is an order on the allocator's counter", () => {
  const { stdout } = interlock(`step ${PROGRAM} -c KIND=.malloc`, { input: 'step 0\nstep 1\nearly 1 1\n' });
  assert.match(stdout, /alloc\.next := 1[\s\S]*To keep them in order: fence\(\.release\) between/);
});

test.run();
