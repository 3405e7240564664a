import { type Command, InvalidArgumentError, Option } from 'commander';
import type { SearchOptions } from '../checks/options.js';
import type { ProgramOptions } from '../compiler/compile.js';
import { setDefaultLimits } from '../compiler/limits.js';
import type { MachineOptions } from '../engine/loading/machine.js';
import {
  DEFAULT_BUFFER_SIZE,
  DEFAULT_WINDOW_SIZE,
  DRIVERS_WINDOW_SIZE,
  MEMORY_MODELS,
  type MemoryModelName,
} from '../engine/loading/memory-models.js';
import { InputError } from '../frontend/common/diagnostic.js';
import { interruptSignal } from './interrupts.js';
import { showProgress } from './output/console.js';

const SIZE_UNITS = 'KMGT';
const MAX_RANGE = 1000;
/** Such as `--json`, `-w2` or `-cN=3`, but not `-1`, `-x==0` or `-page.html`. */
const LIKE_A_FLAG = /^(?:--|--?[a-z][\w-]*(?:=[^=].*)?)$/is;

export type Assignments = Record<string, string>;

export interface CommonFlags {
  const?: Assignments;
  module?: Assignments;
  strict?: boolean;
  spurious?: boolean;
  memory?: MemoryModelName;
  buffer?: number;
  reduce?: boolean;
  symmetry?: boolean;
  workers?: number;
  maxStates?: number;
  maxMemory?: number;
  timeout?: number;
  unfold?: boolean;
  json?: boolean;
  html?: string;
}

export function assignment(text: string, earlier: Assignments = {}): Assignments {
  const [, name, value] = /^\s*([^=\s]+)\s*=(.*\S.*)$/s.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError('Write NAME=VALUE.');
  return { ...earlier, [name]: value.trim() };
}

export function number(text: string): number {
  // `2,3` is meant as a list, and `0,5` as a half, so a comma may only set off thousands.
  if (!/^(?:\d[\d_]*|[1-9]\d{0,2}(?:,\d{3})+)(?:\.\d+)?(?:e\d+)?$/.test(text))
    throw new InvalidArgumentError('Write one number, such as 3, 0.5 or 10,000.');
  return Number(text.replace(/[_,]/g, ''));
}

export function size(text: string): number {
  const [, amount, unit] = /^(\d+(?:\.\d+)?) ?([KMGT]?)(?:i?B)?$/i.exec(text) ?? [];
  if (!amount) throw new InvalidArgumentError('Write a size such as 500M or 2G.');
  return Number(amount) * 1024 ** (unit ? SIZE_UNITS.indexOf(unit.toUpperCase()) + 1 : 0);
}

/** `2..6`, `2,4,8`, or a mixture. */
export function numbers(text: string): number[] {
  return text.split(',').flatMap((part) => {
    const [, first, last = first] = (/^\s*(\d+)(?:\s*(?:\.\.|-)\s*(\d+))?\s*$/.exec(part) ?? []).map((digits) =>
      digits === undefined ? digits : Number(digits),
    );
    if (first === undefined || last === undefined || last < first || last - first > MAX_RANGE)
      throw new InvalidArgumentError('Write a range such as 2..6, or a list such as 2,4,8.');
    return Array.from({ length: last - first + 1 }, (_, i) => first + i);
  });
}

/** The option that takes the argument after `word` for its value. Short flags may stand together, as in `-Ro`. */
function awaitingValue({ options }: Command, word: string): Option | undefined {
  const flags = /^-\w+$/.test(word) ? [...word.slice(1)].map((letter) => `-${letter}`) : [word];
  const named = flags.map((flag) => options.find(({ short, long }) => flag === short || flag === long));
  return named.slice(0, -1).every((option) => option && !option.required) && named.at(-1)?.required
    ? named.at(-1)
    : undefined;
}

/** Commander would take the flag after one whose value was forgotten for that value. */
export function requireValues(command: Command, args: string[]): void {
  for (let i = 0; i < args.length && args[i] !== '--'; i++) {
    const option = awaitingValue(command, args[i]);
    if (!option || !LIKE_A_FLAG.test(args[++i] ?? '')) continue;
    const joined = option.long ? `${option.long}=${args[i]}` : `${option.short}${args[i]}`;
    const message = `option '${option.flags}' needs a value, but ${args[i]} follows it`;
    throw new InputError('usage', message, undefined, `If that is the value, write ${joined}.`);
  }
}

export const memoryOption = (): Option =>
  new Option('--memory <model>', 'the memory model').choices(Object.keys(MEMORY_MODELS));

export const strictOption = (): Option => new Option('--strict', 'make the warnings about the program errors');

export function addProgramFlags(command: Command): Command {
  return command
    .option('-c, --const <NAME=VALUE>', 'give a constant another value', assignment)
    .option('-m, --module <MODULE=OTHER>', 'load another module in place of one', assignment)
    .addOption(strictOption());
}

export function addSpuriousFlag(command: Command): Command {
  return command.option('--spurious', 'let store_conditional fail for no reason');
}

export const bufferOption = (): Option =>
  new Option(
    '--buffer <stores>',
    `the size of a store buffer (default: ${DEFAULT_BUFFER_SIZE}), or of the window of arm and riscv (${DEFAULT_WINDOW_SIZE}; ${DRIVERS_WINDOW_SIZE} for a lock)`,
  ).argParser(number);

export function addMachineFlags(command: Command): Command {
  return addSpuriousFlag(command).addOption(memoryOption()).addOption(bufferOption());
}

export function addReduceFlags(command: Command): Command {
  return command
    .option('--reduce', 'the same verdict from fewer states (the default, except for CXL)')
    .option('--no-reduce', 'count every state (the default for CXL)')
    .option('--no-symmetry', "visit states that differ only in the threads' numbers, too");
}

export const unfoldOption = (): Option =>
  new Option('--unfold', 'show the lines of standard modules in a trace, and not the calls to them');

export function addSearchFlags(command: Command): Command {
  return command
    .option('-w, --workers <count>', 'how many workers search (default: one for each core)', number)
    .option('--max-states <count>', 'stop after this many states', number)
    .option('--max-memory <size>', 'stop at this much memory, such as 500M', size)
    .option('--timeout <seconds>', 'stop after this long', number)
    .option('--json', 'print the result as one line of JSON');
}

export function addExamples(command: Command, ...examples: [command: string, purpose: string][]): Command {
  return command.addHelpText(
    'after',
    `\nExamples:\n${examples.map(([line, purpose]) => `  interlock ${line}\n      ${purpose}`).join('\n')}`,
  );
}

export function programOptions(flags: CommonFlags): Omit<ProgramOptions, 'file'> & MachineOptions {
  const { memory, reduce, symmetry } = flags;
  return {
    constants: flags.const,
    modules: flags.module,
    strict: flags.strict,
    spuriousFailures: flags.spurious,
    memory,
    bufferSize: flags.buffer,
    reduce,
    symmetry,
  };
}

/** From here on Ctrl-C is watched for, and whatever the command compiles is held to these limits. */
export function searchOptions({ workers, maxStates, maxMemory, timeout, unfold }: CommonFlags): SearchOptions {
  const limits = { maxMemory, timeout, signal: interruptSignal() };
  setDefaultLimits(limits);
  return { ...limits, workers, maxStates, unfold, onProgress: showProgress };
}
