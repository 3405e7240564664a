import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { expectVerdict, folderWith, harmony, interlock, ROOT, refusal } from '../support/run.js';

async function against(specification, source) {
  const { automaton } = await harmony(specification, { wantsAutomaton: true });
  return harmony(source, { specification: join(folderWith({ 'a.hfa': automaton }), 'a.hfa') });
}

test('an implementation may print only what its specification can', async () => {
  await expectVerdict(against('print 1', 'print 2'), 'behavior', 'does not allow printing 2');
  await expectVerdict(against('print 1\nprint 2', 'print 1'), 'behavior', 'expects more');
  await expectVerdict(against('print 1, 2', 'print 1, 3'), 'behavior');
  assert.is(
    (await expectVerdict(against('print choose { 1, 2 }', 'print choose { 2, 1 }'), 'ok')).missingOutput,
    undefined,
  );
});

test('an output that it lacks is a warning', async () => {
  assert.equal(
    (
      await expectVerdict(
        against('while choose { False, True }: print 1', 'print 1\nif choose { False, True }: print 1'),
        'ok',
      )
    ).missingOutput,
    [],
  );
  assert.equal((await against('print choose { 1, 2 }', 'print 1')).missingOutput, ['2']);
});

test('the automaton is minimal, with cycles too', async () => {
  const { automaton, outputs } = await harmony(
    'n = 0\nwhile choose { False, True }:\n    n = (n + 1) % 5\n    print "a"',
    { wantsAutomaton: true },
  );
  assert.is(JSON.parse(automaton).nodes.length, 1);
  assert.equal([outputs.count, outputs.examples.slice(0, 3)], ['infinite', [[], ['"a"'], ['"a"', '"a"']]]);
});

test('a long output is summarised', async () => {
  const { outputs } = await harmony(
    'for i in { 1 .. 30000 }: print i\nprint choose { 1, 2 }\ndef f(): pass\nspawn f()',
    { wantsAutomaton: true },
  );
  assert.is(outputs.count, '2');
});

const EVERY_TYPE =
  'x = [ 0, ]\nprint(1, True, "a b", None, ?x[0], { 1: 2 }, { 3 }, [])\nprint 1, 2\nwhile choose { False, True }: print -5';

test('a file of version 1 opens whole, and so does one without a version, as Harmony writes them', async () => {
  const saved = readFileSync(join(ROOT, 'test', 'fixtures', 'version-1.hfa'), 'utf8');
  for (const text of [saved, JSON.stringify({ ...JSON.parse(saved), version: undefined })]) {
    const specification = join(folderWith({ 'a.hfa': text }), 'a.hfa');
    assert.is((await expectVerdict(harmony(EVERY_TYPE, { specification }), 'ok')).missingOutput, undefined);
  }
  const later = join(folderWith({ 'a.hfa': saved.replace('"version": 1', '"version": 2') }), 'a.hfa');
  assert.match((await refusal(harmony(EVERY_TYPE, { specification: later }))).message, 'later');
});

test('a run that fails leaves the old file as it was', () => {
  const cwd = folderWith({ 'bad.hny': 'print 1\nassert False', 'good.hny': 'print 1', 'spec.hfa': 'old' });
  assert.is(interlock('bad.hny -o spec.hfa', { cwd }).status, 1);
  assert.is(interlock('good.hny -o spec.hfa --max-states 1', { cwd }).status, 3);
  assert.is(readFileSync(join(cwd, 'spec.hfa'), 'utf8'), 'old');
  assert.is(interlock('good.hny -o missing/spec.hfa', { cwd }).status, 2);
  assert.is(interlock('good.hny -o spec.hfa', { cwd }).status, 0);
  assert.is(interlock('good.hny -B spec.hfa', { cwd }).status, 0);
  assert.not.ok(existsSync(join(cwd, 'missing')));
});

test('an endless output is the same with and without reduction', async () => {
  const source = 'def t():\n    var v = 0\n    while True:\n        print 1\n        v = 1\nspawn eternal t()';
  const [reduced, unreduced] = await Promise.all(
    [true, false].map((reduce) => harmony(source, { reduce, wantsAutomaton: true })),
  );
  assert.equal([unreduced.outputs, unreduced.automaton], [reduced.outputs, reduced.automaton]);
  assert.equal(reduced.outputs.examples[0], []);
});

test('the trace ends at a wrong print, though its step goes on to a choice', async () => {
  const program = (value) => `def run():\n    print ${value}\n    print choose { 3, 4 }\nspawn run()`;
  const cwd = folderWith({ 'right.hny': program(1) });
  interlock('right.hny -o right.hfa', { cwd });
  for (const memory of ['sc', 'arm']) {
    const result = await harmony(program(2), { specification: join(cwd, 'right.hfa'), memory });
    assert.equal([result.verdict, result.issue.line], ['behavior', 2]);
  }
});

test.run();
