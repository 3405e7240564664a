// Holds searches with symmetry against searches without it, and their traces against the naive machine.

import { isDeepStrictEqual } from 'node:util';
import { check } from '../../dist/src/index.js';
import { workers } from '../../dist/src/platform/node/workers.js';
import { Disagreement } from '../oracle/agreement.js';
import { watch } from '../oracle/fuzzer-watchdog.js';
import { DETAILS, HIDING_PLACES } from './details.js';
import { FEATURES, programOf } from './generator.js';
import { shrink } from './shrink.js';
import { sourceOf } from './source.js';
import { showsVerdict } from './traces.js';

/** A program with more unreduced states is replaced by the next. */
const MAX_STATES = 5000;
const SEEDS_APART = 1_000_000;
const WORKERS = 7;
const ON_WORKERS = [
  'verdict',
  'symmetric',
  'symmetryBrokenBy',
  'states',
  'exactStates',
  'transitions',
  'properties',
  'outputs',
  'issue',
  'trace',
];

function expect(subject, found, expected, variant) {
  if (!isDeepStrictEqual(found, expected)) throw new Disagreement(subject, found, expected, variant);
}

export function optionsOf(program) {
  const { dialect, memory, bufferSize, starvation } = program;
  const file = dialect === 'cxl' ? 'generated.cxl' : 'generated.hny';
  return { file, source: sourceOf(program), memory, bufferSize, starvation, workers: 1 };
}

/** `plain` is the result without symmetry. */
export function expectSameAnswers(result, plain, variant) {
  for (const field of ['verdict', 'properties', 'outputs']) expect(field, result[field], plain[field], variant);
  expect('whether there is a trace', 'turns' in (result.trace ?? {}), plain.verdict !== 'ok', variant);
  if (result.reduced) return;
  expect('counts', [result.states, result.transitions], [plain.states, plain.transitions], variant);
  if (result.verdict === 'ok' || result.exactStates)
    expect('exactStates', result.exactStates, `${plain.states}`, variant);
}

/** The results with symmetry, unreduced and reduced, or undefined if the program is too large. */
export async function agree(program, { withWorkers, maxStates = MAX_STATES }) {
  const options = optionsOf(program);
  const unreduced = await check({ ...options, reduce: false, symmetry: false, maxStates });
  if (unreduced.cutShort || unreduced.states >= maxStates) return undefined;
  const results = [];
  for (const reduce of [false, true]) {
    const plain = reduce ? await check({ ...options, reduce, symmetry: false }) : unreduced;
    expect('verdict without symmetry', plain.verdict, unreduced.verdict, { reduce });
    if (plain.trace) expect('trace without symmetry', showsVerdict(program, plain), true, { reduce });
    const result = await check({ ...options, reduce });
    expectSameAnswers(result, plain, { reduce });
    if (result.trace) expect('trace', showsVerdict(program, result), true, { reduce });
    results.push(result);
    if (!withWorkers) continue;
    const shared = await check({ ...options, reduce, workers: WORKERS, eagerWorkers: true });
    for (const field of ON_WORKERS) expect(`${field} on ${WORKERS} workers`, shared[field], result[field], { reduce });
  }
  return results;
}

const isWhollySymmetric = ({ symmetric, symmetryBrokenBy }) => symmetric && !symmetryBrokenBy;

/** An exact canonical form stores one state for each orbit, however the threads are numbered. */
async function agreeOnOrder(program, reversed, result) {
  if (!isWhollySymmetric(result) || result.verdict !== 'ok' || sourceOf(reversed) === sourceOf(program)) return false;
  // An argument that happens to equal the thread's number is renamed with it. Another is not, which makes other orbits.
  if (result.distinctThreads && !program.isNamedByNumber) return false;
  const other = await check({ ...optionsOf(reversed), reduce: true });
  expect('verdict in another order', other.verdict, 'ok', { reduce: true });
  if (isWhollySymmetric(other)) expect('states in another order', other.states, result.states, { reduce: true });
  return isWhollySymmetric(other);
}

