// Holds the race check against Harmony itself, on generated programs over lists and dictionaries.

import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { seededRandom } from '../../dist/src/checks/simulate/random.js';
import { folderWith, harmony } from '../support/run.js';

/** No sequence of the statements below fails on these values, so that races alone decide the verdict. */
const VARIABLES = [
  { start: '[ 0, 0, 0, 0, 0, 0, 0, 0 ]', whole: 'v', parts: ['v[0]', 'v[1]'], isList: true },
  { start: '[ 0, 1, 1, 2, 3, 4, 5, 6 ]', whole: 'v', parts: ['v[0]', 'v[1]', 'v[2]'], isList: true },
  { start: '{ .a: 0, .b: 0 }', whole: 'v', parts: ['v.a', 'v.b'] },
  {
    start: '{ .row: [ 0, 0, 0, 0, 0, 0, 0, 0 ], .n: 0 }',
    whole: 'v.row',
    parts: ['v.row[0]', 'v.row[1]', 'v.n'],
    isList: true,
  },
  { start: '[ { .a: 0 }, { .a: 0 } ]', whole: 'v[0]', parts: ['v[0].a', 'v[1].a'] },
];

function programFrom(random) {
  const pick = (items) => items[random(items.length)];
  const { start, whole, parts, isList } = pick(VARIABLES);
  let fresh = 0;
  const stores = [
    () => `${pick(parts)} = ${random(2)}`,
    () => `${pick(parts)} = ${random(2)}`,
    () => `${pick(parts)} += 1`,
    () => `${pick(parts)} = 2\n    other = choose { 0, 1 }`,
    () => `v = ${start}`,
    () => (isList ? `del ${whole}[${random(3)}]` : `${whole}.extra = ${random(2)}`),
    () => (isList ? `atomically ${whole}[len ${whole}] = 1` : `atomically if .extra in ${whole}: del ${whole}.extra`),
    () => `atomically ${pick(parts)} = ${random(2)}`,
    () => `atomically:\n        ${parts[0]} += 1\n        ${parts[0]} -= ${random(2)}`,
  ];
  const observations = [
    () => pick(parts),
    () => pick([whole, 'v']),
    () => `len ${whole}`,
    () => `${whole} == 7`,
    () => `.extra in ${whole}`,
  ];
  const uses = [
    (value) => `print ${value}`,
    (value) => `assert (${value}) != 99`,
    (value) => `atomically print ${value}`,
    // Harmony keeps a dead variable into an atomic block that follows at once, so this one gets a constant first.
    (value) => `var unused${++fresh} = ${value}\n    unused${fresh} = 0`,
    (value) => `let seen = ${value}: assert seen != 99`,
    (value) => `let seen = ${value}:\n        other = 1\n        print seen`,
    (value) => `other = ${value}`,
    (value) => `atomically other = ${value}`,
    (value) => `let seen = ${value}: print choose { seen, 99 }`,
  ];
  const load = () => pick(uses)(pick(observations)());
  // Two threads that both store nearly always race, so most programs have one writer.
  const methods = Array.from({ length: 2 + Number(random(5) === 0) }, (_, i) =>
    Array.from({ length: 1 + Number(random(3) === 0) }, () =>
      random(6) < (i === 0 ? 5 : 1) ? pick(stores)() : load(),
    ),
  );
  return [
    `sequential other\nother = 0\nv = ${start}`,
    ...methods.map((body, i) => [`def t${i}():`, ...body].join('\n    ')),
    ...methods.map((_, i) => `spawn t${i}()`),
    '',
  ].join('\n');
}

async function harmonysVerdict(command, source) {
  const cwd = folderWith({ 'a.hny': source });
  const { stdout } = await promisify(execFile)(command, ['--quick', '--noweb', '-w1', 'a.hny'], { cwd }).catch(
    (error) => error,
  );
  if (/Data race/i.test(stdout)) return 'data-race';
  if (/No issues/i.test(stdout)) return 'ok';
  throw new Error(`Harmony says:\n${stdout}\nof\n${source}`);
}

/** Throws if any verdict differs. Returns how many programs got each. */
export async function compareRaces({ count, seed, command = process.env.HARMONY ?? 'harmony' }) {
  const random = seededRandom(seed);
  const verdicts = { ok: 0, 'data-race': 0 };
  const differences = [];
  for (let i = 0; i < count; i++) {
    const source = programFrom(random);
    const expected = await harmonysVerdict(command, source);
    verdicts[expected]++;
    for (const reduce of [true, false]) {
      const { verdict } = await harmony(source, { reduce });
      if (verdict !== expected) differences.push(`${verdict}, and for Harmony ${expected}:\n${source}`);
    }
  }
  if (differences.length > 0) throw new Error([...new Set(differences)].join('\n'));
  return verdicts;
}
