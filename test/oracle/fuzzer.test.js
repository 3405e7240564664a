import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { SEED } from '../support/run.js';
import { fuzz } from './fuzzer.js';
import { watch } from './fuzzer-watchdog.js';

test('damaged input of every kind ends in a diagnostic or a result', async () => {
  for (const [kind, { accepted, refused }] of Object.entries(await fuzz({ count: 2500, seed: SEED }))) {
    assert.ok(accepted > 0 && refused > 0, `the damage to ${kind} is all of one kind`);
  }
});

test('a call that never returns is stopped, and its input is named', async () => {
  for (const call of [
    'for (;;);',
    'await new Promise(() => setInterval(() => {}, 10));',
    'await new Promise(() => {});',
  ]) {
    const source = `export async function work(input, announce) { announce('program', input); ${call} }`;
    const outcome = watch(`data:text/javascript,${encodeURIComponent(source)}`, 'x = 1', 100);
    assert.is(await outcome.catch(({ message }) => message), 'this program hangs:\nx = 1', call);
  }
});

test.run();
