// The weakest barriers with which a lock or a program keeps, under weak memory, every verdict that it has under SC.

import { platform } from '#platform';
import { LEAST_BOUND_WITH_REACH, MAX_REACH } from '../../../isa/limits.js';
import { Op } from '../../../isa/opcodes.js';
import { compiling } from '../../compiler/limits.js';
import { linkedCode } from '../../compiler/linked-code.js';
import type { Program } from '../../compiler/program.js';
import { refuseWarnings } from '../../compiler/strictness.js';
import { bufferSizeOf, isWeak } from '../../engine/loading/memory-models.js';
import { type Diagnostic, diagnose, distinct, InputError } from '../../frontend/common/diagnostic.js';
import { locationOf } from '../../frontend/common/source.js';
import { sourceLineOf } from '../../trace/inspector.js';
import { interlockName } from '../../trace/window.js';
import { isAboutSizes } from '../gaps/mixed-sizes.js';
import { validateOptions } from '../options.js';
import { withMachine } from '../run.js';
import { Judge, type StageTrial, Unsettled } from './judge.js';
import { reasonFor } from './reasons.js';
import type { Barrier, FailedCheck, FencesOptions, FencesResult, OrderedAccess, Scope } from './result.js';
import { BarrierSearch } from './search.js';
import { type Choice, EditableFile, type Site, strengthAt } from './sites.js';
import { instructionFor, strongerOf } from './strengths.js';
import { refusesThreads, type Subject, subjectOf } from './subject.js';
import type { TrialOptions } from './trial.js';

const failureOf = ({ stage: { threads }, result: { verdict, issue, trace } }: StageTrial): FailedCheck => ({
  verdict,
  threads,
  issue,
  trace,
});

/** Statements with two accesses that changed places, and between which no fence can go. */
function unorderedStatements({ code }: Program, search: BarrierSearch, { overtakings }: StageTrial): Diagnostic[] {
  const spans = overtakings.flatMap(({ earlier, later }) => {
    if (earlier < 0 || later < 0) return [];
    const [first, second] = [earlier, later].map((landmark) => code[search.pcOf(landmark)].at);
    const [one, other] = [first, second].map(locationOf);
    return one.file === other.file && one.line === other.line ? [[`${one.file}:${one.line}`, first] as const] : [];
  });
  const hint = 'Give each of them a statement of its own.';
  return [...new Map(spans).values()].map((at) =>
    diagnose('limit', 'no barrier can be written between the accesses of this line', at, hint),
  );
}

/** Accesses that changed places between a load-linked and its store-conditional. */
function unorderedLinkedAccesses(program: Program, search: BarrierSearch, { overtakings }: StageTrial): Diagnostic[] {
  const linked = linkedCode(program);
  const pair = overtakings.find(({ earlier, later }) => [earlier, later].every((one) => linked.has(search.pcOf(one))));
  if (!pair) return [];
  const message = 'no fence is put between a load_linked and its store_conditional, which might then never succeed';
  return [diagnose('limit', message, program.code[search.pcOf(pair.later)].at, 'Move this access out of the pair.')];
}

export class FenceFinder {
  /** How to check each failure again, for a page that steps through it. */
  readonly replays = new Map<FailedCheck, TrialOptions>();
  private readonly subject: Subject;
  private readonly judge: Judge;
  private readonly warnings: Diagnostic[] = [];

  constructor(private readonly options: FencesOptions) {
    validateOptions({ ...options, onProgress: undefined });
    if (!isWeak(options.memory))
      throw new InputError(
        'usage',
        'barriers matter only under a weak memory model',
        undefined,
        'Give --memory tso, pso, arm or riscv.',
      );
    this.subject = subjectOf(options);
    this.judge = new Judge(this.subject, options);
  }

  find(): Promise<FencesResult> {
    return platform.workers.keeping(() => this.search());
  }

  private async search(): Promise<FencesResult> {
    const { subject, judge, options } = this;
    const limits = { timeout: options.timeout, maxMemory: options.maxMemory, signal: options.signal };
    const program = await withMachine(
      { ...subject.optionsFor(subject.stages[0], options.memory, {}), ...limits, strict: options.strict },
      (machine) => machine.program,
      judge.started,
    );
    const sources = subject
      .sourcesOf(program)
      .sort((a, b) => Number(b.path === subject.path) - Number(a.path === subject.path));
    judge.files = compiling(
      () => sources.map((source) => new EditableFile(source, program, options.memory)),
      limits,
      judge.started,
    );
    this.warnings.push(...program.warnings, ...judge.files.flatMap(({ warnings }) => warnings));
    try {
      const underSc = await this.checkUnderSc(program);
      if (underSc) return this.failed(underSc, 'sc');
      const search = new BarrierSearch(
        program,
        judge.files.flatMap(({ sites }) => sites),
        judge,
      );
      const choice = await search.run();
      const hopeless = choice ? undefined : await judge.failureOf(search.strongest);
      for (const explain of [unorderedStatements, unorderedLinkedAccesses])
        if (hopeless) this.warnings.push(...explain(program, search, hopeless));
      return hopeless
        ? this.failed(hopeless, options.memory)
        : await this.answer(program, search, await this.withinDoubt(choice ?? search.strongest));
    } catch (error) {
      if (!(error instanceof Unsettled)) throw error;
      const { stage, cutShort, issue } = error;
      return this.result({ verdict: 'incomplete', threads: stage.threads, issue, cutShort });
    }
  }

