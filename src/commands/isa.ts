import type { Command } from 'commander';
import { addExamples } from './flags.js';
import { print, printJson, printText } from './output/console.js';

async function runIsa(name: string | undefined, flags: { json?: boolean; markdown?: boolean }): Promise<void> {
  const { ENTRIES, entryLines, findEntry, isaMarkdown, overviewLines } = await import('../report/isa-reference.js');
  const entry = name === undefined ? undefined : findEntry(name);
  if (flags.json) printJson({ instructions: entry ? [entry] : ENTRIES });
  else if (flags.markdown) printText(isaMarkdown());
  else print(entry ? entryLines(entry) : overviewLines());
}

export function defineIsa(program: Command): void {
  const command = program
    .command('isa')
    .summary("explain the machine's instructions")
    .description(
      'Say what each instruction does, and for an access or a fence what x86, Arm and RISC-V call it under each order.',
    )
    .argument('[instruction]', 'such as TestAndSet, compare_and_swap or faa')
    .option('--json', 'print the table as one line of JSON')
    .option('--markdown', 'print the whole table as Markdown')
    .action(runIsa);
  addExamples(command, ['isa', 'all of them'], ['isa compare_and_swap', 'one, with its counterparts in hardware']);
}
