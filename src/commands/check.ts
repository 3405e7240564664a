import { extname } from 'node:path';
import { type Command, Option } from 'commander';
import { type Checked, type CheckOptions, checkRun, uncompiled } from '../checks/check.js';
import { isFolder } from '../checks/many/folders.js';
import type { Input } from '../checks/many/selection.js';
import { SECONDS_FOR_EACH } from '../checks/options.js';
import { type Run, withRun } from '../checks/run.js';
import { walkStateGraph } from '../checks/state-graph.js';
import { ifCutShort } from '../compiler/limits.js';
import { type ListedInstruction, listProgram } from '../compiler/listing.js';
import { InputError } from '../frontend/common/diagnostic.js';
import { STANDARD_INPUT } from '../frontend/common/file-names.js';
import { DIALECTS, dialectOf } from '../frontend/common/module-finder.js';
import type { Dialect } from '../frontend/common/source.js';
import { checkLines, listingLines } from '../report/verdict.js';
import type { Execution } from '../trace/narrator.js';
import {
  addExamples,
  addMachineFlags,
  addProgramFlags,
  addReduceFlags,
  addSearchFlags,
  type CommonFlags,
  programOptions,
  searchOptions,
  unfoldOption,
} from './flags.js';
import { afterResult, exitFor, print, printDiagnostics, printJson } from './output/console.js';
import { requireExtension, reserveOutputs, writeWhole } from './output/write.js';
import { addSweepFlags, keepsResults, type SweepFlags, validateSweepFlags } from './sweeps/flags.js';

interface Flags extends CommonFlags, SweepFlags {
  a?: boolean;
  b?: boolean;
  o?: string;
  B?: string;
  R?: boolean;
  W?: boolean;
  starvation?: string;
  graph?: string;
  csv?: boolean;
  dialect?: Dialect;
}

async function drawGraph(file: string, run: Run, result: Checked, execution?: Execution): Promise<void> {
  const { dotToSvg, stateGraphDot } = await import('../report/state-graph.js');
  const cycle =
    execution && result.verdict === 'liveness' ? run.narrator.perform(execution).slice(execution.cycleStart ?? -1) : [];
  const dot = stateGraphDot(
    run,
    result,
    walkStateGraph(
      run,
      result,
      cycle.map(({ after }) => after),
    ),
  );
  writeWhole(file, extname(file).toLowerCase() === '.svg' ? await dotToSvg(dot) : dot);
}

function checkOptions(flags: Flags): Omit<CheckOptions, 'file'> {
  return {
    ...programOptions(flags),
    ...searchOptions(flags),
    blocking: flags.b,
    races: !flags.R,
    busyWaiting: !flags.W,
    starvation: flags.starvation,
    specification: flags.B,
    wantsAutomaton: flags.o !== undefined,
    // A picture shows each thread under its own name.
    symmetry: flags.symmetry && flags.graph === undefined,
  };
}

function report(result: Checked & { instructions?: ListedInstruction[] }, { json }: Flags): void {
  if (json) printJson(result);
  else print(checkLines(result));
  process.exitCode = exitFor(result.verdict);
}

async function checkOne(input: Input, flags: Flags): Promise<void> {
  const given = typeof input === 'string' ? { file: input } : input;
  // To Harmony, -b asks for the warning about missing behaviours, which -B always gives here.
  const options = { ...given, ...checkOptions(flags), blocking: flags.b && dialectOf(given.file) === 'cxl' };
  await withRun(options, async (run) => {
    const { program } = run.machine;
    const instructions = flags.a ? listProgram(program, run.inspector.formatter) : undefined;
    if (!flags.json && !run.isRetry) {
      printDiagnostics(program.warnings, 'warning');
      if (instructions) print(listingLines(instructions));
    }
    const [{ automaton, ...result }, execution] = await checkRun(run, options);
    if (!flags.json) printDiagnostics(result.warnings.slice(program.warnings.length), 'warning');
    report({ ...result, instructions }, flags);

    await afterResult(async () => {
      if (flags.o !== undefined && automaton) writeWhole(flags.o, automaton);
      else if (flags.o !== undefined)
        printDiagnostics(
          [{ code: 'file', message: `${flags.o} is not written, because the check did not pass` }],
          'warning',
        );
      if (flags.html !== undefined)
        writeWhole(flags.html, (await import('../report/html.js')).checkPage(run, result, execution));
      if (flags.graph !== undefined) await drawGraph(flags.graph, run, result, execution);
    });
  }).catch(ifCutShort((cut) => report(uncompiled(options, cut), flags)));
}

