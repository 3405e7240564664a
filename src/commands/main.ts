import { existsSync, readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { CompilationCutShort } from '../compiler/limits.js';
import { type Diagnostic, diagnosticsOf, didYouMean, InputError } from '../frontend/common/diagnostic.js';
import { assetPath } from '../platform/node/assets.js';
import { styled } from '../report/text.js';
import { addExamples, requireValues } from './flags.js';
import {
  Exit,
  hasLostOutput,
  OutputError,
  print,
  printAside,
  printDiagnostics,
  printJson,
  printText,
} from './output/console.js';
import { needsRelaunch, relaunch } from './relaunch.js';

/** In the order of the help. Each is loaded only if the arguments may need it. */
const COMMANDS = new Map<string, () => Promise<(program: Command) => void>>([
  ['check', async () => (await import('./check.js')).defineCheck],
  ['compare', async () => (await import('./measure.js')).defineCompare],
  ['fences', async () => (await import('./fences.js')).defineFences],
  ['simulate', async () => (await import('./measure.js')).defineSimulate],
  ['litmus', async () => (await import('./litmus.js')).defineLitmus],
  ['implements', async () => (await import('./prove.js')).defineImplements],
  ['inductive', async () => (await import('./prove.js')).defineInductive],
  ['step', async () => (await import('./step.js')).defineStep],
  ['isa', async () => (await import('./isa.js')).defineIsa],
  ['examples', async () => (await import('./examples.js')).defineExamples],
  ['playground', async () => (await import('./playground.js')).definePlayground],
  ['slurm-task', async () => (await import('./sweeps/task-command.js')).defineSlurmTask],
]);

function commandsFor(args: string[]): string[] {
  if (COMMANDS.has(args[0])) return [args[0]];
  const mayNeedOthers =
    args.length === 0 || args.some((word) => COMMANDS.has(word) || /^(?:-h|(?:--)?help)$/.test(word));
  return mayNeedOthers ? [...COMMANDS.keys()] : ['check'];
}

async function defineProgram(names: string[]): Promise<Command> {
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
  for (const [name, load] of COMMANDS) if (names.includes(name)) (await load())(program);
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

function reportErrors(diagnostics: Diagnostic[], args: string[]): void {
  if (args.includes('--json')) printJson({ verdict: 'error', states: 0, transitions: 0, seconds: 0, diagnostics });
  else printDiagnostics(diagnostics, 'error');
  process.exitCode = Exit.BadInput;
}

function reportCutShort({ cutShort, seconds }: CompilationCutShort, args: string[]): void {
  if (args.includes('--json'))
    printJson({ verdict: 'incomplete', states: 0, transitions: 0, seconds, cutShort, warnings: [] });
  else (args.includes('--csv') ? printAside : print)([styled('yellow', `There is no verdict: ${cutShort.message}.`)]);
  process.exitCode = Exit.CutShort;
}

async function runCommand(args: string[]): Promise<void> {
  const program = await defineProgram(commandsFor(args));
  const name = COMMANDS.has(args[0]) ? args[0] : 'check';
  try {
    if (args.length === 0) program.help();
    refuseMistyped(args[0], [...COMMANDS.keys()]);
    for (const command of program.commands) if (command.name() === name) requireValues(command, args);
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    if (error instanceof OutputError) throw error;
    if (error instanceof CompilationCutShort) reportCutShort(error, args);
    else if (!(error instanceof CommanderError)) reportErrors(diagnosticsOf(error), args);
    else if (error.exitCode !== Exit.Ok) reportErrors(usageDiagnostics(error, name), args);
  }
}

/** Node would print a line of the bundle, and exit with the status that says an issue was found. */
function abandon(error: unknown): never {
  printDiagnostics(
    error instanceof OutputError ? [{ code: 'file', message: error.message }] : diagnosticsOf(error),
    'error',
  );
  process.exit(Exit.BadInput);
}

async function main(args: string[]): Promise<void> {
  process.on('uncaughtException', abandon);
  if (needsRelaunch() && (await relaunch())) return;
  await runCommand(args);
  if (hasLostOutput()) process.exitCode = Exit.BadInput;
  // An orderly end waits for V8 to optimise code that will not run again. Only Windows may have output on its way.
  if (process.platform !== 'win32') process.exit();
}

main(process.argv.slice(2)).catch(abandon);
