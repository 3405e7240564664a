// Each line of the fixture is a counterexample that a release saved, cut down to its moves and its end.
// They are never saved anew: one that stops replaying means that the steps of the machine or of a module have changed.

import { readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { withMachine } from '../../dist/src/checks/run.js';
import { optionsFor, readSavedTrace } from '../../dist/src/commands/stepper/saved-trace.js';
import { Stepper } from '../../dist/src/commands/stepper/stepper.js';
import { Source } from '../../dist/src/frontend/common/source.js';
import { checkImplements } from '../../dist/src/index.js';
import { memoryLines } from '../../dist/src/report/story.js';
import { render } from '../../dist/src/report/text.js';
import { ROOT } from '../support/run.js';

const FIXTURE = 'test/fixtures/released/traces.jsonl';

// The traces name their programs from the root.
process.chdir(ROOT);

/** What the stepper says on replaying a saved trace, and then about the memory and the threads. */
function replay(text) {
  const { program, moves } = readSavedTrace(new Source(FIXTURE, text));
  const options = { ...optionsFor(program), reduce: false };
  return withMachine(options, (machine) => {
    const stepper = new Stepper(machine, options.file, moves);
    return ['run', 'memory', 'threads'].map((command) => render(stepper.execute(command), false).trimEnd().split('\n'));
  });
}

const withoutThreads = (memory) => memory.filter((line) => !/'s (store buffer|window): /.test(line));

for (const text of readFileSync(FIXTURE, 'utf8').trimEnd().split('\n')) {
  const { program, verdict, issue, trace } = JSON.parse(text);
  test(`${JSON.stringify(program)} replays to the same end`, async () => {
    const [story, memory, threads] = await replay(text);
    assert.equal(withoutThreads(memory), memoryLines(trace.memory));
    if (verdict === 'safety') return assert.match(story.at(-2), issue.message);
    assert.is(threads.length, trace.threads.length);
    for (const [i, { next }] of trace.threads.entries()) assert.match(threads[i], next.text);
  });
}

test('a trace that is saved now replays with the spare tickets that it had', async () => {
  const result = await checkImplements({
    implementation: 'test/fixtures/released/early_ticket.hny',
    service: 'lock',
    constants: { RELEASES: false },
    memory: 'pso',
    workers: 1,
  });
  const [, memory] = await replay(JSON.stringify(result));
  assert.is(result.spareTickets, 4);
  assert.equal(withoutThreads(memory), memoryLines(result.trace.memory));
});

test.run();
