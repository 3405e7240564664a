import { extname } from 'node:path';
import type { Command } from 'commander';
import { type Checked, type CheckOptions, checkRun } from '../checks/check.js';
import { type Run, withRun } from '../checks/run.js';
import { walkStateGraph } from '../checks/state-graph.js';
import { listProgram } from '../compiler/listing.js';
import { dialectOf } from '../frontend/common/module-finder.js';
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
} from './flags.js';
import { afterResult, exitFor, print, printDiagnostics, printJson } from './output/console.js';
import { requireExtension, reserveOutputs, writeWhole } from './output/write.js';

interface Flags extends CommonFlags {
  a?: boolean;
  b?: boolean;
  o?: string;
  B?: string;
  R?: boolean;
  W?: boolean;
  starvation?: string;
  graph?: string;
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

async function runCheck(file: string, flags: Flags): Promise<void> {
  requireExtension('-o', flags.o, ['.hfa'], 'A page comes from --html, and a picture from --graph.');
  requireExtension('--graph', flags.graph, ['.dot', '.gv', '.svg']);
  reserveOutputs({ '-o': flags.o, '--html': flags.html, '--graph': flags.graph });
  const options: CheckOptions = {
    file,
    ...programOptions(flags),
    ...searchOptions(flags),
    // To Harmony, -b asks for the warning about missing behaviours, which -B always gives here.
    blocking: flags.b && dialectOf(file) === 'cxl',
    races: !flags.R,
    busyWaiting: !flags.W,
    starvation: flags.starvation,
    specification: flags.B,
    wantsAutomaton: flags.o !== undefined,
    // A picture shows each thread under its own name.
    symmetry: flags.symmetry && flags.graph === undefined,
  };
  await withRun(options, async (run) => {
    const { program } = run.machine;
    const instructions = flags.a ? listProgram(program, run.inspector.formatter) : undefined;
    if (!flags.json && !run.isRetry) {
      printDiagnostics(program.warnings, 'warning');
      if (instructions) print(listingLines(instructions));
    }
    const [{ automaton, ...result }, execution] = await checkRun(run, options);
    if (!flags.json) printDiagnostics(result.warnings.slice(program.warnings.length), 'warning');
    if (flags.json) printJson({ ...result, instructions });
    else print(checkLines(result));
    process.exitCode = exitFor(result.verdict);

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
  });
}

export function defineCheck(program: Command): void {
  const command = program
    .command('check', { isDefault: true })
    .summary('try every interleaving of a program (the default)')
    .description('Try every interleaving of a CXL (.cxl) or Harmony (.hny) program. The word "check" can be left out.')
    .argument('<file>', 'the program');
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
    .option('--html <file>', 'write a page that steps through the counterexample')
    .option('--graph <file>', 'draw the state graph of a small program, as .dot or .svg')
    .action(runCheck);
  addExamples(
    command,
    ['examples/cxl/peterson.cxl', 'check a program'],
    ['-c N=4 -m synch=synchS examples/cxl/diners.cxl', 'with another constant and another module'],
    [
      'examples/hardware/peterson_unfenced.hny --memory tso --html trace.html',
      'on x86, with a page for the counterexample',
    ],
    ['examples/harmony/cssynch.hny -m synch=spinlock --starvation acquire', 'can a thread wait for ever?'],
  );
}
