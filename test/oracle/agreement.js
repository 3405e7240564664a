// Holds Interlock against the naive oracle on generated programs.
//
// Each `agree` function takes a generated case and the `variants` of options to try it under. It throws a Disagreement
// for a differing answer, and otherwise returns the names of the features and answers that the case reached.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { check, checkImplements, checkInductive, compare } from '../../dist/src/index.js';
import { folderWith, ROOT } from '../support/run.js';
import { Explorer } from './explorer.js';
import { featuresOf, inductions, orderedPrograms, programs, weighted } from './generator.js';
import { decideInduction, meets } from './induction.js';
import { contention, locks, lockText, semaphores } from './locks.js';
import { Machine } from './machine.js';
import { services } from './services.js';
import { claimText, sourceOf } from './source.js';
import { confirms, replay } from './traces.js';
import { decideImplements, unitService } from './users.js';

const MAX_STATES = 2500;
const VARIANTS = [{ reduce: false }, { reduce: true }];
const FOLDER = folderWith();

/** Interlock gave an answer, and the oracle has another. `subject` says to what. */
export class Disagreement extends Error {
  constructor(subject, found, expected, variant) {
    super(
      `${subject}: ${JSON.stringify(found)}, expected ${JSON.stringify(expected)}, with ${JSON.stringify(variant)}`,
    );
    this.subject = subject;
  }
}

function expect(subject, found, expected, variant = {}) {
  if (!isDeepStrictEqual(found, expected)) throw new Disagreement(subject, found, expected, variant);
}

/** A search that was cut short has given no answer. */
function answered(result) {
  if (result.verdict === 'incomplete') throw new Error(`no answer: ${result.cutShort?.message ?? result.limit}`);
  return result;
}

export function optionsOf(program) {
  const { memory, bufferSize, dialect, starvation } = program;
  const file = dialect === 'cxl' ? 'generated.cxl' : 'generated.hny';
  return { file, source: sourceOf(program), memory, bufferSize, starvation, workers: 1 };
}

export async function agree(program, { variants = VARIANTS, withWorkers = false, maxStates = MAX_STATES } = {}) {
  const explorer = new Explorer(program);
  const expected = explorer.explore(maxStates);
  fc.pre(expected !== undefined);
  const options = optionsOf(program);
  const { verdict, states, transitions, conflicts = [] } = expected;
  // The report ends with the first property that fails.
  const statuses = (expected.statuses ?? []).filter((_, i, all) => !all.slice(0, i).includes('fails'));
  for (const variant of variants) {
    const result = answered(await check({ ...options, ...variant }));
    expect('verdict', result.verdict, verdict, variant);
    if (result.trace) expect('trace', confirms(explorer, result), true, variant);
    if (statuses.length > 0)
      expect(
        'properties',
        result.properties?.map(({ status }) => status),
        statuses,
        variant,
      );
    if (expected.outputs) expect('outputs', result.outputs.count, `${expected.outputs.size}`, variant);
    if (states && result.reduced) expect('whether the reduction adds states', result.states > states, false, variant);
    else if (states) expect('counts', [result.states, result.transitions], [states, transitions], variant);
    if (!withWorkers) continue;
    const shared = await check({ ...options, ...variant, workers: 3, eagerWorkers: true });
    for (const field of ['verdict', 'states', 'transitions', 'trace', 'outputs'])
      expect(`${field} on three workers`, shared[field], result[field], variant);
  }
  const races = conflicts.filter(({ isRace }) => isRace);
  return [
    ...featuresOf(program).map((feature) => `feature ${feature}`),
    `check ${verdict}`,
    ...statuses.map((status) => `${program.starvation ? 'starvation' : 'leads-to'} ${status}`),
    ...(races.length > 0 && races.every(({ isDirect }) => !isDirect) ? ['race of steps that do not commute'] : []),
    ...(races.length > 0 && races.every(({ store }) => store.isBuffered) ? ['race in a buffer'] : []),
    ...(races.length === 0 && conflicts.length > 0 ? ['race averted by steps that commute'] : []),
    ...(verdict === 'busy-waiting' && explorer.machine.named.length > 0 ? ['busy-waiting that uses on'] : []),
  ];
}

