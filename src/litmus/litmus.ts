// Runs a litmus test, and reports its outcomes as herd7 does.

import { Ending, Finding, ListName, Setting } from '../../isa/protocol.js';
import { performCheck } from '../checks/check.js';
import { MAX_BUFFER_SIZE } from '../checks/options.js';
import type { CutShort, Verdict } from '../checks/result.js';
import { NO_CHECKS, type Run, type SearchOptions, withRun } from '../checks/run.js';
import type { MemoryModelName } from '../compiler/load.js';
import type { Program } from '../compiler/program.js';
import type { Core } from '../core/core.js';
import { readSource } from '../files/read.js';
import { InputError } from '../language/diagnostic.js';
import { Source } from '../language/source.js';
import { compileLitmus } from './compiler.js';
import { type LitmusTest, type LocationName, type Proposition, parseLitmus } from './parser.js';

export interface LitmusOptions extends SearchOptions {
  file: string;
  /** The test's text, if it is not to be read from `file`. */
  source?: string;
  /** The default is `tso`. */
  memory?: MemoryModelName;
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
  cutShort?: CutShort;
}

type FinalState = Map<LocationName, bigint>;

function locationsIn(proposition?: Proposition): LocationName[] {
  if (!proposition || proposition.kind === 'constant') return [];
  if (proposition.kind === 'equals') return [proposition.location];
  return proposition.kind === 'not' ? locationsIn(proposition.operand) : proposition.operands.flatMap(locationsIn);
}

function holds(proposition: Proposition, state: FinalState): boolean {
  switch (proposition.kind) {
    case 'constant':
      return proposition.truth;
    case 'equals':
      return state.get(proposition.location) === proposition.value;
    case 'not':
      return !holds(proposition.operand, state);
    case 'and':
      return proposition.operands.every((operand) => holds(operand, state));
    case 'or':
      return proposition.operands.some((operand) => holds(operand, state));
  }
}

function finalStates({ machine: { core, program } }: Run): FinalState[] {
  const list = ListName.FirstFinding + Finding.Final;
  return Array.from({ length: core.wasm.listLength(list) }, (_, i) => {
    const cells = core.values.cells(core.wasm.worldOfState(core.wasm.listItem(list, i)));
    return new Map(program.globals.map(({ name }, variable) => [name, core.values.integerOf(cells[variable])]));
  });
}

export function runLitmus(options: LitmusOptions): Promise<LitmusResult> {
  const { file, source, memory = 'tso', reduce = true } = options;
  const test = parseLitmus(source === undefined ? readSource(file) : new Source(file, source));
  // Registers come first, by thread, and then memory.
  const shown = [...new Set([...locationsIn(test.condition), ...test.locations])].sort();
  const observed = [...new Set([...shown, ...locationsIn(test.filter)])];
  const settings = { ...options, memory, bufferSize: MAX_BUFFER_SIZE, reduce };
  const compile = (core: Core): Program => compileLitmus(core.values, test, observed);

  return withRun({ ...settings, compile }, async (run) => {
    run.machine.core.wasm.configure(Setting.ListFinalStates, 1);
    const [{ verdict, states, transitions, cutShort, issue }] = await performCheck(run, {
      ...NO_CHECKS,
      ending: Ending.Terminated,
    });
    if (issue) throw new InputError('limit', `${file}: ${issue.message}`);
    const outcomes = new Map<string, boolean>();
    for (const state of finalStates(run)) {
      if (test.filter && !holds(test.filter, state)) continue;
      const text = shown.map((name) => `${name.includes(':') ? name : `[${name}]`}=${state.get(name)};`).join(' ');
      outcomes.set(text, holds(test.condition, state));
    }
    const positive = [...outcomes.values()].filter(Boolean).length;
    const negative = outcomes.size - positive;
    const observation =
      verdict !== 'ok' ? undefined : positive === 0 ? 'Never' : negative === 0 ? 'Always' : 'Sometimes';
    const { name, quantifier, conditionText: condition } = test;
    return {
      file,
      name,
      verdict,
      states,
      transitions,
      outcomes: [...outcomes.keys()].sort(),
      positive,
      negative,
      observation,
      quantifier,
      condition,
      cutShort,
    };
  });
}
