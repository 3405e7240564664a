// Holds Interlock against the enumerated executions of generated programs.

import { isDeepStrictEqual } from 'node:util';
import { decide } from './executions.js';
import { isInterlock, registersOf, rewritten, statementsOf } from './generator.js';
import { explore, optionsOf, replays } from './product.js';

const MODELS = ['sc', 'tso', 'pso', 'arm', 'riscv'];

export class Disagreement extends Error {
  constructor(subject, detail, flags) {
    super(`${subject}: ${JSON.stringify(detail)}, with ${JSON.stringify(flags)}`);
    Object.assign(this, { subject, flags });
  }
}

function expect(subject, found, expected, flags) {
  if (!isDeepStrictEqual(found, expected)) throw new Disagreement(subject, { found, expected }, flags);
}

const without = (these, those) => [...these].filter((one) => !those.has(one));

export function expectOutcomes(found, expected, flags) {
  const [missing, extra] = [without(expected, found), without(found, expected)];
  if (missing.length > 0) throw new Disagreement('missing states', missing, flags);
  if (extra.length > 0) throw new Disagreement('extra states', extra, flags);
}

/** The search's result, once it has been found to agree with `expected`. */
async function agreeUnder(program, expected, flags) {
  const result = await explore(program, flags);
  const { verdict, issue, cutShort } = result;
  if (verdict === 'incomplete') throw new Disagreement('no answer', (cutShort ?? issue).message, flags);
  const starves = flags.starvation && expected.hanging.size > 0;
  const verdicts = expected.fails
    ? ['safety']
    : expected.hanging.size === 0
      ? ['ok']
      : ['non-terminating', ...(starves ? ['liveness'] : [])];
  if (!verdicts.includes(verdict)) throw new Disagreement(`${verdict} for ${verdicts[0]}`, issue?.message, flags);
  if (result.trace) expect('whether the trace replays', await replays(program, flags, result), true, flags);
  if (expected.fails) return result;
  // docs/hardware.md has this departure. The result must own up to it.
  const isExcused = result.warnings.some(({ message }) => message.includes('ahead of this comparison'));
  const owed = isExcused
    ? new Set([...expected.outcomes].filter((one) => result.outcomes.has(one)))
    : expected.outcomes;
  expectOutcomes(result.outcomes, owed, flags);
  // The bound is longer than any thread, so only a loop that stores in every round may meet it.
  const piles = statementsOf(program).some(({ op, body }) => op === 'loop' && body.some((one) => one.op === 'store'));
  if (!piles) expect('whether the bound was met', Boolean(result.bufferBoundReached), false, flags);
  return result;
}

/** Arm's barriers for a release order more than PSO's do. */
export const isStrongerOnArm = ({ op, order }) => (op === 'store' || op === 'fence') && /rel(ease)?$/.test(order);

function expectGrowth(program, results) {
  const pairs = [
    ['sc', 'tso'],
    ['tso', 'pso'],
    ['pso', 'riscv'],
    [statementsOf(program).some(isStrongerOnArm) ? 'sc' : 'pso', 'arm'],
  ];
  for (const [strong, weak] of pairs) {
    if (results[weak].verdict === 'safety') continue;
    if (results[weak].warnings.length > 0 && results[weak].verdict === 'ok') continue;
    const lost = without(results[strong].outcomes, results[weak].outcomes);
    expect(`states of ${strong} that ${weak} lacks`, lost, [], { memory: weak });
  }
}

/** Other ways to search, of which each program gets one on each architecture. */
function variantsFor(program) {
  const statements = statementsOf(program);
  const retries = statements.filter(({ op, body }) => op === 'loop' && body.at(-1).op === 'conditional').length;
  const conditionals = statements.filter(({ op }) => op === 'conditional').length;
  const starvation = `thread${program.threads.indexOf(program.threads.at(-1))}`;
  return [
    { reduce: false },
    { reduce: false, symmetry: false },
    { reduce: true, symmetry: false },
    // A conditional store that fails for no reason can starve its loop. If all are in loops, it changes no outcome.
    retries > 0 && retries < conditionals
      ? { reduce: false }
      : { reduce: true, starvation, spuriousFailures: retries === 0 },
  ];
}

