// Checks choices of barriers, each at most once.

import { platform } from '#platform';
import type { MemoryModelName } from '../../engine/loading/memory-models.js';
import { counted } from '../../frontend/common/numbers.js';
import type { Texts } from '../../frontend/common/read.js';
import type { Issue } from '../../trace/trace.js';
import type { CutShort, Progress } from '../result.js';
import type { FencesOptions } from './result.js';
import { type Choice, type EditableFile, strengthAt } from './sites.js';
import type { Stage, Subject } from './subject.js';
import { runTrial, type Trial, type TrialOptions } from './trial.js';

export interface StageTrial extends Trial {
  stage: Stage;
  options: TrialOptions;
}

/** A check that did not end says nothing about its candidate, and so the search for barriers ends too. */
export class Unsettled extends Error {
  constructor(
    readonly cutShort: CutShort,
    readonly stage: Stage,
    /** Says which limit of the machine was met, and where. */
    readonly issue?: Issue,
  ) {
    super(cutShort.message);
  }
}

/** A timeout must be positive, and one that has passed must still end the next check. */
const LEAST_SECONDS = 1e-6;

export class Judge {
  states = 0;
  transitions = 0;
  files: EditableFile[] = [];
  /** Those that the subject passes under SC. */
  stages: Stage[] = [];
  readonly started = platform.now();
  private readonly trials = new Map<string, StageTrial[]>();

  constructor(
    private readonly subject: Subject,
    private readonly options: FencesOptions,
  ) {}

  get candidates(): number {
    return this.trials.size;
  }

  get seconds(): number {
    return (platform.now() - this.started) / 1000;
  }

  private textsOf(choice: Choice): Texts {
    return Object.fromEntries(this.files.map((file) => [file.source.path, file.rewrite(choice).text]));
  }

  /** The trials up to the first that fails. */
  async trialsOf(choice: Choice): Promise<StageTrial[]> {
    const key = this.files.flatMap(({ sites }) => sites.map((site) => strengthAt(choice, site))).join();
    const trials = this.trials.get(key) ?? [];
    this.trials.set(key, trials);
    const what = counted([...choice.values()].filter((strength) => strength !== 'relaxed').length, 'barrier');
    while (trials.length < this.stages.length && trials.every(({ result }) => result.verdict === 'ok')) {
      trials.push(await this.run(this.stages[trials.length], this.options.memory, this.textsOf(choice), what));
    }
    return trials;
  }

  async failureOf(choice: Choice): Promise<StageTrial | undefined> {
    return (await this.trialsOf(choice)).find(({ result }) => result.verdict !== 'ok');
  }

  async run(stage: Stage, memory: MemoryModelName, texts: Texts, what: string): Promise<StageTrial> {
    const { workers, maxStates, maxMemory, timeout, signal, onProgress } = this.options;
    const options = this.subject.optionsFor(stage, memory, texts);
    const task = [
      what,
      ...(stage.threads ? [`${stage.threads} threads`] : []),
      ...(stage.isStarvation ? ['starvation'] : []),
    ].join(', ');
    const report = (progress: Omit<Progress, 'seconds'>): void =>
      onProgress?.({
        ...progress,
        states: this.states + progress.states,
        seconds: this.seconds,
        candidates: this.candidates,
        task,
      });
    report({ states: 0, transitions: 0, depth: 0, bytes: 0 });
    const left = timeout === undefined ? undefined : Math.max(timeout - this.seconds, LEAST_SECONDS);
    const trial = await runTrial({
      ...options,
      workers,
      maxStates,
      maxMemory,
      timeout: left,
      signal,
      onProgress: report,
    });
    const { verdict, cutShort, states, transitions } = trial.result;
    this.states += states;
    this.transitions += transitions;
    const isAborted = cutShort?.reason === 'time' || cutShort?.reason === 'interrupted';
    if (cutShort && (verdict === 'incomplete' || isAborted)) throw new Unsettled(cutShort, stage, trial.result.issue);
    return { ...trial, stage, options };
  }
}
