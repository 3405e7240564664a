// Small programs, each of which goes wrong if one guard or one step of the canonical form is missing. Random programs
// come to these too seldom.

import { harmony } from '../support/run.js';
import { expectSameAnswers } from './agreement.js';

const program = (body, top = '', count = 3) => `const THREADS = { 0 .. ${count - 1} }
sequential flag, owner, seen, home
def worker(self):
${body.replace(/^/gm, '    ')}
flag = [ 0, ] * ${count}
owner = seen = None
${top}
for i in THREADS: spawn worker(i)`;

/** Each of five threads picks a successor of its own, which makes rings. In those, all threads have one colour. */
const inRings = (body, top = '') =>
  program(
    `atomically let next = choose free:\n    free -= { next }\n    home[self] = next\n${body}`,
    `free = THREADS\nhome = [ None, ] * 5\n${top}`,
    5,
  );

/** The first to move in rings of two and three is in the ring that `test` says. The idlers make the members many. */
const firstInRings = (test) =>
  inRings(
    `atomically when free == {}:
    assert seen != None or any([ home[j] == j for j in THREADS ]) or all([ home[home[j]] != j for j in THREADS ]) or (${test})
    seen = True`,
    'def idler(k):\n    await seen != None\n    owner = k\nfor k in { 10 .. 12 }: spawn idler(k)',
  );

export const PROBES = {
  'numbers of two sorts are compared': [
    program(
      'owner = self',
      'def guesser(k):\n    if owner == k:\n        seen = True\nfor k in { 0 .. 2 }: spawn guesser(k)',
    ),
  ],
  'a plain number indexes a list of the threads': [program('flag[self] = 1\nseen = flag[0]')],
  'threads differ in a comparison with a number': [program('if self < 2:\n    flag[self] = 1\nseen = True')],
  'identities are summed': [program('home[self] = self\nseen = sum(home)', 'home = [ 9, 9, 9 ]')],
  'a loop over identities stores': [program('for other in THREADS - { self }:\n    owner = other')],
  'a comprehension leaves its last identity in a register': [
    program(
      'flag[self] = 1\nassert all([ note(j) for j in THREADS ])\nowner = this.last',
      'def note(j) returns ok:\n    this.last = j\n    ok = flag[j] < 2',
    ),
  ],
  'a local holds an identity or its number': [
    program('var mine = 0\nif choose { False, True }:\n    mine = self\nflag[self] = 1\nflag[self] = 2'),
  ],
  'threads form rings of every length': [
    inRings(
      'atomically when free == {}:\n    let other = choose THREADS: home[self], home[other] = home[other], home[self]',
    ),
  ],
  'threads of one colour are not interchangeable': [
    firstInRings('home[home[self]] == self'),
    firstInRings('home[home[self]] != self'),
  ],
  'each of many interchangeable threads must move': [
    program('flag[self] = 1', 'finally not all([ flag[j] == 1 for j in THREADS ])', 8),
  ],
};

/** Throws a `Disagreement` if symmetry changes an answer. */
export async function probe(source) {
  for (const reduce of [false, true])
    expectSameAnswers(await harmony(source, { reduce }), await harmony(source, { reduce, symmetry: false }), {
      reduce,
    });
}
