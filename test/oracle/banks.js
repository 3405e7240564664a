// Holds searches that go on in tiny banks against the naive oracle.

import { USUAL_PLAN } from '../../dist/src/engine/core/banks.js';
import { agree, checkAgreement, KINDS } from './agreement.js';

/** Banks of one page, and four shards so small that they often fill up before the table does. */
export const TINY_PLAN = {
  ...USUAL_PLAN,
  bankBits: 16,
  pieceBits: 1,
  shardBytes: 2 ** 17,
  leastFarBytes: 128,
  tableShare: 0,
  bulkShare: 0,
  nearStates: 8,
  farBytes: 2 ** 20,
};

const variants = [false, true].map((reduce) => ({ reduce, memoryPlan: TINY_PLAN }));

export function checkInBanks(options) {
  const kinds = Object.values(KINDS)
    .filter((kind) => kind.agree === agree)
    .map((kind) => ({ ...kind, agree: (program, settings) => agree(program, { ...settings, variants }) }));
  return checkAgreement({ ...options, kinds });
}
