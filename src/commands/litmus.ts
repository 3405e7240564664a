import type { Command } from 'commander';
import { runLitmus } from '../checks/litmus/litmus.js';
import { ifCutShort } from '../compiler/limits.js';
import { InputError } from '../frontend/common/diagnostic.js';
import { herdLines } from '../report/herd.js';
import {
  addExamples,
  addReduceFlags,
  addSearchFlags,
  bufferOption,
  type CommonFlags,
  memoryOption,
  searchOptions,
} from './flags.js';
import { Exit, exitFor, hasLostReader, print, printDiagnostics, printJson } from './output/console.js';

/** A file that cannot be read does not hold up the rest. */
async function runTests(files: string[], flags: CommonFlags): Promise<void> {
  const options = { ...searchOptions(flags), memory: flags.memory, bufferSize: flags.buffer, reduce: flags.reduce };
  let exit = Exit.Ok;
  for (const file of files) {
    if (hasLostReader()) {
      exit ||= Exit.CutShort;
      break;
    }
    try {
      const result = await runLitmus({ ...options, file }).catch(
        ifCutShort(({ cutShort }) => ({ file, verdict: 'incomplete' as const, cutShort })),
      );
      if (flags.json) printJson(result);
      else print('name' in result ? herdLines(result) : [`${file}: ${result.cutShort.message}`, '']);
      exit ||= exitFor(result.verdict);
      if (result.cutShort?.reason === 'interrupted') break;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (flags.json) printJson({ file, verdict: 'error', diagnostics: error.diagnostics });
      else printDiagnostics(error.diagnostics, 'error');
      exit = Exit.BadInput;
    }
    // Most tests end within one slice, and without Node's watchdog Ctrl-C needs a turn of the event loop.
    await new Promise(setImmediate);
  }
  process.exitCode = exit;
}

export function defineLitmus(program: Command): void {
  const command = program
    .command('litmus')
    .summary("run litmus tests in herd's format")
    .description(
      "List the final states of x86, AArch64 and RISC-V litmus tests, as herd7 does. The default memory model is that of each test's architecture.",
    )
    .argument('<files...>', 'the .litmus files')
    .addOption(memoryOption())
    .addOption(bufferOption());
  addSearchFlags(addReduceFlags(command)).action(runTests);
  addExamples(
    command,
    ['litmus examples/litmus/SB.litmus', 'store buffering, which x86 allows'],
    ['litmus examples/litmus/SB.litmus --memory sc', 'and sequential consistency does not'],
    ['litmus examples/litmus/MP_arm.litmus', 'message passing, which Arm gets wrong without barriers'],
  );
}
