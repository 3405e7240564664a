// Runs a litmus test, and reports its outcomes as herd7 does.

import { platform } from '#platform';
import { Ending, Finding, ListName, Setting } from '../../../isa/protocol.js';
import { compiling } from '../../compiler/limits.js';
import type { Program } from '../../compiler/program.js';
import type { Core } from '../../engine/core/core.js';
import type { MemoryModelName } from '../../engine/loading/memory-models.js';
import { InputError } from '../../frontend/common/diagnostic.js';
import { readSource } from '../../frontend/common/read.js';
import { Source } from '../../frontend/common/source.js';
import { Addresses } from '../../frontend/litmus/addresses.js';
import { compileLitmus } from '../../frontend/litmus/compiler.js';
import type { FinalState } from '../../frontend/litmus/conditions.js';
import { hashOf } from '../../frontend/litmus/hash.js';
import { parseLitmus } from '../../frontend/litmus/parser.js';
import type { Content, LitmusTest } from '../../frontend/litmus/test.js';
import type { Refusal } from '../../frontend/litmus/thread-builder.js';
import { MAX_BUFFER_SIZE, type SearchOptions, validateOptions } from '../options.js';
import type { CutShort, Verdict } from '../result.js';
import { NO_CHECKS, type Run, withRun } from '../run.js';
import { performCheck } from '../verdict.js';
import { outcomesOf } from './outcomes.js';

export interface LitmusOptions extends SearchOptions {
  file: string;
  /** The test's text, if it is not to be read from `file`. */
  source?: string;
  /** The default is the model of the test's architecture. */
  memory?: MemoryModelName;
  /** For a test with a loop, the size of the window or the store buffer. Other tests need no bound. */
  bufferSize?: number;
  /** The default is true. */
  reduce?: boolean;
}

export interface LitmusResult {
  file: string;
  name: string;
  verdict: Verdict;
  states: number;
  transitions: number;
  /** The distinct final states, each as herd7 prints it. */
  outcomes: string[];
  /** How many outcomes satisfy the condition, and how many do not. */
  positive: number;
  negative: number;
  /** Absent if the search was cut short. */
  observation?: 'Never' | 'Sometimes' | 'Always';
  quantifier: LitmusTest['quantifier'];
  condition: string;
  /** herd7's hash of the test, by which its tools tell that two logs are of the same one. */
  hash: string;
  /** Present if a loop met the bound, so that a larger one may add outcomes. */
  bufferBoundReached?: true;
  cutShort?: CutShort;
}

function finalStates({ machine: { core, program } }: Run, addresses: Addresses): FinalState[] {
  const list = ListName.FirstFinding + Finding.Final;
  return Array.from({ length: core.wasm.listLength(list) }, (_, i) => {
    const cells = core.values.cells(core.wasm.worldOfState(core.wasm.listItem(list, i)));
    const contentOf = (variable: number): Content => {
      const [lower, upper] = core.values.words(cells[variable]).map((half) => core.values.integerOf(half));
      return addresses.contentOf(lower, upper);
    };
    return new Map(program.globals.map(({ name }, variable) => [name, contentOf(variable)]));
  });
}

export async function runLitmus(options: LitmusOptions): Promise<LitmusResult> {
  const { file, source, reduce = true } = options;
  validateOptions(options);
  const started = platform.now();
  const test = compiling(
    () => parseLitmus(source === undefined ? readSource(file) : new Source(file, source)),
    options,
    started,
  );
  const memory = options.memory ?? test.architecture.memory;
  const translation = compiling(() => test.architecture.translate(test), options, started);
  const bufferSize = translation.hasLoops ? options.bufferSize : MAX_BUFFER_SIZE;
  const addresses = new Addresses(test);
  const refusals: Refusal[] = [];
  const settings = { ...options, memory, bufferSize, reduce, symmetry: false };
  const compile = (core: Core): Program => compileLitmus(core.values, test, translation, addresses, refusals);

  const search = async (run: Run): Promise<LitmusResult> => {
    run.machine.core.wasm.configure(Setting.ListFinalStates, 1);
    const [result] = await performCheck(run, {
      ...NO_CHECKS,
      ending: Ending.Terminated,
    });
    const { states, transitions, cutShort, bufferBoundReached } = result;
    // An execution that loops for ever has no final state, and is no fault of the test.
    const isEndless = result.verdict === 'non-terminating' && (run.search.isComplete || Boolean(cutShort));
    const issue = isEndless ? undefined : result.issue;
    const verdict = !isEndless ? result.verdict : cutShort ? 'incomplete' : 'ok';
    const refusal = issue && refusals[Number(issue.message)];
    if (refusal) throw new InputError('syntax', refusal.message, refusal.at, refusal.hint);
    if (issue) throw new InputError('limit', `${file}: ${issue.message}`);
    if (bufferBoundReached && !translation.hasLoops)
      throw new InputError('limit', `a thread can have more than ${MAX_BUFFER_SIZE} accesses waiting`, test.at);
    const outcomes = outcomesOf(test, finalStates(run, addresses));
    const positive = outcomes.filter((outcome) => outcome.satisfiesCondition).length;
    const negative = outcomes.length - positive;
    const observation =
      verdict !== 'ok' ? undefined : positive === 0 ? 'Never' : negative === 0 ? 'Always' : 'Sometimes';
    const { name, quantifier, conditionText: condition } = test;
    return {
      file,
      name,
      verdict,
      states,
      transitions,
      outcomes: outcomes.map((outcome) => outcome.text),
      positive,
      negative,
      observation,
      quantifier,
      condition,
      hash: hashOf(test),
      bufferBoundReached: bufferBoundReached || undefined,
      cutShort,
    };
  };
  return withRun({ ...settings, compile }, search, started);
}