/** Returns the names of what the program reached, or undefined if it is too large for the oracle. */
export async function agree(program, { turn = 0, withWorkers = false, models = MODELS } = {}) {
  const expected = Object.fromEntries(models.map((memory) => [memory, decide(program, memory)]));
  if (Object.values(expected).includes(undefined)) return undefined;
  const results = {};
  const reached = [program.dialect, ...program.shapes];
  for (const memory of models) {
    const result = await agreeUnder(program, expected[memory], { memory, reduce: true });
    results[memory] = result;
    reached.push(`${result.verdict} under ${memory}`, ...(result.symmetric ? ['symmetry'] : []));
    if (memory !== 'arm' && memory !== 'riscv') continue;
    const variants = variantsFor(program);
    const flags = { memory, ...variants[(turn + MODELS.indexOf(memory)) % variants.length] };
    const alone = await agreeUnder(program, expected[memory], flags);
    if (flags.starvation) reached.push(`starvation ${alone.verdict}`);
    if (!withWorkers) continue;
    const shared = await agreeUnder(program, expected[memory], { ...flags, workers: 3, eagerWorkers: true });
    for (const field of ['states', 'transitions', 'trace'])
      expect(`${field} on three workers`, shared[field], alone[field], flags);
  }
  if (models.length < MODELS.length) return reached;
  expectGrowth(program, results);
  for (const memory of ['arm', 'riscv']) {
    if (without(expected[memory].outcomes, expected.pso.outcomes).length > 0) reached.push(`${memory} beyond pso`);
    if (results[memory].verdict !== results.sc.verdict) reached.push(`${results[memory].verdict} only when reordered`);
  }
  return [...reached, ...statementsOf(program).flatMap(({ op, isCalled }) => (isCalled ? [op, 'call'] : op))];
}

function isWellFormed({ threads }) {
  return threads.every((thread) =>
    statementsOf({ threads: [thread] }).every((one) => {
      const used = [one.addr, one.index, one.data, one.plus, one.expects, one.on].filter(Boolean);
      return used.every((name) => registersOf(thread).includes(name));
    }),
  );
}

function* simplerThan(program) {
  for (const target of statementsOf(program)) {
    const instead = (replacement) => rewritten(program, (one) => (one === target ? replacement : one));
    yield instead([]);
    if (target.body && !target.form) yield instead(target.body);
    for (const field of ['addr', 'index', 'data', 'isCalled'])
      if (target[field]) yield instead({ ...target, [field]: undefined });
    const weakest = isInterlock(target) ? 'relaxed' : undefined;
    if (target.order !== weakest) yield instead({ ...target, order: weakest });
  }
  if (program.layout === 'list') yield { ...program, layout: 'apart' };
  if (program.looksUp) yield { ...program, looksUp: false };
  if (program.dialect === 'cxl') yield { ...program, dialect: 'harmony' };
}

/** The smallest program found on which `attempt` still disagrees in the same way, with that disagreement. */
export async function shrink(program, error, attempt) {
  for (const simpler of simplerThan(program)) {
    const found = isWellFormed(simpler) && (await attempt(simpler).catch((thrown) => thrown));
    if (found?.subject === error.subject) return shrink(simpler, found, attempt);
  }
  return [program, error];
}

export const describe = (program, error) => `# ${error.message}\n${optionsOf(program).source}`;

/** Tries `count` programs of a generator, and returns how many reached each feature and answer. */
export async function checkReorderings(generate, { count, seed, workersEvery }) {
  const reached = {};
  for (let number = 0, tried = 0; tried < count; number++) {
    const program = generate(seed, number);
    const settings = { turn: number, withWorkers: number % workersEvery === workersEvery - 1 };
    const names = await agree(program, settings).catch(async (error) => {
      if (!(error instanceof Disagreement)) throw new Error(describe(program, error), { cause: error });
      throw new Error(
        `program ${number}\n${describe(...(await shrink(program, error, (one) => agree(one, settings))))}`,
      );
    });
    if (names) tried++;
    for (const name of new Set(names ?? ['too large'])) reached[name] = (reached[name] ?? 0) + 1;
  }
  return Object.fromEntries(Object.entries(reached).sort());
}
