// `implements` tries one instance. That speaks for any number of them only if they share nothing.

import { Op } from '../../../isa/opcodes.js';
import { ListName } from '../../../isa/protocol.js';
import type { Instruction } from '../../compiler/program.js';
import { reachedFrom } from '../../compiler/reach.js';
import { variableAt, variablesBehind } from '../../engine/core/addresses.js';
import { type Diagnostic, diagnose } from '../../frontend/common/diagnostic.js';
import { isStandard } from '../../frontend/common/module-finder.js';
import { textOf } from '../../frontend/common/source.js';
import { IMPLEMENTATION } from '../../frontend/services/inverse.js';
import type { Run } from '../run.js';

/** The standard modules do not count: their only state is `malloc`'s, which gives no cell out twice. */
function mentionsOfVariables({ machine: { program } }: Run): Instruction[] {
  const methods = (program.moduleMethods.get(IMPLEMENTATION) ?? []).flatMap((method) => [...reachedFrom(method)]);
  const isOfImplementation = new Set(methods);
  return program.code.filter(
    ({ op, method, at }) =>
      op === Op.PushAddress && isOfImplementation.has(method) && !isStandard(at.source.path ?? ''),
  );
}

/** A module whose functions all ignore the instance that they are given is plainly one instance itself. */
function usesInstance({ machine: { program } }: Run): boolean {
  const functions = (program.moduleMethods.get(IMPLEMENTATION) ?? []).filter((method) =>
    program.milestones.some(({ name }) => name === method.name),
  );
  return program.code.some(
    ({ op, method, variable }) => op === Op.PushVar && functions.includes(method) && variable === method.parameters[0],
  );
}

/** For a complete search. A warning, if the implementation's methods use variables that all instances would share. */
export function stateOutsideInstance(run: Run): Diagnostic[] {
  const { wasm, values } = run.machine.core;
  const { globals } = run.machine.program;
  // A variable that never changes has the same value in any state after initialisation.
  const cells = values.cells(wasm.worldOfState(wasm.listItem(ListName.States, wasm.listLength(ListName.States) - 1)));
  const isState = (variable?: number): boolean =>
    variable !== undefined && (globals[variable].isMutable || variablesBehind(values, cells[variable]).length > 0);
  const shared = mentionsOfVariables(run).filter(({ a }) => isState(variableAt(values, a)));
  if (shared.length === 0 || !usesInstance(run)) return [];
  const names = [...new Set(shared.map(({ at }) => `'${textOf(at)}'`))].join(', ');
  const hint =
    'Two instances may disturb each other, as when a thread holds two locks at once. ' +
    'If there can be several, keep all state in the value that the constructor returns.';
  return [diagnose('service', `only one instance was tried, and all instances share ${names}`, shared[0].at, hint)];
}
