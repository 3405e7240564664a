// Runs the examples of every command's help, and of the overview that is the argument, in the working folder.
// They share this process, since one for each would cost more than their searches. The outcomes go to outcomes.json.

import { readdirSync, writeFileSync } from 'node:fs';
import { Command } from 'commander';

const FOLDER = new URL('../../dist/src/commands/', import.meta.url);
/** To import these is to run the command. */
const ENTRY_POINTS = ['main.js', 'launch.js'];

const files = readdirSync(FOLDER).filter((file) => file.endsWith('.js') && !ENTRY_POINTS.includes(file));
const modules = await Promise.all(files.map((file) => import(new URL(file, FOLDER))));
const definitions = modules.flatMap(Object.entries).filter(([name]) => name.startsWith('define'));

function newProgram() {
  const program = new Command().exitOverride();
  for (const [, define] of definitions) define(program);
  return program;
}

function helpOf(command) {
  let text = '';
  command.configureOutput({ writeOut: (part) => (text += part) }).outputHelp();
  return text;
}

async function outcomeOf(line) {
  const words = line.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', ''));
  const program = newProgram();
  const named = (name) => program.commands.find((command) => command.name() === name);
  // Bad input shows before the search, which can therefore be cut short.
  if (helpOf(named(words[0]) ?? named('check')).includes('--timeout')) words.push('--timeout', '0.001');
  if (words.includes('--cores')) words.push('--cores', '2');
  process.exitCode = 0;
  try {
    await program.parseAsync(words, { from: 'user' });
    return process.exitCode;
  } catch (error) {
    return error.exitCode === 0 ? 0 : error.message;
  }
}

const helps = [process.argv[2], ...newProgram().commands.map(helpOf)];
const lines = new Set(helps.flatMap((help) => help.match(/(?<=^ {2}interlock ).*/gm)));
const outcomes = {};
// The one serves for ever, and the other needs a standard input of its own.
for (const line of lines) outcomes[line] = /^(?:playground|step)\b/.test(line) ? null : await outcomeOf(line);
writeFileSync('outcomes.json', JSON.stringify(outcomes));
process.exit(0);
