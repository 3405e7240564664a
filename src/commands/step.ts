import { extname } from 'node:path';
import type { Command } from 'commander';
import { type RunOptions, withMachine } from '../checks/run.js';
import { MAX_DATA_BYTES, readSource } from '../files/read.js';
import { InputError } from '../language/diagnostic.js';
import { styled } from '../report/text.js';
import { optionsFor, readSavedTrace } from '../stepper/saved-trace.js';
import { Stepper } from '../stepper/stepper.js';
import { Exit, print, printDiagnostics } from './console.js';
import { addExamples, addMachineFlags, addProgramFlags, type CommonFlags, programOptions } from './flags.js';

const PROMPT = '(step) ';

/** From a pipe, each command is echoed, so that the output reads like a dialogue, and a bad one sets the exit status. */
async function converse(stepper: Stepper): Promise<void> {
  const { createInterface } = await import('node:readline');
  const isInteractive = Boolean(process.stdin.isTTY);
  const lines = createInterface({
    input: process.stdin,
    output: isInteractive ? process.stdout : undefined,
    prompt: PROMPT,
  });
  print(stepper.greeting());
  if (isInteractive) lines.prompt();
  for await (const line of lines) {
    if (!isInteractive && line.trim()) print([styled('dim', PROMPT + line)]);
    try {
      print(stepper.execute(line));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      printDiagnostics(error.diagnostics, 'error');
      if (!isInteractive) process.exitCode = Exit.BadInput;
    }
    if (stepper.hasQuit) break;
    if (isInteractive) lines.prompt();
  }
  lines.close();
}

async function runStep(file: string, flags: CommonFlags & { trace?: string }): Promise<void> {
  const isTrace = extname(file).toLowerCase() === '.json';
  const traceFile = isTrace ? file : flags.trace;
  const saved = traceFile === undefined ? undefined : readSavedTrace(readSource(traceFile, traceFile, MAX_DATA_BYTES));
  const given = Object.fromEntries(Object.entries(programOptions(flags)).filter(([, value]) => value !== undefined));
  const options: RunOptions = saved
    ? optionsFor({ ...saved.program, ...given, ...(isTrace ? {} : { file }) })
    : { ...given, file };
  await withMachine({ ...options, reduce: false }, (machine) => {
    printDiagnostics(machine.program.warnings, 'warning');
    return converse(new Stepper(machine, options.file, saved?.moves));
  });
}

export function defineStep(program: Command): void {
  const command = program
    .command('step')
    .summary('be the scheduler: run a program one step at a time')
    .description(
      "Run a program one step or one instruction at a time. Commands come from the terminal or a pipe; 'help' lists them.",
    )
    .argument('<file>', 'the program, or a counterexample saved with --json')
    .option('--trace <file>', 'load a counterexample of this program, saved with --json');
  addMachineFlags(addProgramFlags(command)).action(runStep);
  addExamples(
    command,
    ['step examples/cxl/increment.cxl', 'lose an update by hand'],
    ['step examples/hardware/peterson_unfenced.hny --memory tso', 'drain the store buffers yourself'],
    ['step trace.json', "walk through what 'interlock FILE --json > trace.json' found"],
  );
}