function refuseFlagsForOne({ o, html, graph, a }: Flags, what: string): void {
  const [flag] =
    Object.entries({ '-o': o, '--html': html, '--graph': graph, '-a': a }).find(([, value]) => value !== undefined) ??
    [];
  if (flag === undefined) return;
  const hint = 'Check the program that you want it for by itself, without --csv, --results or --cluster.';
  throw new InputError(
    'usage',
    `${flag} is for the report on one program, and does not go with ${what}`,
    undefined,
    hint,
  );
}

/** This comes before the watch for Ctrl-C, which would otherwise keep it from ending a wait for the keyboard. */
async function readInputs(names: string[], flags: Flags, isOneOfMany: boolean): Promise<Input[]> {
  if (!names.includes(STANDARD_INPUT)) {
    if (!flags.dialect) return names;
    throw new InputError(
      'usage',
      "--dialect is for standard input, '-'",
      undefined,
      "A file's extension picks its dialect.",
    );
  }
  const { readStandardInput, standardInputEntry } = await import('./standard-input.js');
  const piped = isOneOfMany ? standardInputEntry(flags) : readStandardInput(flags);
  return names.map((name) => (name === STANDARD_INPUT ? piped : name));
}

async function runCheck(names: string[], flags: Flags): Promise<void> {
  const many = names.length > 1 ? 'several files' : isFolder(names[0]) ? 'a folder' : flags.csv && '--csv';
  validateSweepFlags(flags);
  if (many) refuseFlagsForOne(flags, many);
  if (keepsResults(flags)) refuseFlagsForOne(flags, flags.cluster ? '--cluster' : '--results');
  requireExtension('-o', flags.o, ['.hfa'], 'A page comes from --html, and a picture from --graph.');
  requireExtension('--graph', flags.graph, ['.dot', '.gv', '.svg']);
  reserveOutputs({ '-o': flags.o, '--html': flags.html, '--graph': flags.graph });
  const files = await readInputs(names, flags, Boolean(many));
  if (!many && !keepsResults(flags)) return checkOne(files[0], flags);
  const { runMany, runKeptOne } = await import('./check-many.js');
  await (many ? runMany : runKeptOne)({ ...checkOptions(flags), files }, flags);
}

export function defineCheck(program: Command): void {
  const command = program
    .command('check', { isDefault: true })
    .summary('try every interleaving of a program (the default)')
    .description(
      `Try every interleaving of a CXL (.cxl) or Harmony (.hny) program. The word "check" can be left out. Several files, or those of a folder, get a line each; the limits hold for each file, and --timeout is ${SECONDS_FOR_EACH} unless you give it.`,
    )
    .argument('<files...>', 'programs, folders of them, or - for standard input');
  addProgramFlags(command)
    .option('-a', 'list the machine code first')
    .option('-b', 'CXL: demand that every execution ends with all processes blocked')
    .option('-o <SPEC.hfa>', 'save the automaton of what the program can print')
    .option('-B <SPEC.hfa>', 'check what the program prints against such an automaton')
    .option('-R', 'do not check for data races')
    .option('-W', 'do not check for active busy waiting')
    .option('--noweb', 'accepted for scripts written for Harmony; no browser is ever opened')
    .option('--starvation <method>', 'check that no fair execution keeps a thread in this method for ever');
  addSearchFlags(addReduceFlags(addMachineFlags(command)))
    .addOption(new Option('--csv', 'print a row of CSV for each file').conflicts('json'))
    .addOption(
      new Option('--dialect <name>', 'the dialect of standard input, if its text does not tell').choices(DIALECTS),
    )
    .addOption(unfoldOption())
    .option('--html <file>', 'write a page that steps through the counterexample')
    .option('--graph <file>', 'draw the state graph of a small program, as .dot or .svg')
    .action(runCheck);
  addSweepFlags(command, 'file');
  addExamples(
    command,
    ['examples/cxl/peterson.cxl', 'check a program'],
    ['-c N=4 -m synch=synchS examples/cxl/diners.cxl', 'with another constant and another module'],
    [
      'examples/hardware/peterson_unfenced.hny --memory tso --html trace.html',
      'on x86, with a page for the counterexample',
    ],
    ['examples/harmony/cssynch.hny -m synch=spinlock --starvation acquire', 'can a thread wait for ever?'],
    ['examples/harmony --timeout 10 --csv', 'mark a folder of programs, with ten seconds for each'],
  );
}