  /** Settles which checks a candidate must pass, or returns the one that the subject fails as it stands. */
  private async checkUnderSc(program: Program): Promise<StageTrial | undefined> {
    const { subject, judge } = this;
    for (const stage of subject.stages) {
      const trial = await judge.run(stage, 'sc', {}, 'under SC');
      const { verdict, issue, outputs } = trial.result;
      if (verdict === 'ok') judge.stages.push(stage);
      else if (this.options.threads === undefined && judge.stages.length > 0 && refusesThreads(program, issue)) {
        this.warnings.push({
          ...issue,
          code: 'limit',
          message: `this lock refuses ${stage.threads} threads, so the answer is for fewer`,
        });
        break;
      } else if (!(stage.isStarvation && verdict === 'liveness')) return trial;
      if (outputs && this.options.specification === undefined) {
        const hint = 'To keep the outputs that it has under SC, save them with -o of check, and pass that file as -B.';
        this.warnings.push(diagnose('limit', 'what the program prints is not checked', undefined, hint));
      }
    }
    return undefined;
  }

  private failed(trial: StageTrial, failsUnder: FencesResult['failsUnder']): FencesResult {
    const result = this.result({ ...failureOf(trial), failsUnder });
    this.replays.set(result, trial.options);
    return result;
  }

  /** If the bound was met too soon to tell that a barrier is needless, all that the source has stay. */
  private async withinDoubt(choice: Choice): Promise<Choice> {
    if (!(await this.judge.trialsOf(choice)).some(({ isBoundClose }) => isBoundClose)) return choice;
    const message = 'a thread met the bound before it had gone once round, so a missing barrier may not show';
    const hint = `No barrier of the source is weakened. --buffer ${LEAST_BOUND_WITH_REACH} or more looks past ${MAX_REACH} accesses, and a larger one than that further.`;
    this.warnings.push(diagnose('limit', message, undefined, hint));
    const sites = this.judge.files.flatMap((file) => file.sites);
    return new Map(sites.map((site) => [site, strongerOf(site.ladder, strengthAt(choice, site), site.given)]));
  }

  private async answer(program: Program, search: BarrierSearch, choice: Choice): Promise<FencesResult> {
    const { judge, subject } = this;
    const weakenings = search.weakenings(choice);
    const [barriers, relaxed, kept]: [Barrier[], OrderedAccess[], OrderedAccess[]] = [[], [], []];
    for (const file of judge.files) {
      for (const site of file.sites) {
        const weakening = weakenings.find((one) => one.site === site);
        const failure = weakening && (await judge.failureOf(weakening.choice));
        if (weakening && failure) {
          const without = { order: weakening.strength, ...failureOf(failure) };
          this.replays.set(without, failure.options);
          barriers.push({
            ...this.describe(file, site, choice),
            reason: reasonFor(program, search, weakening, failure),
            without,
          });
        } else if (strengthAt(choice, site) !== 'relaxed') kept.push(this.describe(file, site, choice));
        else if (site.given !== 'relaxed') relaxed.push(this.describe(file, site, choice));
      }
    }
    const trials = await judge.trialsOf(choice);
    const blindSpots = trials.flatMap(({ result }) => result.warnings.filter(({ code }) => code === 'limit'));
    if (this.options.strict) refuseWarnings([], distinct(blindSpots.filter(isAboutSizes)));
    this.warnings.push(...new Map(blindSpots.map((warning) => [`${warning.file}:${warning.line}`, warning])).values());
    const files = judge.files
      .map((file) => ({ source: file.source, text: file.rewrite(choice).saved }))
      .filter(({ source, text }) => source.path === subject.path || text !== source.saved)
      .map(({ source: { name, path, encoding }, text }) => ({
        file: name,
        text,
        encoding: path === subject.path ? (subject.encoding ?? encoding) : encoding,
      }));
    return this.result({ verdict: 'ok', barriers, relaxed, kept, holdsFor: this.scopeOf(trials), files });
  }

  private describe(file: EditableFile, site: Site, choice: Choice): OrderedAccess {
    const { op, at, side, given } = site;
    const order = strengthAt(choice, site);
    return {
      ...sourceLineOf(at),
      access: op === Op.Load ? 'load' : op === Op.Store ? 'store' : (interlockName(op) ?? ''),
      order,
      added: side,
      isChanged: order !== given,
      newLine: file.lineOf(site, choice),
      instruction: instructionFor(op, order, this.options.memory),
    };
  }

  private scopeOf(trials: StageTrial[]): Scope {
    const { subject, judge } = this;
    const bound = {
      bufferSize: bufferSizeOf(trials[0].options),
      bufferBoundReached: trials.some(({ result }) => result.bufferBoundReached),
    };
    if (!subject.isLock) return bound;
    const threads = judge.stages.flatMap(({ threads, isStarvation }) => (isStarvation ? [] : (threads ?? [])));
    return {
      threads,
      starvationFree: judge.stages.length === 2 * threads.length,
      spareTickets: trials[0].result.spareTickets ?? 0,
      ...bound,
    };
  }

  private result(part: Partial<FencesResult> & FailedCheck): FencesResult {
    const { subject, memory } = this.options;
    const { candidates, states, transitions, seconds } = this.judge;
    const counts = { candidates, states, transitions, seconds: Math.round(seconds * 1000) / 1000 };
    return {
      subject,
      memory,
      barriers: [],
      relaxed: [],
      kept: [],
      files: [],
      ...part,
      ...counts,
      warnings: this.warnings,
    };
  }
}

/** Bad input rejects with an `InputError`. A subject that no barriers make correct is a result. */
export async function fences(options: FencesOptions): Promise<FencesResult> {
  return new FenceFinder(options).find();
}