/** What a program counts towards. */
function namesFor({ features, detail, hiding, starvation }, [unreduced, reduced]) {
  if (detail) return [`detail: ${detail}`, ...(hiding ? [`detail ${hiding}`] : [])];
  const statuses = (reduced.properties ?? []).map(
    ({ status }) => `${starvation ? 'starvation' : 'leads-to'} ${status}`,
  );
  return [...features, ...new Set(statuses), `verdict ${unreduced.verdict}`, ...(reduced.outputs ? ['outputs'] : [])];
}

async function failureOf(program, seed, error, settings) {
  const errorOf = (one) =>
    agree(one, settings).then(
      () => undefined,
      (thrown) => thrown,
    );
  const subjectOf = (thrown) => thrown?.subject ?? thrown?.message;
  const smallest = await shrink(program, async (one) => subjectOf(await errorOf(one)) === subjectOf(error));
  const cause = (await errorOf(smallest)) ?? error;
  const { source, file, workers, ...flags } = optionsOf(smallest);
  const text = `# ${JSON.stringify(flags)} ${cause.message.split('\n')[0].slice(0, 400)}\n${source}\n`;
  return Object.assign(new Error(`program ${seed}, as ${file}:\n${text}`, { cause }), { seed, text, program });
}

function rethrow(error) {
  throw error;
}

/**
 * Tries `count` programs, and every `workersEvery`th also on several workers. Returns for each feature, answer and detail
 * how many `programs` had it, and how many of those were searched with symmetry, `unreduced` and `reduced`.
 */
export function work({ count, seed, maxStates, workersEvery = 1, shrinks = true, onFailure = rethrow }, announce) {
  return workers.keeping(async () => {
    const reached = {};
    let done = 0;
    for (let next = seed * SEEDS_APART; done < count; next++) {
      const program = programOf(next);
      const settings = { withWorkers: done % workersEvery === 0, maxStates };
      announce('program', sourceOf(program));
      try {
        const results = await agree(program, settings);
        if (!results) continue;
        const isReordered =
          !program.detail && (await agreeOnOrder(program, programOf(next, { isReversed: true }), results[1]));
        const checks = [
          settings.withWorkers && `on ${WORKERS} workers`,
          isReordered && 'in another order',
          results[0].trace && 'with a trace',
        ];
        for (const name of ['all', ...checks.filter(Boolean), ...namesFor(program, results)]) {
          reached[name] ??= { programs: 0, unreduced: 0, reduced: 0 };
          reached[name].programs++;
          for (const { symmetric, reduced } of results)
            if (symmetric) reached[name][reduced ? 'reduced' : 'unreduced']++;
        }
      } catch (error) {
        onFailure(shrinks ? await failureOf(program, next, error, settings) : error, done + 1);
      }
      done++;
    }
    return Object.fromEntries(Object.entries(reached).sort());
  });
}

const each = (prefix, names) => names.split(', ').map((name) => `${prefix} ${name}`);
const WITH_SYMMETRY = [
  ...FEATURES,
  ...each('verdict', 'ok, safety, non-terminating, data-race, busy-waiting, liveness'),
  ...each('leads-to', 'holds, fails, vacuous'),
  ...each('starvation', 'holds, fails'),
  'outputs',
  'with a trace',
  'in another order',
  `on ${WORKERS} workers`,
];
/** About one program in three hundred gets each of these, so only a long run must. */
const RARE_ANSWERS = ['verdict infinite-loop', 'leads-to conditions-unmet'];
const LONG_RUN = 3000;
const WITHOUT_SYMMETRY = [
  ...DETAILS.map((name) => `detail: ${name}`),
  ...Object.keys(HIDING_PLACES).map((name) => `detail ${name}`),
];

/** The features and answers that no search with symmetry had, and the details that never made one fall back. */
export function unreachedIn(reached) {
  const wanted = [...WITH_SYMMETRY, ...(reached.all.programs >= LONG_RUN ? RARE_ANSWERS : [])];
  return [
    ...wanted.filter((name) => !(reached[name]?.reduced > 0)),
    ...WITHOUT_SYMMETRY.filter((name) => !(reached[name]?.unreduced < reached[name]?.programs)),
  ];
}

/** As `work`, and throws at a hang, or if something was never reached. */
export async function checkSymmetry(options) {
  const reached = await watch(import.meta.url, options);
  const unreached = unreachedIn(reached);
  if (unreached.length > 0) throw new Error(`no generated program reached: ${unreached.join(', ')}`);
  return reached;
}
