// The defects that the naive oracle must catch.

import { checkAgreement, Disagreement, KINDS } from '../oracle/agreement.js';
import { FAMILIES } from '../oracle/generator.js';
import { defect } from './defect.js';

/** `cases` are a kind or a family of programs, and `subject` is the answer that must come to differ. */
const byOracle = (cases, subject) => async (run) => {
  try {
    await checkAgreement({ ...run, subject, kinds: [KINDS[cases] ?? { ...KINDS.check, cases: FAMILIES[cases][1] }] });
  } catch (error) {
    if (!(error.cause instanceof Disagreement)) throw error;
    return { number: error.number, answer: error.cause.message };
  }
};

export const ORACLE_DEFECTS = [
  defect(
    'the state store takes a similar key for the same',
    byOracle('flat', 'counts'),
    'assembly/search/state-store.ts',
    'load<u64>(slot) !== key',
    '(load<u64>(slot) !== key && key % 251 !== 0)',
  ),
  defect(
    'a half ignores which context was added',
    byOracle('flat', 'counts'),
    'assembly/search/state.ts',
    ' || known.added !== added',
    '',
    '(<u64>added) << 14',
    '0',
  ),
  defect(
    'the reduction folds a visible atomic block',
    byOracle('flat', 'verdict'),
    'assembly/machine/breaks.ts',
    'if (traits & (Trait.Visible | Trait.Watched)) abandonTrial();',
    '',
  ),
  defect(
    'the reduction folds a load of a variable that changes',
    byOracle('flat', 'verdict'),
    'src/engine/loading/traits.ts',
    'loadsConstant(program, instruction)',
    'instruction.global !== undefined',
  ),
  defect(
    'the store buffer does not forward',
    byOracle('flat', 'counts'),
    'assembly/machine/store-buffer.ts',
    'if (Val.word(address, 0) !== variable) continue;',
    'if (i >= 0) continue;',
  ),
  defect(
    'a TSO buffer drains out of order',
    byOracle('messages', 'verdict'),
    'assembly/models/tso.ts',
    'position === 0',
    'position <= 1',
  ),

  defect(
    'races: a store to a part always commutes with a load of the whole',
    byOracle('partAgainstWhole', 'verdict'),
    'assembly/search/commutation.ts',
    '!hasFailed && world === oneWorld && secondEnding === aEnding && firstEnding === bEnding',
    '!hasFailed',
  ),
  defect(
    'races: dead variables keep two steps from commuting',
    byOracle('partAgainstWhole', 'verdict'),
    'assembly/search/commutation.ts',
    ' | Manner.DropsDeadVariables',
    '',
  ),
  defect(
    'races: a buffered store does not count',
    byOracle('messages', 'verdict'),
    'assembly/machine/store-buffer.ts',
    'noteAccess(Val.words(address)',
    'if (i < 0) noteAccess(Val.words(address)',
  ),
  defect(
    'races: growing a list is a store to one element',
    byOracle('shiftingLists', 'verdict'),
    'assembly/machine/cells.ts',
    'AccessFlag.Write | AccessFlag.Grows',
    'AccessFlag.Write',
  ),

  defect(
    'busy waiting: the other threads are not seen',
    byOracle('lookouts', 'verdict'),
    'assembly/search/solo.ts',
    '!Settings.on(Setting.HasObservers)',
    'position >= 0',
  ),
  defect(
    'busy waiting: the test for a quiet loop is reversed',
    byOracle('handshakes', 'verdict'),
    'assembly/analysis/busy-waiting.ts',
    '=== quiet.of(node)) return;',
    '!== quiet.of(node)) return;',
  ),

  defect(
    'leads-to: a cycle need not give each thread a turn',
    byOracle('leadsTo', 'verdict'),
    'assembly/analysis/ledger.ts',
    'this.owed.push(actor);',
    'this.see(actor);',
  ),
  defect(
    'leads-to: a premise is forgotten once it is false',
    byOracle('leadsTo', 'verdict'),
    'assembly/analysis/pending-graph.ts',
    'carriesOver = true',
    'carriesOver = false',
  ),
  defect(
    'leads-to: unmet conditions go unnoticed',
    byOracle('leadsTo', 'properties'),
    'assembly/analysis/viability.ts',
    'viableStates[state] && ',
    '',
  ),
  defect(
    'leads-to: a lasso leaves out a thread',
    byOracle('leadsTo', 'trace'),
    'assembly/analysis/lasso.ts',
    'while (Fairness.ledger.owed.length > 0) walk(Goal.Due);',
    '',
  ),
  defect(
    'starvation: a thread is not seen outside between two calls',
    byOracle('starving', 'verdict'),
    'assembly/machine/breaks.ts',
    'Thread.status |= Status.LeftWatched',
    'Thread.status |= 0',
  ),
  defect(
    'starvation: a thread that stops for ever has left',
    byOracle('starving', 'verdict'),
    'assembly/machine/lifecycle.ts',
    '!context.place && !(context.badges & Badge.Waiting)',
    '!context.place',
  ),

  defect(
    'inductive: the domain is not closed',
    byOracle('inductive', 'inductive'),
    'assembly/analysis/induction.ts',
    'listParts(state);',
    '',
  ),
  defect(
    'inductive: --domain adds nothing',
    byOracle('inductive', 'inductive'),
    'src/checks/proofs/domain.ts',
    '[...seen, ...(this.given.get(name) ?? [])]',
    'seen',
  ),

  defect(
    'implements: a guarded store need not reach memory',
    byOracle('lock', 'implements'),
    'src/frontend/services/inverse.ts',
    '= options.checksPublication',
    '= false',
  ),
  defect(
    "implements: the service's records are a fence",
    byOracle('lock', 'implements'),
    'src/frontend/services/inverse.ts',
    '[publishing.publish(at)]',
    '[atomic(BlockStores.Fenced, [publishing.publish(at)])]',
  ),
  defect(
    'implements: any result passes for a choice',
    byOracle('service', 'implements'),
    'src/frontend/services/steering.ts',
    'whenFalse: operate(Operator.Min, options)',
    'whenFalse: returned',
  ),
  defect(
    'implements: a parameter is drawn from an empty set',
    byOracle('service', 'implements'),
    'src/frontend/services/inverse.ts',
    'when(operate(Operator.NotEqual, name(OPTIONS), set()), [',
    'when(literal(true), [',
  ),
  defect(
    "implements: a semaphore's progress is not asked for",
    byOracle('semaphore', 'implements'),
    'src/stdlib/services/semaphore_service.hny',
    'on(i, P) ~> not on(i, P)',
    'on(i, P) ~> on(i, P)',
  ),
];
