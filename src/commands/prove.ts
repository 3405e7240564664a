// `implements` and `inductive`: the two commands that follow Shankar's method.

import type { Command } from 'commander';
import { DEFAULT_USERS, performImplements, withProgramZ } from '../checks/proofs/implements.js';
import { checkInductive } from '../checks/proofs/inductive.js';
import type { CheckResult } from '../checks/result.js';
import type { Line } from '../report/text.js';
import { implementsLines, inductiveLines } from '../report/verdict.js';
import {
  type Assignments,
  addExamples,
  addMachineFlags,
  addProgramFlags,
  addReduceFlags,
  addSearchFlags,
  assignment,
  type CommonFlags,
  number,
  programOptions,
  searchOptions,
  unfoldOption,
} from './flags.js';
import { afterResult, exitFor, print, printDiagnostics, printJson } from './output/console.js';
import { reserveOutputs, writeWhole } from './output/write.js';

function report<T extends CheckResult>(result: T, lines: (result: T) => Line[], { json }: CommonFlags): void {
  if (json) printJson(result);
  else {
    printDiagnostics(result.warnings, 'warning');
    print(lines(result));
  }
  process.exitCode = exitFor(result.verdict);
}

async function runImplements(
  implementation: string,
  service: string,
  flags: CommonFlags & { threads?: number },
): Promise<void> {
  const { html, threads } = flags;
  reserveOutputs({ '--html': html });
  const options = { ...programOptions(flags), ...searchOptions(flags), implementation, service, threads };
  await withProgramZ(options, async (run, settled) => {
    const [result, execution] = await performImplements(run, settled);
    report(result, implementsLines, flags);
    if (html !== undefined)
      await afterResult(async () =>
        writeWhole(html, (await import('../report/html.js')).checkPage(run, result, execution)),
      );
  });
}

async function runInductive(
  file: string,
  flags: CommonFlags & { predicate?: string[]; domain?: Assignments },
): Promise<void> {
  const result = await checkInductive({
    ...programOptions(flags),
    ...searchOptions(flags),
    file,
    predicates: flags.predicate,
    domain: flags.domain,
  });
  report(result, inductiveLines, flags);
}

export function defineImplements(program: Command): void {
  const command = program
    .command('implements')
    .summary("check a lock against a service's safety and progress")
    .description('Run an implementation against the inverse of a service, and report safety and progress apart.')
    .argument('<implementation>', 'a name from the gallery, or a module file')
    .argument('<service>', "'lock', 'semaphore', or a service's file")
    .option('--threads <count>', `how many threads use it (default: ${DEFAULT_USERS})`, number);
  addSearchFlags(addReduceFlags(addMachineFlags(addProgramFlags(command))))
    .addOption(unfoldOption())
    .option('--html <file>', 'write a page that steps through the counterexample')
    .action(runImplements);
  addExamples(
    command,
    ['implements ticket lock --threads 3', 'safe and fair'],
    ['implements spinlock lock', 'safe, but a thread can starve'],
    ['implements examples/services/simple_lock.hny lock', 'a module of your own'],
  );
}

export function defineInductive(program: Command): void {
  const command = program
    .command('inductive')
    .summary('check that every step preserves a predicate, from unreachable states too')
    .description(
      'Check that a predicate holds initially and that every step preserves it, within a finite domain of states.',
    )
    .argument('<file>', 'the program')
    .option(
      '--predicate <expression>',
      "a conjunct of the predicate (default: the program's invariants)",
      (text, earlier: string[] = []) => [...earlier, text],
    )
    .option('--domain <CELL=SET>', 'values of a cell, besides those in reachable states', assignment);
  addSearchFlags(addMachineFlags(addProgramFlags(command)))
    .addOption(unfoldOption())
    .action(runInductive);
  addExamples(
    command,
    ['inductive examples/services/simple_lock_z.hny', "the program's invariants together"],
    ['inductive examples/services/simple_lock_z.hny --predicate "A4()"', 'invariant, but not inductive'],
  );
}
