import type { LitmusResult } from '../checks/litmus/litmus.js';
import type { Line } from './text.js';

const KINDS = { exists: 'Allowed', '~exists': 'Forbidden', forall: 'Required' };

/** herd7's report. Its witnesses are executions, where ours are final states. */
export function herdLines(result: LitmusResult): Line[] {
  const { name, quantifier, outcomes, positive, negative, observation, condition, hash, cutShort } = result;
  if (!observation) return [`Test ${name}: ${cutShort?.message}`, ''];
  const isValid = quantifier === 'exists' ? positive > 0 : quantifier === 'forall' ? negative === 0 : positive === 0;
  const [witnesses, others] = quantifier === '~exists' ? [negative, positive] : [positive, negative];
  return [
    `Test ${name} ${KINDS[quantifier]}`,
    `States ${outcomes.length}`,
    ...outcomes,
    isValid ? 'Ok' : 'No',
    'Witnesses',
    `Positive: ${witnesses} Negative: ${others}`,
    `Condition ${quantifier} ${condition}`,
    `Observation ${name} ${observation} ${positive} ${negative}`,
    `Hash=${hash}`,
    ...(result.bufferBoundReached
      ? ['A loop met the bound on pending accesses. A larger --buffer may add states.']
      : []),
    '',
  ];
}
