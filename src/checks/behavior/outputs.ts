import { Op } from '../../../isa/opcodes.js';
import { Setting, Tally } from '../../../isa/protocol.js';
import { bool, small } from '../../engine/core/values.js';
import { InputError } from '../../frontend/common/diagnostic.js';
import { MAX_DATA_BYTES, readSource } from '../../frontend/common/read.js';
import { Source } from '../../frontend/common/source.js';
import type { CheckResult } from '../result.js';
import type { Run } from '../run.js';
import { type Automaton, countWords, firstWords, missingWord, outputAutomaton } from './automaton.js';
import { readHfa, writeHfa } from './hfa.js';

/** A summary of the outputs that nobody asked for must not cost more than the search. */
const SUMMARY_STATES = 250_000;
const SUMMARY_AUTOMATON_STATES = 20_000;
const OUTPUTS_SHOWN = 8;

export interface OutputOptions {
  /** A `.hfa` file that the program's output must conform to. */
  specification?: string;
  /** That file's text, if it is not to be read from `specification`. */
  specificationSource?: string;
  /** Asks for `automaton` in the result. */
  wantsAutomaton?: boolean;
}

export type Outputs = Pick<CheckResult, 'outputs' | 'missingOutput'> & { automaton?: string };

/** Puts the specification's automaton in the initial state, where it follows what is printed. */
function monitor({ machine, options }: Run, file: string, text?: string): Automaton {
  const { core, initial } = machine;
  const source = text === undefined ? (options.read ?? readSource)(file, file, MAX_DATA_BYTES) : new Source(file, text);
  const specification = readHfa(machine, source);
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

/** Call before the search. The function that it returns describes the outputs once that has found no issue. */
export function watchOutputs(
  run: Run,
  { specification: file, specificationSource, wantsAutomaton }: OutputOptions,
  checkReduced: () => Promise<CheckResult & Outputs>,
): () => Promise<Outputs> {
  const { core, program, isReduced } = run.machine;
  const isNeeded = file !== undefined || wantsAutomaton;
  if (isNeeded && program.dialect === 'cxl')
    throw new InputError('usage', 'CXL programs print nothing, so they have no behaviour to save or check');
  const specification = file === undefined ? undefined : monitor(run, file, specificationSource);

  return async () => {
    const prints = core.wasm.tally(Tally.Printed) > 0;
    const untold = prints ? { outputs: { examples: [] } } : {};
    if (!isNeeded && (!prints || run.search.states > SUMMARY_STATES)) return untold;
    await run.search.buildStateGraph(true);
    const automaton = outputAutomaton(core, isNeeded ? undefined : SUMMARY_AUTOMATON_STATES);
    if (!automaton) return untold;
    const words = countWords(automaton);
    // An endless output may end where the program only goes round, and dead variables can put that off.
    const reduced = words === undefined && !isReduced ? await checkReduced() : undefined;
    if (reduced?.verdict === 'ok')
      return { outputs: reduced.outputs, automaton: reduced.automaton, missingOutput: reduced.missingOutput };
    const spell = (word: number[]): string[] => word.map((symbol) => run.inspector.formatter.symbol(symbol));
    const missing = specification && missingWord(specification, automaton);
    return {
      ...(prints && {
        outputs: { count: `${words ?? 'infinite'}`, examples: firstWords(automaton, OUTPUTS_SHOWN).map(spell) },
      }),
      ...(wantsAutomaton && { automaton: writeHfa(run.machine, automaton) }),
      ...(missing && { missingOutput: spell(missing) }),
    };
  };
}