function inductionOptions({ program, predicate, domain }) {
  return {
    ...optionsOf(program),
    predicates: predicate.map((clause) => clause.map((claim) => `(${claimText(claim)})`).join(' or ')),
    domain: Object.fromEntries(Object.entries(domain).map(([cell, values]) => [cell, `{ ${values.join(', ')} }`])),
  };
}

export async function agreeOnInduction(induction, { memoryPlan } = {}) {
  const machine = new Machine(induction.program, { numbered: true });
  const expected = decideInduction(machine, induction, MAX_STATES);
  fc.pre(expected !== undefined);
  const options = { ...inductionOptions(induction), memoryPlan };
  const { invariant, inductive, domain, trace } = answered(await checkInductive(options));
  expect('inductive', { invariant, inductive }, { invariant: expected.invariant, inductive: expected.inductive });
  if (inductive) expect('the size of the domain', domain.size, expected.size);
  if (!invariant) {
    const steps = replay(machine, trace);
    const isShown = steps && !meets(machine, induction.predicate, steps.at(-1)?.state ?? machine.start);
    expect('trace', isShown, true);
  }
  const answer = inductive ? 'holds' : `fails${invariant ? ' for an invariant' : ''}`;
  return [`inductive ${answer}${expected.grew ? ' once the domain has grown' : ''}`];
}

function saved(name, text) {
  writeFileSync(join(FOLDER, name), text);
  return join(FOLDER, name);
}

async function agreeOnImplements(design, model, options, variants) {
  const { fields, enter, exit, memory, threads } = design;
  const expected = decideImplements({ fields, functions: { enter, exit }, memory, threads }, model, MAX_STATES);
  fc.pre(expected !== undefined);
  for (const variant of variants) {
    const { safety, progress } = answered(
      await checkImplements({ ...options, memory, threads, workers: 1, ...variant }),
    );
    expect('implements', { safety, progress }, expected, variant);
  }
  return expected;
}

const outcomeOf = ({ safety, progress }) =>
  safety === 'fails' ? 'unsafe' : `safe ${progress === 'holds' ? 'and' : 'but not'} live`;

/** `implements`, `compare` and the example driver must all say the same of the critical section. */
export async function agreeOnLock(lock, { variants = VARIANTS } = {}) {
  const { memory, threads } = lock;
  const driver = new Explorer(contention(lock), { forgets: true, watched: ['acquire', 'release'] });
  const driven = driver.explore(MAX_STATES);
  fc.pre(driven !== undefined);
  const path = saved('generated_lock.hny', lockText(lock));
  const expected = await agreeOnImplements(lock, unitService(1), { implementation: path, service: 'lock' }, variants);
  const isSafe = expected.safety === 'holds';
  const { verdict, nodes } = driven;
  expect("whether the oracle's own driver is safe", verdict !== 'safety', isSafe);

  const options = { memory, workers: 1, ...variants.at(-1) };
  const [row] = (await compare({ ...options, locks: [path], threads: [threads] })).rows.map(answered);
  expect('compare', row.verdict, verdict);
  // Only a lock that passes must have its starvation settled.
  if (verdict === 'ok' || row.starvationFree !== null)
    expect(
      'starvationFree',
      row.starvationFree,
      ['acquire', 'release'].every((method) => driver.starvationIn(nodes, method) !== 'fails'),
    );
  const file = join(ROOT, 'examples', 'harmony', 'cssynch.hny');
  const example = answered(
    await check({ ...options, file, modules: { synch: path }, constants: { NTHREADS: threads } }),
  );
  expect('whether cssynch.hny is safe', example.verdict !== 'safety', isSafe);
  return [
    `lock ${lock.name}`,
    `lock under ${memory}`,
    `lock ${outcomeOf(expected)}`,
    `compare ${verdict}`,
    ...lock.mutations.map(({ kind }) => `mutation ${kind}`),
  ];
}

