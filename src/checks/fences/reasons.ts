// The sentence that says what goes wrong without a barrier.

import type { Program } from '../../compiler/program.js';
import { locationOf } from '../../frontend/common/source.js';
import type { Verdict } from '../result.js';
import type { StageTrial } from './judge.js';
import type { BarrierSearch, Weakening } from './search.js';
import type { Overtaking } from './trial.js';

const CONSEQUENCES: Partial<Record<Verdict, string>> = {
  'non-terminating': 'the threads can never finish',
  'infinite-loop': 'a thread loops for ever',
  stopped: 'a thread stays stopped',
  'busy-waiting': 'a thread keeps changing memory while it waits',
  'data-race': 'two accesses race',
  behavior: 'the program prints what its specification does not allow',
};

/** What the driver's two assertions say. */
const INTRUSION = /critical section/;

function consequenceOf({ result: { verdict, issue }, stage }: StageTrial): string {
  if (verdict === 'liveness') return stage.isStarvation ? 'a thread can starve' : 'a progress property fails';
  if (
    stage.threads &&
    issue?.file?.startsWith('driver.') &&
    (INTRUSION.test(issue.message) || issue.sourceLine?.includes('occupied'))
  )
    return 'two critical sections overlap';
  return CONSEQUENCES[verdict] ?? `this fails: ${issue?.sourceLine?.trim().replace(/[\s;]+$/, '') ?? issue?.message}`;
}

export function reasonFor(
  program: Program,
  search: BarrierSearch,
  { site, strength }: Weakening,
  failure: StageTrial,
): string {
  const ends = ({ earlier, later }: Overtaking): number[] => [earlier, later].map((landmark) => search.pcOf(landmark));
  const overtaking =
    failure.overtakings.find((one) => !site.side && ends(one).includes(site.pc)) ??
    failure.overtakings.find((one) => search.sitesAlong(one).includes(site));
  const driver = failure.stage.threads ? program.code.at(-1)?.at.source : undefined;
  const describe = (name: string, pc: number): string => {
    const { at } = program.code[pc];
    if (at.source === driver) return `the critical section's ${name.startsWith('store') ? 'store' : 'load'}`;
    const { file, line } = locationOf(at);
    return `the ${name} at ${at.source === site.at.source ? `line ${line}` : `${file}:${line}`}`;
  };
  const opening = strength === 'relaxed' ? 'Without it' : `With only .${strength}`;
  const threads = (failure.stage.threads ?? 0) > 2 ? ` with ${failure.stage.threads} threads` : '';
  if (failure.racers.some((racer) => search.siteOf(racer) === site))
    return `${opening},${threads} this access is in a data race, since its variable is not declared sequential.`;
  if (!overtaking) return `${opening},${threads} ${consequenceOf(failure)}.`;
  const [earlier, later] = ends(overtaking);
  const cause = `${describe(overtaking.laterName, later)} can overtake ${describe(overtaking.earlierName, earlier)}`;
  return `${opening}, ${cause}, and then${threads} ${consequenceOf(failure)}.`;
}
