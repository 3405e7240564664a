// The defects that the tests of symmetry must catch.

import { Disagreement } from '../oracle/agreement.js';
import { harmony } from '../support/run.js';
import { work } from '../symmetry/agreement.js';
import { PROBES, probe } from '../symmetry/probes.js';
import { DUTIES, GAMES, game, goesOn } from '../symmetry/rotation.js';
import { defect } from './defect.js';

const MAX_ANSWER = 200;

const answerOf = (error) =>
  error instanceof Disagreement ? error.message.split('\n')[0].slice(0, MAX_ANSWER) : undefined;

/** The generated programs, of the size that `npm test` tries. */
async function byGenerated(run) {
  let wrong;
  const onFailure = (error, number) => {
    if (!answerOf(error)) return;
    wrong = { number, answer: answerOf(error) };
    throw error;
  };
  const options = { ...run, maxStates: 600, workersEvery: Number.POSITIVE_INFINITY, shrinks: false, onFailure };
  await work(options, () => {}).catch((error) => {
    if (!wrong) throw error;
  });
  return wrong;
}

/** `attempt` throws a `Disagreement` at a wrong answer. */
const byTable =
  (cases, attempt) =>
  async ({ count }) => {
    for (const [i, one] of cases.slice(0, count).entries()) {
      const answer = await attempt(one).then(() => undefined, answerOf);
      if (answer) return { number: i + 1, answer };
    }
  };

const byProbes = byTable(Object.values(PROBES).flat(), probe);

const byRotation = byTable(
  Object.values(DUTIES).flatMap((duty) => GAMES.map((rules) => [rules, duty])),
  async ([rules, duty]) => {
    const { verdict } = await harmony(game(rules, duty), { timeout: 2 });
    const expected = goesOn(rules) ? 'liveness' : 'ok';
    if (verdict !== expected && verdict !== 'incomplete') throw new Disagreement('verdict', verdict, expected, rules);
  },
);

const planted = (name, check, file, ...edits) => defect(name, check, `assembly/symmetry/${file}`, ...edits);