export async function agreeOnSemaphore(semaphore, { variants = VARIANTS } = {}) {
  const implementation = saved('generated_semaphore.hny', lockText(semaphore));
  const options = { implementation, service: 'semaphore', constants: { UNITS: semaphore.units } };
  return [
    `semaphore ${outcomeOf(await agreeOnImplements(semaphore, unitService(semaphore.units), options, variants))}`,
  ];
}

export async function agreeOnService(design, { variants = VARIANTS } = {}) {
  const implementation = saved('generated_module.hny', design.text);
  const service = saved('generated_service.hny', design.serviceText);
  const expected = await agreeOnImplements(design, design.model, { implementation, service }, variants);
  return [
    `service ${outcomeOf(expected)}`,
    ...(expected.safety === 'holds' ? [`service ${design.name}${design.chooses ? ' that chooses' : ''}`] : []),
  ];
}

function describeRun({ source, file, workers, ...flags }) {
  return `# ${file} ${JSON.stringify(flags)}\n${source}`;
}

const describeModule = (text, { memory, threads, units }) => `# ${JSON.stringify({ memory, threads, units })}\n${text}`;
const describeLock = (lock) => describeModule(lockText(lock), lock);

/** Each kind of case: its share of a run, how to make one, how to try it, and how to show it. */
export const KINDS = {
  check: { weight: 40, cases: programs, agree, describe: (program) => describeRun(optionsOf(program)) },
  ordered: { weight: 3, cases: orderedPrograms, agree, describe: (program) => describeRun(optionsOf(program)) },
  inductive: {
    weight: 5,
    cases: inductions,
    agree: agreeOnInduction,
    describe: (one) => describeRun(inductionOptions(one)),
  },
  lock: { weight: 3, cases: locks, agree: agreeOnLock, describe: describeLock },
  semaphore: { weight: 1, cases: semaphores, agree: agreeOnSemaphore, describe: describeLock },
  service: {
    weight: 2,
    cases: services,
    agree: agreeOnService,
    describe: (one) => describeModule(`${one.text}\n\n${one.serviceText}`, one),
  },
};

/**
 * Tries `count` cases of the `kinds`, and returns how many reached each feature and answer. At the first that fails it
 * throws an error with the case's text and `number`, and with the failure as `cause`. With a `subject`, a case fails
 * only by a differing answer on that. `maxStates` bounds the programs for `check`.
 */
export async function checkAgreement(options) {
  const { count, seed, kinds = Object.values(KINDS), workersEvery, subject, shrinks, maxStates } = options;
  const reached = {};
  let runs = 0;
  const cases = weighted(...kinds.map((kind) => [kind.weight, kind.cases.map((one) => ({ kind, one }))]));
  const property = fc.asyncProperty(cases, async ({ kind, one }) => {
    try {
      const names = await kind.agree(one, { withWorkers: workersEvery && ++runs % workersEvery === 0, maxStates });
      for (const name of new Set(names)) reached[name] = (reached[name] ?? 0) + 1;
    } catch (error) {
      if (
        !subject ||
        (error instanceof Disagreement && error.subject === subject) ||
        fc.PreconditionFailure.isFailure(error)
      )
        throw error;
    }
  });
  const settings = { seed, numRuns: count, endOnFailure: !shrinks, unbiased: true };
  const { failed, counterexample, errorInstance, numRuns } = await fc.check(property, settings);
  if (!failed) return Object.fromEntries(Object.entries(reached).sort());
  if (!counterexample) throw new Error('too many cases were too large for the oracle');
  const [{ kind, one }] = counterexample;
  const error = new Error(`case ${numRuns}: ${errorInstance.message}\n${kind.describe(one)}`, { cause: errorInstance });
  throw Object.assign(error, { number: numRuns });
}
