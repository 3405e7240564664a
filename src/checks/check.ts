// The whole check of one program: the search, the analyses in order of gravity, and the verdict.

import { Op } from '../../isa/opcodes.js';
import { Ending, Finding, Halt, Setting, Tally } from '../../isa/protocol.js';
import type { ProgramOptions } from '../compiler/compile.js';
import { bool, small } from '../engine/core/values.js';
import type { MachineOptions } from '../engine/loading/load.js';
import { InputError } from '../frontend/common/diagnostic.js';
import { MAX_DATA_BYTES, readSource } from '../frontend/common/read.js';
import type { Execution } from '../trace/narrator.js';
import type { Issue } from '../trace/trace.js';
import { cutShort, REASONS, untracedIssue } from './advice.js';
import { type Automaton, countWords, firstWords, missingWord, outputAutomaton } from './behavior/automaton.js';
import { readHfa, writeHfa } from './behavior/hfa.js';
import { type Counterexample, describeFailingStep, explain, verdictFor } from './counterexample.js';
import { checkLiveness } from './proofs/liveness.js';
import type { CheckResult, CutReason, Verdict } from './result.js';
import { type Checks, type Run, type SearchOptions, withRun } from './run.js';

export interface CheckOptions extends ProgramOptions, MachineOptions, SearchOptions {
  /** Harmony's checks for data races and for active busy waiting. Both default to true. */
  races?: boolean;
  busyWaiting?: boolean;
  /** A `.hfa` file that the program's output must conform to. */
  specification?: string;
  /** Asks for `automaton` in the result. */
  wantsAutomaton?: boolean;
}

export interface Checked extends CheckResult {
  /** The text of a `.hfa` file, if it was asked for and the program is correct. */
  automaton?: string;
}

type OutputOptions = Pick<CheckOptions, 'specification' | 'wantsAutomaton'> & { skipsOutputs?: boolean };

/** A summary of the outputs that nobody asked for must not cost more than the search. */
const SUMMARY_STATES = 250_000;
const SUMMARY_AUTOMATON_STATES = 20_000;
const OUTPUTS_SHOWN = 8;
/** After a halt, a failure that was already found has this long to get its trace. */
const GRACE_SECONDS = 3;
/** A trace that was itself halted may be endless, and someone is waiting. */
const SECOND_TRY_SECONDS = 0.5;

const BEFORE_LIVENESS = [
  Finding.FailingStep,
  Finding.BrokenInvariant,
  Finding.BrokenFinally,
  Finding.BrokenPredicate,
  Finding.UnexpectedOutput,
  Finding.UnfinishedOutput,
  Finding.Divergence,
];
const AFTER_LIVENESS = [Finding.Stuck, Finding.Stopped, Finding.Race, Finding.BusyWait, Finding.Limit];

export function defaultChecks(run: Run, options: Pick<CheckOptions, 'blocking' | 'races' | 'busyWaiting'>): Checks {
  const { program } = run.machine;
  const isHarmony = program.dialect === 'harmony';
  // A program that states its own progress properties may run for ever, and they judge its waiting.
  const isLive = run.machine.hasLiveness;
  return {
    ending: options.blocking
      ? Ending.Blocked
      : !isHarmony
        ? Ending.Terminated
        : isLive
          ? Ending.EternalOnly
          : Ending.Quiescent,
    races: isHarmony && options.races !== false,
    busyWaiting: isHarmony && options.busyWaiting !== false && !isLive,
    invariant: program.invariant,
    finally: program.finally,
  };
}

function monitor(run: Run, file: string): Automaton {
  const { core, initial } = run.machine;
  const specification = readHfa(run.machine, readSource(file, file, MAX_DATA_BYTES));
  const states = specification.map(({ accepting, next }) => {
    const transitions = core.values.collection(
      Op.Dict,
      [...next].flatMap(([symbol, target]) => [symbol, small(target)]),
    );
    return core.values.internal([bool(accepting), transitions]);
  });
  core.wasm.configure(Setting.Specification, core.values.internal(states));
  initial.bag.unshift(core.wasm.monitorIn(0));
  return specification;
}

class Check {
  private readonly extras: Partial<Checked> = {};
  private readonly specification?: Automaton;
  private replayLasso?: () => Counterexample;
  private counterexample?: Counterexample;

  constructor(
    private readonly run: Run,
    private readonly checks: Checks,
    private readonly options: OutputOptions,
  ) {
    if ((options.specification !== undefined || options.wantsAutomaton) && run.machine.program.dialect === 'cxl') {
      throw new InputError('usage', 'CXL programs print nothing, so they have no behaviour to save or check');
    }
    run.configure(checks);
    this.specification = options.specification === undefined ? undefined : monitor(run, options.specification);
  }

  private first(findings: Finding[]): Finding | undefined {
    return findings.find((finding) => this.run.search.found(finding));
  }

  private get gravest(): Finding | undefined {
    return this.first([...BEFORE_LIVENESS, ...AFTER_LIVENESS]);
  }

