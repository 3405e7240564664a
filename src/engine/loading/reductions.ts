// Decides from what a program uses which reductions are safe. docs/reduction.md gives the reasons.

import { Op } from '../../../isa/opcodes.js';
import { Manner } from '../../../isa/protocol.js';
import type { Dialect } from '../../frontend/common/source.js';
import type { MachineOptions } from './machine.js';
import { OBSERVERS } from './traits.js';
import type { Usage } from './usage.js';

export interface Reductions {
  isReduced: boolean;
  foldsChoices: boolean;
  /** The `Manner` in which the search makes its moves. */
  searchManner: number;
  numbersThreads: boolean;
  seeksSymmetry: boolean;
  /** Whether the program looks at where other threads are. */
  observesThreads: boolean;
  /** Whether a context may ever lose a dead variable. */
  findsDeadVariables: boolean;
}

export function chooseReductions(
  dialect: Dialect,
  usage: Usage,
  options: MachineOptions,
  hasLiveness: boolean,
): Reductions {
  const { uses, contextsAreValues } = usage;
  const isCxl = dialect === 'cxl';
  const isReduced = options.reduce ?? !isCxl;
  const foldsChoices = isReduced && !options.blocking;
  // A new thread takes the first free number, so through `me()` it can tell whether another has ended.
  const observesThreads = uses(...OBSERVERS) || (uses(Op.Ident) && usage.startsLate);
  const foldsSteps = foldsChoices && !observesThreads && !(isCxl && uses(Op.Del, Op.Stop));
  const findsDeadVariables = !(isCxl && contextsAreValues);
  const keepsNames = !isReduced || contextsAreValues || uses(Op.NameTag, Op.AtLabel, Op.Processes);
  return {
    isReduced,
    foldsChoices,
    searchManner:
      (foldsSteps ? Manner.FoldsSteps : 0) |
      (isReduced && findsDeadVariables ? Manner.DropsDeadVariables : 0) |
      (keepsNames ? 0 : Manner.DropsName),
    numbersThreads: Boolean(options.distinctThreads) || hasLiveness || uses(Op.Ident, Op.On),
    // A reduced count of threads that are told apart on request would no longer be one.
    seeksSymmetry: options.symmetry !== false && !(options.distinctThreads && isReduced) && uses(Op.Spawn),
    observesThreads,
    findsDeadVariables,
  };
}
