// Each example states what to expect of it, in comments such as
//   # expect: safety with --memory tso
//   # expect: ok from implements FILE lock

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { defineCheck } from '../dist/src/commands/check.js';
import { programOptions } from '../dist/src/commands/flags.js';
import { defineImplements, defineInductive } from '../dist/src/commands/prove.js';
import { check, checkImplements, checkInductive, runLitmus } from '../dist/src/index.js';
import { interlock, ROOT } from './support/run.js';

const files = readdirSync(join(ROOT, 'examples'), { recursive: true }).filter((file) => file.includes('.'));

const LIBRARY_CALLS = {
  check: ([file], { b, R, W, starvation }, options) =>
    check({ ...options, file, blocking: b, races: !R, busyWaiting: !W, starvation }),
  implements: ([implementation, service], { threads }, options) =>
    checkImplements({ ...options, implementation, service, threads }),
  inductive: ([file], { predicate, domain }, options) =>
    checkInductive({ ...options, file, predicates: predicate, domain }),
};

/** Reads the arguments as the command does, and asks the library. A process would cost more than most searches. */
async function libraryVerdict(args) {
  const program = new Command().exitOverride();
  for (const define of [defineCheck, defineImplements, defineInductive]) define(program);
  let result;
  for (const command of program.commands)
    command.action(async () => {
      const flags = command.opts();
      result = await LIBRARY_CALLS[command.name()](command.args, flags, { ...programOptions(flags), workers: 1 });
    });
  await program.parseAsync(args, { from: 'user' });
  return result.verdict;
}

const triedByCommand = new Set();

/** The command itself runs whenever one of its flags or verdicts has not come up before. */
async function expectFrom(name, args, verdict) {
  const traits = [verdict, ...args.filter((word) => word.startsWith('-'))].map((trait) => `${name} ${trait}`);
  if (traits.every((trait) => triedByCommand.has(trait))) {
    assert.is(await libraryVerdict(args), verdict, args.join(' '));
    return;
  }
  for (const trait of traits) triedByCommand.add(trait);
  const { status, json } = interlock([...args, '--json']);
  assert.equal([json.verdict, status], [verdict, verdict === 'ok' ? 0 : 1], args.join(' '));
}

for (const name of files.sort()) {
  const file = join(ROOT, 'examples', name);
  const text = readFileSync(file, 'utf8');
  test(name, async () => {
    if (file.endsWith('.litmus')) {
      assert.is((await runLitmus({ file, workers: 1 })).observation, /expect: (\w+)/.exec(text)[1]);
      return;
    }
    const expectations = [...text.matchAll(/^# expect: (\S+)(?: (with|from) (.*))?$/gm)];
    assert.ok(expectations.length > 0, 'it states no verdict');
    for (const [, verdict, kind, rest] of expectations) {
      const words = rest?.split(' ') ?? [];
      const args = kind === 'from' ? words.map((word) => (word === 'FILE' ? file : word)) : [file, ...words];
      const modes = words[0] === 'inductive' ? [[]] : [['--reduce'], ['--no-reduce']];
      for (const mode of modes) await expectFrom(kind === 'from' ? words[0] : 'check', [...args, ...mode], verdict);
    }
  });
}

test.run();
