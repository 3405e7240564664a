import { type Command, Option } from 'commander';
import type { Example } from '../checks/examples.js';
import { InputError } from '../frontend/common/diagnostic.js';
import { baseName } from '../frontend/common/file-names.js';
import { type Line, styled } from '../report/text.js';
import { addExamples } from './flags.js';
import { print, printJson, printText } from './output/console.js';

/** An example that is named by itself is printed whole, and copied without its group's folder. */
type Chosen = Example & { isNamed: boolean };

async function choose(words: string[]): Promise<Chosen[]> {
  const { examples, examplesCalled } = await import('../checks/examples.js');
  if (words.length === 0) return examples().map((example) => ({ ...example, isNamed: false }));
  return words.flatMap((word) => {
    const found = examplesCalled(word);
    const isNamed = baseName(word.replace(/[\\/]$/, '')) !== found[0].group;
    if (!isNamed || found.length === 1) return found.map((example) => ({ ...example, isNamed }));
    const hint = `Write ${found.map(({ name }) => name).join(' or ')}.`;
    throw new InputError('usage', `there are several examples called '${word}'`, undefined, hint);
  });
}

function listLines(chosen: Example[]): Line[] {
  const width = Math.max(...chosen.map(({ name }) => name.length));
  return [
    ...chosen.flatMap(({ name, group, description }, i): Line[] => [
      ...(i > 0 && chosen[i - 1].group !== group ? [''] : []),
      [styled('bold', name.padEnd(width)), `  ${description}`],
    ]),
    '',
    "'interlock examples NAME' prints one, and --copy FOLDER copies them. To check one: interlock examples/harmony/race.hny",
  ];
}

async function runExamples(words: string[], { copy, json }: { copy?: string; json?: boolean }): Promise<void> {
  const chosen = await choose(words);
  if (copy !== undefined) {
    const { copyInto } = await import('./output/copy.js');
    copyInto(
      copy,
      chosen.map(({ name, text, isNamed }) => [isNamed ? baseName(name) : name, text]),
    );
  } else if (json) printJson({ examples: chosen.map(({ isNamed, ...example }) => example) });
  else if (chosen.length === 1) printText(chosen[0].text);
  else print(listLines(chosen));
}

export function defineExamples(program: Command): void {
  const command = program
    .command('examples')
    .summary("list, print or copy the examples and the gallery's locks")
    .description(
      'List the programs and locks that come with Interlock, print one, or copy them. Every command also finds an example as examples/NAME, from any folder.',
    )
    .argument('[names...]', 'such as lost_update or cxl/peterson, or a group such as gallery')
    .option('--copy <folder>', 'copy them there; a file that is there already is never replaced')
    .addOption(new Option('--json', 'print them, with their texts, as one line of JSON').conflicts('copy'))
    .action(runExamples);
  addExamples(
    command,
    ['examples', 'list them all'],
    ['examples gallery/ticket', 'print the ticket lock'],
    ['examples lost_update --copy .', 'get a program to edit'],
    ['examples --copy interlock-examples', 'copy them all, with a folder for each group'],
  );
}
