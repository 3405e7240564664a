// The warnings that go with "no issues found", where the search has seen that this may mean less than it seems to.

import { Op } from '../../isa/opcodes.js';
import { ListName, Status } from '../../isa/protocol.js';
import { Tag } from '../../isa/values.js';
import type { Instruction } from '../compiler/program.js';
import { tagged } from '../engine/core/values.js';
import type { Machine } from '../engine/loading/machine.js';
import { hasWindow } from '../engine/loading/memory-models.js';
import { isInterlock, OBSERVERS } from '../engine/loading/traits.js';
import { type Diagnostic, diagnose } from '../frontend/common/diagnostic.js';
import { RACE_HINT } from '../trace/race.js';
import type { CheckResult } from './result.js';
import type { Run } from './run.js';

export function suspectedRaces({ core, program }: Machine): Diagnostic[] {
  return program.globals
    .filter((_, variable) => core.wasm.isSuspect(tagged(Tag.Global, variable)))
    .map(({ name }) =>
      diagnose(
        'race',
        `two accesses to '${name}' race, though Harmony's rule passes them because a 'choose' follows one`,
        undefined,
        RACE_HINT,
      ),
    );
}

export function missingOutputs({ missingOutput }: CheckResult): Diagnostic[] {
  if (!missingOutput) return [];
  const example = missingOutput.join(' ') || 'no output at all';
  return [diagnose('file', `the specification has outputs that the program never gives, such as: ${example}`)];
}

const NO_BARRIER: [message: string, hint: string] = [
  'nothing was tried ahead of the accesses before this, although it is no barrier',
  'Real hardware may do that. If this is to keep them in order, put a fence() before it.',
];

/** What the window cannot do at each kind of instruction. */
const BLIND_SPOTS: Partial<Record<Op, [message: string, hint: string]>> = {
  [Op.CompareAndSwap]: [
    'no later store was tried ahead of this comparison, which is only a load if it fails',
    'Real hardware may do that. If a failure is to order what follows, leave out the order or make it .acq_rel.',
  ],
  [Op.FetchAndIncrement]: [
    'a later load stayed ahead of this increment only while other threads moved the counter a short way',
    'The modulus is taken to stand for a machine word, which does not go round so soon. If this is to order what follows, make it .acquire.',
  ],
  [Op.SetIntLevel]: [
    "an interrupt's accesses were tried ahead of earlier ones only the first time that the thread came here",
    'Real hardware may do that in any round. If the handler is to follow them, begin it with a fence().',
  ],
  [Op.AtomicInc]: [
    'this assertion looks at other threads, so its loads were not tried ahead of earlier ones',
    'Real hardware may do that. Put the claims about memory in an assertion of their own.',
  ],
  ...Object.fromEntries([Op.Save, Op.Fence, ...OBSERVERS].map((op) => [op, NO_BARRIER])),
};

const UNKNOWN_VALUE: [message: string, hint: string] = [
  'no later access was tried ahead of the load that this depends on, and a larger --buffer does not change that',
  "Real hardware may guess here. If that load is to order what follows, make it a 'load_acquire'.",
];

export function blindSpots({ core, program, memory }: Machine): Diagnostic[] {
  if (!hasWindow(memory)) return [];
  const describe = ({ op, at, subject }: Instruction): Diagnostic => {
    const isInBlock = isInterlock(op) && !subject;
    const [message, hint] = isInBlock ? NO_BARRIER : (BLIND_SPOTS[op] ?? UNKNOWN_VALUE);
    return diagnose('limit', message, at, hint);
  };
  return program.code.filter((_, pc) => core.wasm.isBlindSpot(pc)).map(describe);
}

/** Threads come after initialisation, so the latest states settle this at once for a program that has any. */
export function idleSpawns({ machine: { core, program }, replayer, search }: Run): Diagnostic[] {
  const spawn = program.code.find(({ op, method }) => op === Op.Spawn && method === program.main);
  if (!spawn) return [];
  const isThread = (context: number): boolean => !replayer.hasStatus(context, Status.Initialising | Status.Monitor);
  const end = core.wasm.listLength(ListName.States);
  for (let index = end - 1; index >= end - search.states; index--) {
    if (replayer.configurationOf(core.wasm.listItem(ListName.States, index)).bag.some(isThread)) return [];
  }
  const hint = 'Is the range of its loop empty, or its condition never true?';
  return [diagnose('mistake', "no thread is ever started, since no 'spawn' is reached", spawn.at, hint)];
}