  private async analyse(): Promise<void> {
    const { run, checks } = this;
    const { search, machine } = run;
    await search.explore(machine.initial);
    if (!search.isComplete) return;
    if (checks.ending !== Ending.Anything) await search.judgeBottomComponents(false);
    if (machine.hasLiveness && this.first(BEFORE_LIVENESS) === undefined) {
      await search.buildStateGraph(false);
      const { properties, counterexample } = await checkLiveness(run);
      this.extras.properties = properties;
      this.replayLasso = counterexample;
    }
    if (checks.busyWaiting && this.gravest === undefined) await search.judgeBottomComponents(true);
    if (this.gravest === undefined && !this.replayLasso) await this.describeOutputs();
  }

  private async describeOutputs(): Promise<void> {
    const { run, specification, options, extras } = this;
    const { core } = run.machine;
    const isNeeded = specification !== undefined || options.wantsAutomaton;
    const prints = core.wasm.tally(Tally.Printed) > 0;
    if ((!prints && !isNeeded) || options.skipsOutputs) return;
    if (prints) extras.outputs = { examples: [] };
    if (!isNeeded && run.search.states > SUMMARY_STATES) return;
    await run.search.buildStateGraph(true);
    const automaton = outputAutomaton(core, isNeeded ? undefined : SUMMARY_AUTOMATON_STATES);
    if (!automaton) return;
    if (!run.machine.isReduced && countWords(automaton) === undefined) {
      // An endless output may end where the program only goes round, and dead variables can put that off.
      const reduced = await check({ ...run.options, ...options, reduce: true, onProgress: undefined });
      if (reduced.verdict === 'ok') {
        Object.assign(extras, {
          outputs: reduced.outputs,
          automaton: reduced.automaton,
          missingOutput: reduced.missingOutput,
        });
        return;
      }
    }
    const spell = (word: number[]): string[] => word.map((symbol) => run.inspector.formatter.symbol(symbol));
    if (prints)
      extras.outputs = {
        count: `${countWords(automaton) ?? 'infinite'}`,
        examples: firstWords(automaton, OUTPUTS_SHOWN).map(spell),
      };
    if (options.wantsAutomaton) extras.automaton = writeHfa(run.machine, automaton);
    const missing = specification && missingWord(specification, automaton);
    if (missing) extras.missingOutput = spell(missing);
  }

  /** The verdict of the gravest failure that has been found. */
  private get failure(): Verdict | undefined {
    const { gravest } = this;
    return this.replayLasso ? 'liveness' : gravest === undefined ? undefined : verdictFor(gravest, this.run);
  }

  /** Builds the failure's trace, or else says what it can without one. `halt` is what ended the search. */
  private async trace(halt: Halt): Promise<Issue | undefined> {
    const { run, gravest } = this;
    const build = async (): Promise<void> => {
      this.counterexample = this.replayLasso?.() ?? (gravest === undefined ? undefined : await explain(run, gravest));
    };
    const retry = (seconds: number, work: () => Promise<void>): Promise<Halt> =>
      run.attempt(() => {
        run.crew.recover(seconds);
        return work();
      });
    const cause = halt === Halt.Running ? await run.attempt(build) : halt;
    const seconds = halt === Halt.Running && cause !== Halt.Memory ? SECOND_TRY_SECONDS : GRACE_SECONDS;
    if (cause === Halt.Running || (await retry(seconds, build)) === Halt.Running) return this.counterexample?.issue;
    let issue: Issue | undefined;
    if (gravest === Finding.FailingStep)
      await retry(SECOND_TRY_SECONDS, async () => {
        issue = await describeFailingStep(run);
      });
    return untracedIssue(REASONS[cause], issue);
  }

  async perform(): Promise<[Checked, Execution | undefined]> {
    const { run } = this;
    const { core } = run.machine;
    const halt = await run.attempt(() => this.analyse());
    const { failure } = this;
    const issue = failure && (await this.trace(halt));

    const { counterexample } = this;
    // Pages and graphs replay the counterexample.
    if (counterexample) core.deadline = Math.max(core.deadline, performance.now() + GRACE_SECONDS * 1000);
    const isCut = halt !== Halt.Running || (!run.search.isComplete && !run.search.foundFatal);
    const limit = run.search.found(Finding.Limit) ? 'limit' : undefined;
    const reason: CutReason | undefined = halt !== Halt.Running ? REASONS[halt] : isCut ? 'states' : limit;
    const verdict = counterexample?.verdict ?? failure ?? (reason ? 'incomplete' : 'ok');
    const result: Checked = {
      verdict,
      ...run.summary(),
      issue,
      trace: counterexample?.trace,
      cutShort: reason && cutShort(run, reason),
      ...this.extras,
    };
    return [result, counterexample?.execution];
  }
}

/** Checks a loaded program. The execution is that of the trace, if there is one. */
export function performCheck(
  run: Run,
  checks: Checks,
  options: OutputOptions = {},
): Promise<[Checked, Execution | undefined]> {
  return new Check(run, checks, options).perform();
}

/** Tries every interleaving of a program. Bad input throws an `InputError`; a search that is cut short does not throw. */
export function check(options: CheckOptions): Promise<Checked> {
  return withRun(options, async (run) => (await performCheck(run, defaultChecks(run, options), options))[0]);
}
