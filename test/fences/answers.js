// Holds the answers of `fences` against the axioms, on programs that must keep to the outcomes that they have under SC.

import { isDeepStrictEqual } from 'node:util';
import { fences } from '../../dist/src/index.js';
import { decide } from '../reordering/executions.js';
import { flat, isInterlock, loopFreeProgram, registersOf, rewritten, statementsOf } from '../reordering/generator.js';
import { sourceOf } from '../reordering/source.js';

const MODELS = ['tso', 'pso', 'arm', 'riscv'];
/** Brute force is left out where there are more of the cheaper choices than this. */
const MAX_CHOICES = 150;

const BELOW = {
  relaxed: [],
  acquire: ['relaxed'],
  release: ['relaxed'],
  acq_rel: ['relaxed', 'acquire', 'release'],
  seq_cst: ['relaxed', 'acquire', 'release', 'acq_rel'],
  full: ['relaxed', 'acquire', 'release', 'acq_rel', 'seq_cst'],
};
const ACCESS_COSTS = { relaxed: 0, acquire: 2, release: 2, acq_rel: 3, seq_cst: 4, full: 6 };
const FENCE_COSTS = { relaxed: 0, acquire: 4, release: 4, acq_rel: 5, seq_cst: 7 };

// A choice maps places to orders. A place is a statement, or a fence that is new and stands `before` or `after` one.

function ordersFor({ op }, memory) {
  if (op === 'load' || op === 'store') return ['relaxed', op === 'load' ? 'acquire' : 'release'];
  if (op !== 'fence') return op === 'if' ? ['relaxed'] : Object.keys(ACCESS_COSTS);
  // Arm has one instruction for the three strongest fences.
  return memory === 'arm' ? ['relaxed', 'acquire', 'seq_cst'] : Object.keys(FENCE_COSTS);
}

const costAt = ({ op, before, after }, order) =>
  (op === 'fence' ? FENCE_COSTS : ACCESS_COSTS)[order] + ((before || after) && order !== 'relaxed' ? 1000 : 0);
const costOf = (choice) => [...choice].reduce((sum, [place, order]) => sum + costAt(place, order), 0);

function withBarriers(program, choice) {
  const added = (side, statement) =>
    [...choice].flatMap(([place, order]) => (place[side] === statement ? { op: 'fence', order } : []));
  return rewritten(program, (one) => {
    const order = choice.get(one) ?? 'relaxed';
    const isUnstated = order === 'full' || (order === 'relaxed' && !isInterlock(one) && one.op !== 'fence');
    return [...added('before', one), { ...one, order: isUnstated ? undefined : order }, ...added('after', one)];
  });
}

/** The choices that cost less than `budget`, and in which nothing can be made stronger within it. */
function cheaperChoices(places, budget, memory) {
  let choices = [new Map()];
  for (const place of places) {
    choices = choices
      .flatMap((choice) => ordersFor(place, memory).map((order) => new Map([...choice, [place, order]])))
      .filter((choice) => costOf(choice) < budget);
    if (choices.length > 20 * MAX_CHOICES) return undefined;
  }
  const canGrow = (choice, spare) =>
    [...choice].some(([place, now]) =>
      ordersFor(place, memory).some(
        (one) => BELOW[one].includes(now) && costAt(place, one) - costAt(place, now) < spare,
      ),
    );
  const strongest = choices.filter((choice) => !canGrow(choice, budget - costOf(choice)));
  return strongest.length > MAX_CHOICES ? undefined : strongest;
}

function statementsByLine({ threads }, source) {
  const byLine = new Map();
  for (const [i, thread] of threads.entries()) {
    let line = source.split('\n').indexOf(`def thread${i}(self):`) + 2 + registersOf(thread).length;
    for (const statement of flat(thread)) {
      byLine.set(line, statement);
      line += statement.body?.length === 0 ? 2 : 1;
    }
  }
  return byLine;
}

function sourceAllowing(program, outcomes) {
  const rows = [...outcomes].map((outcome) => `[${outcome.match(/(?<==)\d+/g).join(', ')}]`);
  const state = [...program.threads.map((_, i) => `out[${i}]`), 'cells'].join(' + ');
  return `${sourceOf(program)}finally (${state}) in { ${rows.join(', ')} }\n`;
}

const essenceOf = ({ barriers, relaxed, files, candidates }) => ({ barriers, relaxed, files, candidates });

/** Returns the names of what the answer reached. */
async function checkAnswer(program, allowed, memory, withWorkers) {
  const source = sourceAllowing(program, allowed);
  const fail = (what, choice = []) => {
    const barriers = [...choice].filter(([, order]) => order !== 'relaxed');
    throw new Error(`under ${memory}, ${what} ${JSON.stringify(barriers)}\n${source}`);
  };
  const options = { subject: 'generated.hny', source, memory, workers: 1, bufferSize: 16, spuriousFailures: true };
  const result = await fences(options);
  if (result.verdict !== 'ok') fail(`there is no answer, but ${result.verdict}`);
  const byLine = statementsByLine(program, source);
  const answer = new Map(
    result.barriers.map(({ line, added, order }) => {
      const statement = byLine.get(line) ?? fail(`line ${line} needs no barrier`);
      return [added ? { op: 'fence', [added]: statement } : statement, order];
    }),
  );
  const isCorrect = (choice) =>
    [...decide(withBarriers(program, choice), memory).outcomes].every((one) => allowed.has(one));
  if (!isCorrect(answer)) fail('the answer is wrong:', answer);
  for (const [place, order] of answer) {
    for (const weaker of ordersFor(place, memory).filter((one) => BELOW[order].includes(one))) {
      const choice = new Map([...answer, [place, weaker]]);
      if (isCorrect(choice)) fail('a weaker choice is correct:', choice);
    }
  }
  const statements = statementsOf(program);
  const gaps = program.threads.flatMap((thread) => flat(thread).slice(1)).map((before) => ({ op: 'fence', before }));
  const cheaper = cheaperChoices([...statements, ...gaps], costOf(answer), memory);
  const better = cheaper?.find(isCorrect);
  if (better) fail(`a choice is correct that costs ${costOf(better)} and not ${costOf(answer)}:`, better);
  if (
    withWorkers &&
    !isDeepStrictEqual(essenceOf(await fences({ ...options, workers: 3, eagerWorkers: true })), essenceOf(result))
  )
    fail('three workers give another answer than', answer);
  return [
    ...(answer.size > 0 ? [`barriers under ${memory}`] : []),
    ...(answer.size > 0 && cheaper ? ['brute force'] : []),
    ...(result.relaxed.length > 0 ? ['relaxed'] : []),
    ...result.barriers.map(({ added, access }) => (added ? 'new fence' : access)),
  ];
}

/** Tries `count` programs under every weak model, and returns how many reached each kind of answer. */
export async function checkAnswers({ count, seed, workersEvery }) {
  const reached = {};
  for (let number = 0, tried = 0; tried < count; number++) {
    const cycle = { ...loopFreeProgram(seed, number), layout: 'list', looksUp: true };
    // Without its own fences, a program needs more orders and new fences.
    const program = number % 2 ? cycle : rewritten(cycle, (one) => (one.op === 'fence' ? [] : one));
    const allowed = decide(program, 'sc')?.outcomes;
    if (!allowed) continue;
    tried++;
    for (const memory of MODELS) {
      const withWorkers = tried % workersEvery === 0 && memory === MODELS[(tried / workersEvery + 1) % MODELS.length];
      for (const name of new Set(await checkAnswer(program, allowed, memory, withWorkers)))
        reached[name] = (reached[name] ?? 0) + 1;
    }
  }
  return reached;
}
