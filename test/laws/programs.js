// The first three laws, on generated Harmony programs. Each compares the final states of two searches.

import { isStrongerOnArm } from '../reordering/agreement.js';
import { Builder, isInterlock, loopFreeProgram, rewritten, statementsOf } from '../reordering/generator.js';
import { richProgram } from '../reordering/loops.js';
import { explore } from '../reordering/product.js';
import { sourceOf } from '../reordering/source.js';
import { Breach, tally } from './breach.js';
import { DISGUISES, disguised, withHandler } from './disguises.js';

/** A search that would take longer is left out, and counted as such. */
const MAX_STATES = 60_000;

async function search(program, memory, flags) {
  const options = { memory, races: false, busyWaiting: false, maxStates: MAX_STATES, ...flags };
  const { verdict, outcomes, bufferBoundReached, cutShort, issue } = await explore(program, options).catch((error) => {
    throw Object.assign(error, { sources: [sourceOf(program)] });
  });
  if (cutShort && cutShort.reason !== 'states')
    throw Object.assign(new Error(issue?.message), { sources: [sourceOf(program)] });
  const isCut = verdict !== 'safety' && cutShort !== undefined;
  return { program, memory, outcomes, fails: verdict === 'safety', isCut, isBounded: bufferBoundReached };
}

/** A search stops at a failure, so one that fails stands for any outcomes. */
function lacks(wide, narrow) {
  if (wide.fails) return undefined;
  return narrow.fails ? 'the failure' : [...narrow.outcomes].find((outcome) => !wide.outcomes.has(outcome));
}

/** `wide` must have all that `narrow` has, or say that it met a bound. Returns what came of the comparison. */
function expectWithin(law, narrow, wide, claim, { allowsBound = true } = {}) {
  if (narrow.isCut || wide.isCut) return `law ${law}: too large`;
  const lost = lacks(wide, narrow);
  if (lost && wide.isBounded && allowsBound) return `law ${law}: excused by a bound`;
  if (lost)
    throw new Breach(law, `${claim} loses ${lost}`, ...new Set([narrow, wide].map((one) => sourceOf(one.program))));
  return `law ${law}: ${lacks(narrow, wide) ? 'more' : 'the same'}`;
}

async function weakerModelAdds(program, architecture, searched) {
  const results = { [architecture]: searched ?? (await search(program, architecture)) };
  for (const memory of ['sc', 'tso', 'pso']) results[memory] = await search(program, memory);
  const below = architecture === 'arm' && statementsOf(program).some(isStrongerOnArm) ? 'sc' : 'pso';
  return [
    ['sc', 'tso'],
    ['tso', 'pso'],
    [below, architecture],
  ].map(([strong, weak]) => expectWithin(1, results[strong], results[weak], `${weak}, beside ${strong},`));
}

async function disguiseOrdersNothing(plain, dressed) {
  const bare = await search(plain, dressed.memory);
  const names = dressed.program.disguises.join(', ');
  return [
    expectWithin(2, bare, dressed, `under ${dressed.memory}, adding ${names}`),
    expectWithin(2, dressed, bare, `under ${dressed.memory}, taking away ${names}`),
  ];
}

const STRONGER = { relaxed: ['acquire', 'release'], acquire: ['acq_rel'], release: ['acq_rel'], acq_rel: ['seq_cst'] };

function strengthened(b, program) {
  const orders = (one) =>
    isInterlock(one) || one.op === 'fence'
      ? (STRONGER[one.order] ?? [undefined])
      : { load: ['acquire'], store: ['release'] }[one.op];
  const target = b.pick(...statementsOf(program).filter(orders));
  return rewritten(program, (one) => (one === target ? { ...one, order: b.pick(...orders(one)) } : one));
}

async function strongerOrderRemoves(b, weak) {
  const { program, memory } = weak;
  const bufferSize = b.pick(1, 2, 3, 4);
  const [strong, small] = [
    await search(strengthened(b, program), memory),
    await search(program, memory, { bufferSize }),
  ];
  return [
    expectWithin(3, strong, weak, `under ${memory}, a weaker order`),
    expectWithin(3, small, weak, `under ${memory}, a bound above ${bufferSize}`, { allowsBound: false }),
    expectWithin(3, weak, small, `under ${memory}, in silence, a bound of ${bufferSize}`),
  ];
}

/** `laws` are the numbers of those to try. */
async function tryLaws(seed, number, laws) {
  const b = new Builder(~seed, number);
  const generate = b.oneIn(3) ? richProgram : loopFreeProgram;
  const plain = { ...generate(seed, number), dialect: 'harmony' };
  const program = disguised(b, plain, DISGUISES[number % DISGUISES.length]);
  const architecture = b.pick('arm', 'riscv');
  const memory = b.oneIn(5) ? b.pick('tso', 'pso') : architecture;
  const handled = b.oneIn(3) ? withHandler(program) : undefined;
  const dressed = await search(program, memory);
  const searched = memory === architecture && !handled ? dressed : undefined;
  return [
    ...[...program.disguises, memory, ...(handled ? ['access in a handler'] : [])],
    ...(laws.includes(1) ? await weakerModelAdds(handled ?? program, architecture, searched) : []),
    ...(laws.includes(2) ? await disguiseOrdersNothing(plain, dressed) : []),
    ...(laws.includes(3) ? await strongerOrderRemoves(b, dressed) : []),
  ];
}

export const checkLawsOnPrograms = ({ laws = [1, 2, 3], ...run }) =>
  tally((seed, number) => tryLaws(seed, number, laws), run);
