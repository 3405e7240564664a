import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { folderWith, interlock, ROOT } from '../support/run.js';

const step = (args, commands, options) =>
  interlock(`step ${args}`, { input: commands.replaceAll('; ', '\n'), ...options });
const TRACE = join('test', 'fixtures', 'trace-version-1.json');

test('a person can lose an update', () => {
  const { stdout, status } = step('examples/harmony/lost_update.hny', 'step; 1; 1; 2; 2; 2; 1');
  assert.match(stdout, 'final condition failed: total == 2');
  assert.is(status, 0);
});

test('instructions, stacks and undo', () => {
  const { stdout } = step('examples/harmony/lost_update.hny', 'step; 1; instr; instr; stack; undo 3; memory; stack 1');
  assert.match(stdout, /Load 1\n[\s\S]*Push 1\n[\s\S]*operands: \?total, 0, 1\n/);
  assert.match(stdout, /total = 0\n\(step\) stack 1\nT1 add_one\(\)\n.*\n +operands: \[\]\n$/);
});

test('a choice must be made before anything else moves', () => {
  const { stdout, stderr, status } = step('examples/cxl/peterson.cxl', '0; 1; 2; 1; choose maybe; choose true');
  assert.match(stderr, /T1 is in an atomic section or choosing[\s\S]*must choose first[\s\S]*not an option/);
  assert.match(stdout, 'chooses True');
  assert.is(status, 2);
});

test('stores drain when told to, in an order that the model allows', () => {
  const commands = '0; 1; 1; 1; memory; drain 1 2; memory';
  const tso = step('examples/hardware/peterson_unfenced.hny --memory tso', commands);
  assert.match(tso.stdout, "T1's store buffer: wants[0] := True, turn := 1");
  assert.match(tso.stderr, 'no such store');
  assert.match(step('examples/hardware/peterson_unfenced.hny --memory pso', commands).stdout, 'reaches memory');
});

test('early accesses are listed, made, and taken back after a wrong guess', () => {
  const commands = '0; 2; early 2; early 2 1; memory; 2; memory; early 2 2; drain';
  const { stdout, stderr } = step('examples/hardware/message.hny --memory arm', commands);
  assert.match(stdout, /\nearly 2 1\n.*reads message = 0\n +overtakes the load of ready at line 25\n +guesses/);
  assert.match(stdout, 'To keep them in order: load_acquire at line 25 (LDAR)');
  assert.match(stdout, /T2's window: load of ready pending.*read message = 0 done[\s\S]*takes back its early read/);
  assert.is(stdout.match(/T2's window/g).length, 1);
  assert.match(stderr, /no such early access[\s\S]*no store buffers/);
  assert.match(step('examples/hardware/message.hny --memory tso', '0; early').stderr, 'Start with --memory arm');
});

test('an early load takes its value from a pending store of its thread', () => {
  const cwd = folderWith({ 'own.hny': 'x = 0\ndef f():\n    x = 1\n    let v = x: pass\nspawn f()' });
  const { stdout } = step('own.hny --memory riscv', '0; 1; early 1 1; 1', { cwd });
  assert.match(stdout, /reads x = 1, forwarded from its own pending store[\s\S]*catches up/);
});

test('saved traces with early moves replay', () => {
  for (const [memory, early] of [
    ['arm', 'overtakes the store to message'],
    ['riscv', 'overtakes the load of ready'],
  ]) {
    const { stdout, status } = step(join('test', 'fixtures', `trace-${memory}.json`), 'run');
    assert.is(status, 0);
    assert.match(stdout, new RegExp(`${early}[\\s\\S]*assertion failed: received == 42`));
  }
});

test('a trace of version 1 opens whole', () => {
  assert.match(
    step(TRACE, 'next 3; undo; run').stdout,
    /which is stale[\s\S]*assertion failed: not inside\nMove 15 of 15/,
  );
});

test('what --json saves replays: with constants, lassos and services', () => {
  for (const [args, ending] of [
    ['examples/cxl/ticket_lock.cxl -c TICKETS=2 --reduce', 'assertion failed'],
    ['examples/harmony/cssynch.hny -m synch=spinlock --starvation acquire', 'TestAndSet'],
    ['implements naive lock', 'output condition failed'],
  ]) {
    const saved = join(folderWith({ 'saved.json': interlock(`${args} --json`).stdout }), 'saved.json');
    const { stdout, status } = interlock(['step', saved], { input: 'run', cwd: ROOT });
    assert.is(status, 0, args);
    assert.match(stdout, ending);
  }
});

test('a trace of another program is refused where it stops fitting', () => {
  assert.match(step(`examples/harmony/race.hny --trace ${TRACE}`, 'run').stderr, 'the program has changed');
});

test.run();