export const SYMMETRY_DEFECTS = [
  planted(
    'an identity is taken to differ from the number that it stands for',
    byGenerated,
    'clashes.ts',
    'else if (Val.isSmall(other)) noteInteger(Identity.sort(identity), Val.smallOf(other));',
    '',
  ),
  planted(
    'identities of two sorts are compared unnoticed',
    byProbes,
    'clashes.ts',
    'if (Val.isIdentity(other)) noteSorts(Identity.sort(identity), Identity.sort(other));',
    'if (Val.isIdentity(other)) return;',
  ),
  planted(
    'the parts of tuples and addresses do not clash',
    byGenerated,
    'clashes.ts',
    'for (let i = 0; i < Val.length(a); i++) clash(Val.word(a, i), Val.word(b, i));',
    '',
  ),
  planted(
    'a roster is compared with a plain list',
    byGenerated,
    'clashes.ts',
    'if (Val.is(other, Kind.List)) giveUp(roster);',
    'if (Val.is(other, Kind.List)) return;',
  ),
  planted(
    'a plain number indexes a roster unnoticed',
    byProbes,
    'clashes.ts',
    'else noteInteger(Roster.sort(roster), position);',
    '',
  ),
  planted(
    'an identity indexes a plain list unnoticed',
    byGenerated,
    'clashes.ts',
    '    noteUse(key);\n    return Val.isIdentity(key)',
    '    return Val.isIdentity(key)',
  ),
  planted(
    'a use of an identity inside a value goes unnoticed',
    byGenerated,
    'conflicts.ts',
    'for (let i = 0; i < Val.length(value); i++) noteUse(Val.word(value, i));',
    '',
  ),
  planted(
    'a set that lacks a thread is taken for all of them',
    byGenerated,
    'operators.ts',
    ' || !containsItsClasses(set, Identity.sort(identity))',
    '',
  ),
  planted(
    'a comparison that one thread answers differently passes',
    byProbes,
    'operators.ts',
    'other < end; other++',
    'other < 0; other++',
  ),
  planted(
    'membership ignores a plain number among identities',
    byGenerated,
    'operators.ts',
    '  clashWithElements(element, elements);\n',
    '',
  ),
  planted(
    'a set operation ignores a plain number among identities',
    byGenerated,
    'operators.ts',
    '  const b = lifted(right, left);\n  clashBetweenElements(a, b);',
    '  const b = lifted(right, left);',
  ),
  planted('a unary operator uses an identity unnoticed', byGenerated, 'operators.ts', '  noteUse(operand);\n', ''),
  planted(
    'a binary operator uses identities unnoticed',
    byGenerated,
    'operators.ts',
    '  noteUse(a);\n  noteUse(b);\n',
    '',
  ),
  planted('a sum of identities passes', byProbes, 'operators.ts', '    noteUse(words[i]);\n', ''),
  planted(
    'a loop that stores goes through identities in their order',
    byProbes,
    'order-guards.ts',
    '    return giveUp(collection);',
    '    return collection;',
  ),
  planted(
    'a register shows the order of a loop over identities',
    byProbes,
    'order-guards.ts',
    'if (unordered && Thread.readOnlyDepth > 0) giveUp(unordered);',
    '',
  ),
  planted(
    'a new set holds an identity beside its number',
    byGenerated,
    'order-guards.ts',
    '      clash(words[i], words[j]);\n',
    '',
  ),
  planted(
    'a dictionary keeps the greater of two identities',
    byGenerated,
    'order-guards.ts',
    'if (stride === 2 && words[i] === words[j]',
    'if (stride === 0 && words[i] === words[j]',
  ),
  planted(
    'a cell of memory holds now an identity and now its number',
    byGenerated,
    'sites.ts',
    '  check(Hash.mix(Root.World, 0), worldRecord(world));\n',
    '',
  ),
  planted(
    'a local holds now an identity and now its number',
    byProbes,
    'sites.ts',
    '  check(Hash.mix(Root.Context, 0), context);\n',
    '',
  ),
  planted(
    "renaming leaves a roster's elements in their places",
    byGenerated,
    'renaming.ts',
    '(key ? Identity.integer(imageOf(key)) : i)',
    'i',
  ),
  planted(
    'renaming does not sort a set again',
    byGenerated,
    'renaming.ts',
    '  if (kind === Kind.Set) return sealSet(start);\n',
    '',
  ),
  planted(
    'renaming does not sort a dictionary again',
    byGenerated,
    'renaming.ts',
    '  if (kind === Kind.Dict && hasIdentityKeys(value)) return sealDict(start, Duplicate.KeepLast);\n',
    '',
  ),
  planted(
    "the colours ignore the threads' contexts",
    byGenerated,
    'colouring.ts',
    '  describeContexts(contexts);\n',
    '',
  ),
  planted(
    'a tie within a cluster is left to chance',
    byGenerated,
    'colouring.ts',
    'if (clusters[order[i]] === clusters[order[i - 1]]) return start;',
    'if (clusters[order[i]] === clusters[order[i - 1]]) return -1;',
  ),
  planted(
    'copies of a cluster are counted in each of their cells',
    byGenerated,
    'colouring.ts',
    '    if (clusters[order[start]] !== order[start]) continue;\n',
    '',
  ),
  planted(
    'the facts leave out the flags of a roster',
    byGenerated,
    'facts.ts',
    'Hash.mix(memberPath, contentHash(element))',
    'memberPath',
  ),
  planted(
    'any two members of a cell pass for twins',
    byGenerated,
    'canonical.ts',
    'images.words) === rawKey',
    'images.words) !== 0',
  ),
  planted(
    'the exchanges of twins are not counted',
    byGenerated,
    'canonical.ts',
    '  factors = timesRange(factors, 2, size);\n',
    '',
  ),
  planted(
    'choices with equal results are not counted',
    byGenerated,
    'canonical.ts',
    'timesRange(leastFactors, equals, equals)',
    'leastFactors',
  ),
  planted(
    'the first choice stands in place of the least',
    byProbes,
    'canonical.ts',
    'leaves++ === 0 || hash < bestHash',
    'leaves++ === 0',
  ),
  planted(
    "an orbit's transitions are not weighed",
    byGenerated,
    'orbits.ts',
    'OrbitField.Transitions, transitions);',
    'OrbitField.Transitions, min(transitions, 2));',
  ),
  planted(
    'threads keep their names along a cycle of orbits',
    byRotation,
    'permutation.ts',
    'scratch.push(Val.small(images[member]));',
    'scratch.push(Val.small(member));',
  ),
  planted(
    'threads pass for equivalent without proof',
    byProbes,
    'equivalent-movers.ts',
    'rotation.words) === key',
    'rotation.words) !== 0',
  ),
  planted(
    'the first thread of a cell is skipped too',
    byProbes,
    'equivalent-movers.ts',
    '<u8>(i === start)',
    '<u8>(end - start === 1)',
  ),
];
