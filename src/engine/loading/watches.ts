// The places whose threads the program, or the check of starvation, asks about.

import { UNDEFINED } from '../../../isa/values.js';
import { deepWatchKey } from '../../compiler/applications.js';
import { isRoutine, type Program, type Routine, type Target } from '../../compiler/program.js';
import { InputError, suggest } from '../../frontend/common/diagnostic.js';
import { stemOf } from '../../frontend/common/file-names.js';
import type { Core } from '../core/core.js';
import type { Value } from '../core/exports.js';
import { bool, small } from '../core/values.js';
import { entryOf } from './traits.js';

export function findStarving(program: Program, name: string): Routine[] {
  const [, module, bare] = /^(?:(.*)\.)?(.*)$/s.exec(name) ?? [];
  const all = program.targets.filter(isRoutine).filter((method) => method !== program.main && method.name !== 'lambda');
  // A module also goes by its file's name, which differs from the imported one under -m.
  const isInFile = ({ start }: Routine): boolean => stemOf(program.code[start].at.source.name) === module;
  const methods = module === undefined ? all : (program.moduleMethods.get(module) ?? all.filter(isInFile));
  const found = methods.filter((method) => method.name === bare);
  if (found.length > 0) return found;
  const hint =
    methods.length === 0 && module
      ? suggest(module, program.moduleMethods.keys(), 'modules')
      : suggest(
          bare,
          methods.map((method) => method.name),
          'methods',
        );
  throw new InputError('usage', `--starvation ${name}: the program has no such method`, undefined, hint);
}

export function describeWatches(
  { values }: Core,
  program: Program,
  starving: Routine[],
  watchesLabels: boolean,
  starvationKey: Value,
): Value {
  const watch = (key: Value, start: number, end: number, includesCalls: boolean): Value =>
    values.internal([key, small(start), small(end), bool(includesCalls)]);
  const within = (key: Value, target: Target): Value => watch(key, entryOf(target), target.end, true);
  const watches = [
    ...[...program.watched].map((target) => within(deepWatchKey({ values }, target.value), target)),
    ...starving.map((method) => within(starvationKey, method)),
    ...(watchesLabels ? program.labels : []).flatMap(({ name, value, start }) =>
      [values.string(name), value].map((key) => watch(key, start, start + 1, false)),
    ),
  ];
  return watches.length > 0 ? values.internal(watches) : UNDEFINED;
}
