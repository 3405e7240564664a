import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { type Diagnostic, didYouMean, InputError } from '../frontend/common/diagnostic.js';
import { assetPath } from '../platform/node/assets.js';
import { defineCheck } from './check.js';
import { defineFences } from './fences.js';
import { addExamples, requireValues } from './flags.js';
import { defineIsa } from './isa.js';
import { defineLitmus } from './litmus.js';
import { defineCompare, defineSimulate } from './measure.js';
import { Exit, printDiagnostics, printJson, printText } from './output/console.js';
import { defineImplements, defineInductive } from './prove.js';
import { needsRelaunch, relaunch } from './relaunch.js';
import { defineStep } from './step.js';

function defineProgram(): Command {
  const program = new Command('interlock')
    .description('A concurrency simulator and model checker for atomic primitives.')
    .usage('[command] [options] FILE')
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
  ]) {
    define(program);
  }
  addExamples(
    program,
    ['examples/cxl/peterson.cxl', 'check a program'],
    ['compare spinlock ticket', 'compare two locks'],
    ['help check', 'the flags of a command'],
  );
  return program.addHelpText(
    'after',
    '\nExit status: 0 no issue, 1 an issue found, 2 bad input or usage, 3 the search was cut short.',
  );
}

function diagnosticsOf(error: unknown, program: Command, args: string[]): Diagnostic[] {
  const commands = program.commands.map((command) => command.name());
  // A mistyped command is taken for the file to check.
  const mistyped = /^\w+$/.test(args[0]) && !commands.includes(args[0]) ? didYouMean(args[0], commands) : undefined;
  if (mistyped) return [{ code: 'usage', message: `there is no command '${args[0]}'`, hint: mistyped }];
  if (error instanceof InputError) return error.diagnostics;
  if (error instanceof CommanderError) {
    const [message, hint] = error.message.replace(/^error: /, '').split('\n(');
    return [
      {
        code: 'usage',
        message,
        hint: hint?.slice(0, -1) ?? `See 'interlock help ${commands.includes(args[0]) ? args[0] : 'check'}'.`,
      },
    ];
  }
  const hint = 'This is a fault in Interlock, not in your program. Please report it, with the program.';
  return [{ code: 'internal', message: `internal error: ${error instanceof Error ? error.message : error}`, hint }];
}

async function main(args: string[]): Promise<void> {
  if (needsRelaunch() && (await relaunch())) return;
  const program = defineProgram();
  try {
    if (args.length === 0) program.help();
    const named = (name: string): Command | undefined => program.commands.find((command) => command.name() === name);
    requireValues(named(args[0]) ?? named('check') ?? program, args);
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    if (error instanceof CommanderError && error.exitCode === Exit.Ok) return;
    const diagnostics = diagnosticsOf(error, program, args);
    if (args.includes('--json')) printJson({ verdict: 'error', states: 0, transitions: 0, seconds: 0, diagnostics });
    else printDiagnostics(diagnostics, 'error');
    process.exitCode = Exit.BadInput;
  }
  // An orderly end waits for V8 to optimise code that will not run again. Only Windows may have output on its way.
  if (process.platform !== 'win32') process.exit();
}

void main(process.argv.slice(2));
