// Holds searches that go on in tiny banks against the naive oracle, and against searches in one memory.

import { isDeepStrictEqual } from 'node:util';
import { USUAL_PLAN } from '../../dist/src/engine/core/banks.js';
import { check } from '../../dist/src/index.js';
import { richProgram } from '../reordering/loops.js';
import { optionsOf as reorderingOptions } from '../reordering/product.js';
import { optionsOf as symmetryOptions } from '../symmetry/agreement.js';
import { programOf } from '../symmetry/generator.js';
import { checkAgreement, Disagreement, KINDS } from './agreement.js';

/** Banks of one page, and four shards so small that they often fill up before the table does. */
export const TINY_PLAN = {
  ...USUAL_PLAN,
  bankBits: 16,
  pieceBits: 1,
  shardBytes: 2 ** 17,
  leastFarBytes: 128,
  tableShare: 0,
  bulkShare: 0,
  nearBytes: 2 ** 27,
  nearStates: 8,
  farBytes: 2 ** 20,
};

/** Room for the largest cases: in one shard or many, in pieces of one slot or of a page, with short backlogs or long. */
const ROOMY_PLANS = [
  { pieceBits: 1, shardBytes: 2 ** 21, backlogShare: 0 },
  { pieceBits: 0, shardBytes: 2 ** 17, leastFarBytes: 0, backlogShare: 1000 },
  { pieceBits: 9, shardBytes: 2 ** 30, nearStates: 1 },
  { pieceBits: 4, shardBytes: 2 ** 20, nearStates: 100, backlogShare: 1 },
].map((shape) => ({ ...TINY_PLAN, bankBits: 22, farBytes: 2 ** 25, ...shape }));
const PLANS = [TINY_PLAN, ...ROOMY_PLANS];

const MAX_STATES = 5000;
/** A program's outputs can need much memory in few states. What fits here also fits the plans above, with workers. */
const ONE_MEMORY = { ...USUAL_PLAN, nearBytes: TINY_PLAN.nearBytes / 2, farBytes: 0 };
const COMPARED = ['verdict', 'states', 'exactStates', 'transitions', 'properties', 'outputs', 'issue', 'trace'];

/** Only `check`'s cases are sure to fit the tiny plan. */
export function checkInBanks({ kinds = Object.values(KINDS), ...options }) {
  let turn = 0;
  const inBanks = (kind) => (one, settings) => {
    const plans = kind === KINDS.check ? PLANS : ROOMY_PLANS;
    const memoryPlan = plans[turn++ % plans.length];
    const variants = [false, true].map((reduce) => ({ reduce, memoryPlan }));
    return kind.agree(one, { ...settings, variants, memoryPlan });
  };
  return checkAgreement({ ...options, kinds: kinds.map((kind) => ({ ...kind, agree: inBanks(kind) })) });
}

/** Programs with symmetry and with reordering, which the naive oracle does not know. Returns how many had each. */
export async function compareInBanks({ count, seed, workersEvery }) {
  const reached = { symmetry: 0, reordering: 0 };
  for (let number = 0; number < count; number++) {
    const isReordered = number % 5 === 4;
    const options = isReordered
      ? reorderingOptions(richProgram(seed, number), { memory: number % 2 ? 'arm' : 'riscv' })
      : symmetryOptions(programOf(seed * count + number));
    const near = await check({ ...options, maxStates: MAX_STATES, memoryPlan: ONE_MEMORY });
    if (near.cutShort) continue;
    const crew = number % workersEvery === 0 ? { workers: 3, eagerWorkers: true } : {};
    const variant = { ...crew, memoryPlan: ROOMY_PLANS[number % ROOMY_PLANS.length] };
    const far = await check({ ...options, ...variant });
    const field = COMPARED.find((name) => !isDeepStrictEqual(far[name], near[name]));
    if (field) throw new Disagreement(`${options.source}\n${field}`, far[field], near[field], variant);
    reached.symmetry += Number(Boolean(far.symmetric));
    reached.reordering += Number(isReordered);
  }
  return reached;
}
