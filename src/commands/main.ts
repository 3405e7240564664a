import { existsSync, readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { type Diagnostic, diagnosticsOf, didYouMean, InputError } from '../frontend/common/diagnostic.js';
import { assetPath } from '../platform/node/assets.js';
import { defineCheck } from './check.js';
import { defineExamples } from './examples.js';
import { defineFences } from './fences.js';
import { addExamples, requireValues } from './flags.js';
import { defineIsa } from './isa.js';
import { defineLitmus } from './litmus.js';
import { defineCompare, defineSimulate } from './measure.js';
import { Exit, printDiagnostics, printJson, printText } from './output/console.js';
import { definePlayground } from './playground.js';
import { defineImplements, defineInductive } from './prove.js';
import { needsRelaunch, relaunch } from './relaunch.js';
import { defineStep } from './step.js';
import { defineSlurmTask } from './sweeps/task-command.js';

function defineProgram(): Command {
  const program = new Command('interlock')
    .description('A concurrency simulator and model checker for atomic primitives.')
    .usage('[command] [options] FILE...')
    .option('-v, --version', 'print the version')
    .on('option:version', () => {
      printText(`${JSON.parse(readFileSync(assetPath('..', 'package.json'), 'utf8')).version}\n`);
      throw new CommanderError(Exit.Ok, 'version', '');
    })
    .exitOverride()
    .configureOutput({ writeOut: printText, outputError: () => {} });
  for (const define of [
    defineCheck,
    defineCompare,
    defineFences,
    defineSimulate,
    defineLitmus,
    defineImplements,
    defineInductive,
    defineStep,
    defineIsa,
    defineExamples,
    definePlayground,
    defineSlurmTask,
  ]) {
    define(program);
  }
  addExamples(
    program,
    ['examples/cxl/peterson.cxl', 'check a program'],
    ['compare spinlock ticket', 'compare two locks'],
    ['examples', 'list the programs that come with Interlock'],
    ['help check', 'the flags of a command'],
  );
  return program.addHelpText(
    'after',
    '\nExit status: 0 no issue, 1 an issue found, 2 bad input or usage, 3 the search was cut short.',
  );
}

/** A mistyped command would be taken for a file to check. */
function refuseMistyped(word: string, commands: string[]): void {
  if (!/^\w+$/.test(word) || [...commands, 'help'].includes(word) || existsSync(word)) return;
  const hint = didYouMean(word, commands);
  if (hint) throw new InputError('usage', `there is no command '${word}'`, undefined, hint);
}

function usageDiagnostics(error: CommanderError, command: string): Diagnostic[] {
  const [message, hint] = error.message.replace(/^error: /, '').split('\n(');
  return [{ code: 'usage', message, hint: hint?.slice(0, -1) ?? `See 'interlock help ${command}'.` }];
}

async function main(args: string[]): Promise<void> {
  if (needsRelaunch() && (await relaunch())) return;
  const program = defineProgram();
  const names = program.commands.map((command) => command.name());
  const name = names.includes(args[0]) ? args[0] : 'check';
  try {
    if (args.length === 0) program.help();
    refuseMistyped(args[0], names);
    requireValues(program.commands[names.indexOf(name)], args);
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    if (error instanceof CommanderError && error.exitCode === Exit.Ok) return;
    const diagnostics = error instanceof CommanderError ? usageDiagnostics(error, name) : diagnosticsOf(error);
    if (args.includes('--json')) printJson({ verdict: 'error', states: 0, transitions: 0, seconds: 0, diagnostics });
    else printDiagnostics(diagnostics, 'error');
    process.exitCode = Exit.BadInput;
  }
  // An orderly end waits for V8 to optimise code that will not run again. Only Windows may have output on its way.
  if (process.platform !== 'win32') process.exit();
}

void main(process.argv.slice(2));
