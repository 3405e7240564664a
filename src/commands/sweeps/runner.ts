// From the flags to the way in which a sweep is run.

import { sideBySide } from '../../checks/sweeps/side-by-side.js';
import type { Runner } from '../../checks/sweeps/sweep.js';
import { keepsResults, type SweepFlags, validateSweepFlags } from './flags.js';
import { openLanes } from './lanes.js';

/** `onChange` is told if a source has changed by the end, so that a trace may no longer fit it. */
export function runnerFor(flags: SweepFlags, onChange?: () => void): Runner {
  validateSweepFlags(flags);
  if (!keepsResults(flags)) return sideBySide(openLanes);
  return async (sweep) => (await import('./kept-sweep.js')).runKept(sweep, flags, onChange);
}
