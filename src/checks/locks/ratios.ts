// Ratios of state counts. Telling n threads apart multiplies a count by up to n!, so only counts of one kind are divided.

import { type CompareRow, ranToEnd } from './row.js';

export const countOf = ({ exactStates, states }: CompareRow): bigint | number =>
  exactStates === undefined ? states : BigInt(exactStates);

export const kindOf = ({ distinctThreads }: { distinctThreads: boolean }): string =>
  distinctThreads ? 'told apart' : 'interchangeable';

/** To two decimals, or to two digits where that would leave less than 0.01. */
function quotient(dividend: bigint, divisor: bigint): number {
  let decimals = 2;
  const scaled = (): bigint => dividend * 10n ** BigInt(decimals);
  if (scaled() < divisor) while (scaled() < 10n * divisor) decimals++;
  return Number(`${(2n * scaled() + divisor) / (2n * divisor)}e-${decimals}`);
}

/** Takes the rows for one number of threads. */
export function withRatios(rows: CompareRow[]): CompareRow[] {
  return rows.map((row, i) => {
    const [base, ...others] = rows.filter(({ distinctThreads }) => distinctThreads === row.distinctThreads);
    // A ratio of 1 to itself would look like a tie with the first lock.
    if (i > 0 && others.length === 0) return row;
    const ratio = ranToEnd(row) && ranToEnd(base) ? quotient(BigInt(countOf(row)), BigInt(countOf(base))) : null;
    return { ...row, ratio, ratioTo: base.lock };
  });
}
