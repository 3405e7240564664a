// The warnings that go with "no issues found", where the search has seen that this may mean less than it seems to.

import { Op } from '../../isa/opcodes.js';
import { ListName, Status } from '../../isa/protocol.js';
import { Tag, UNKNOWN } from '../../isa/values.js';
import type { Instruction } from '../compiler/program.js';
import { tagged } from '../engine/core/values.js';
import type { Machine } from '../engine/loading/machine.js';
import { hasWindow } from '../engine/loading/memory-models.js';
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

export function blindSpots({ core, program, memory }: Machine): Diagnostic[] {
  if (!hasWindow(memory)) return [];
  const describe = ({ op, at }: Instruction): Diagnostic =>
    op === Op.CompareAndSwap
      ? diagnose(
          'limit',
          'no store behind a later acquire was tried ahead of this comparison, which releases nothing if it fails',
          at,
          'Real hardware may do that. If a failure is to order what follows, leave out the order or make it .acq_rel.',
        )
      : diagnose(
          'limit',
          'no later access was tried ahead of the load that this depends on, and a larger --buffer does not change that',
          at,
          "Real hardware may guess here. If that load is to order what follows, make it a 'load_acquire'.",
        );
  return program.code.filter((_, pc) => core.wasm.hasReached(pc, UNKNOWN)).map(describe);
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
