import { extname } from 'node:path';
import type { Command } from 'commander';
import type { RunOptions } from '../checks/options.js';
import { withMachine } from '../checks/run.js';
import type { Core } from '../engine/core/core.js';
import { InputError } from '../frontend/common/diagnostic.js';
import { MAX_DATA_BYTES, readSource } from '../frontend/common/read.js';
import { type Line, styled } from '../report/text.js';
import {
  addExamples,
  addMachineFlags,
  addProgramFlags,
  type CommonFlags,
  programOptions,
  unfoldOption,
} from './flags.js';
import { watchInterrupts } from './interrupts.js';
import { Exit, hasLostReader, print, printDiagnostics, printText } from './output/console.js';
import { optionsFor, readSavedTrace } from './stepper/saved-trace.js';
import { Stepper } from './stepper/stepper.js';

const PROMPT = '(step) ';

/** Prints an answer, and says whether it came before a Ctrl-C, which a terminal signals only outside raw mode. */
function answer(core: Core, work: () => Line[]): boolean {
  const { stdin } = process;
  const { signal, stop } = watchInterrupts();
  const wasRaw = stdin.isRaw;
  if (wasRaw) stdin.setRawMode(false);
  try {
    const lines = core.unlessAborted(signal, work);
    print(lines ?? [styled('yellow', 'Interrupted.')]);
    return lines !== undefined && !signal.aborted;
  } finally {
    if (wasRaw) stdin.setRawMode(true);
    stop();
  }
}

/**
 * From a pipe, each command is echoed, so that the output reads like a dialogue, and a bad one sets the exit status.
 * Ctrl-C ends such a dialogue; in a terminal it ends only the command that is running. Any dialogue ends with its reader.
 */
async function converse(stepper: Stepper, core: Core): Promise<void> {
  const { createInterface } = await import('node:readline');
  const isInteractive = Boolean(process.stdin.isTTY);
  const output = isInteractive && process.stdout.isTTY ? process.stdout : undefined;
  const lines = createInterface({ input: process.stdin, output, prompt: PROMPT });
  const prompt = (): void => (output ? lines.prompt() : printText(PROMPT));
  const goesOnAfter = (work: () => Line[]): boolean => {
    if (answer(core, work) || isInteractive) return true;
    process.exitCode = Exit.CutShort;
    return false;
  };
  try {
    if (!goesOnAfter(() => stepper.greeting()) || hasLostReader()) return;
    if (isInteractive) prompt();
    for await (const line of lines) {
      if (!isInteractive && line.trim()) print([styled('dim', PROMPT + line)]);
      try {
        if (!goesOnAfter(() => stepper.execute(line))) return;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        printDiagnostics(error.diagnostics, 'error');
        if (!isInteractive) process.exitCode = Exit.BadInput;
      }
      if (stepper.hasQuit || hasLostReader()) return;
      if (isInteractive) prompt();
    }
  } finally {
    lines.close();
    process.stdin.destroy();
  }
}

async function runStep(file: string, flags: CommonFlags & { trace?: string }): Promise<void> {
  const isTrace = extname(file).toLowerCase() === '.json';
  const traceFile = isTrace ? file : flags.trace;
  const saved = traceFile === undefined ? undefined : readSavedTrace(readSource(traceFile, traceFile, MAX_DATA_BYTES));
  const given = Object.fromEntries(Object.entries(programOptions(flags)).filter(([, value]) => value !== undefined));
  const constants = { ...saved?.program.constants, ...flags.const };
  const modules = { ...saved?.program.modules, ...flags.module };
  const options: RunOptions = saved
    ? optionsFor({ ...saved.program, ...given, constants, modules, ...(isTrace ? {} : { file }) })
    : { ...given, file };
  await withMachine({ ...options, strict: flags.strict, reduce: false }, (machine) => {
    printDiagnostics(machine.program.warnings, 'warning');
    return converse(new Stepper(machine, options.file, saved?.moves, flags.unfold), machine.core);
  });
}

export function defineStep(program: Command): void {
  const command = program
    .command('step')
    .summary('be the scheduler: run a program one step at a time')
    .description(
      "Run a program one step or one instruction at a time. Commands come from the terminal or a pipe; 'help' lists them. To walk through a counterexample, save it with 'interlock FILE --json > trace.json' and give that file.",
    )
    .argument('<file>', 'the program, or a counterexample saved with --json')
    .option('--trace <file>', 'load a counterexample of this program, saved with --json');
  addMachineFlags(addProgramFlags(command)).addOption(unfoldOption()).action(runStep);
  addExamples(
    command,
    ['step examples/cxl/increment.cxl', 'lose an update by hand'],
    ['step examples/hardware/peterson_unfenced.hny --memory tso', 'drain the store buffers yourself'],
    ['step examples/hardware/message.hny --memory arm', 'let one access overtake another'],
  );
}
