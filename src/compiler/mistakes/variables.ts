// Shared variables that cannot have a value where they are used.

import { Op } from '../../../isa/opcodes.js';
import { checkpoint } from '../../frontend/common/checkpoint.js';
import { didYouMean } from '../../frontend/common/diagnostic.js';
import { isOwn } from '../../frontend/common/module-finder.js';
import { type Span, textOf } from '../../frontend/common/source.js';
import type { Generator } from '../generator.js';
import type { Instruction, Routine, SharedVariable } from '../program.js';
import { reachedAtStart } from '../reach.js';
import { adviceOnName } from './habits.js';

/** Each suggestion looks at all of the program's names. */
const MAX_SUGGESTIONS = 50;

export interface AddressTaking {
  at: Span;
  variable: string;
  method: Routine;
}

const bareName = (variable: string): string => variable.slice(variable.lastIndexOf('.') + 1);

/** `reachable` has the methods that can run. Also gives each such variable the hint for the failure that follows. */
export function checkVariables(generator: Generator, addresses: AddressTaking[], reachable: Set<Routine>): void {
  const { program, warnings, isCxl } = generator;
  const { code, globals } = program;
  const stores = code.filter(({ op }) => op === Op.Store);
  const atStart = reachedAtStart(generator);
  const namesOf = (found: Instruction[]): Set<string> =>
    new Set(found.flatMap(({ global }) => (global === undefined ? [] : globals[global].name)));
  const stored = namesOf(stores);
  const initialised = namesOf(stores.filter(({ method }) => atStart.has(method)));

  // In Harmony only initialisation can create a variable, and in CXL any process can.
  const mayCreate = ({ method, at }: Instruction): boolean =>
    isCxl ? reachable.has(method) && !isOwn(at.source.path ?? '') : atStart.has(method);
  const doubted = addresses.filter(({ variable }) => !initialised.has(variable));
  if (doubted.length > 0 && stores.some((store) => store.global === undefined && mayCreate(store)))
    for (const { variable, method } of doubted) if (isCxl || atStart.has(method)) initialised.add(variable);

  // A CXL process may create a variable for others. One that no other method names was meant to be its own.
  const isOnlyIn = (method: Routine, variable: string): boolean =>
    code.every((one) => one.op !== Op.PushAddress || one.variable !== variable || one.method === method);

  const reported = new Set<string>();
  const report = (variable: SharedVariable, message: string, at: Span, hint: () => string | undefined): void => {
    if (reported.has(variable.name) || warnings.names.covers(variable.name)) return;
    reported.add(variable.name);
    if (reported.size <= MAX_SUGGESTIONS) variable.hint ??= hint();
    warnings.add(message, at, variable.hint);
  };
  const nearest = (name: string, method: Routine): string | undefined =>
    didYouMean(name, [...stored, ...[...method.variables, ...program.targets].map((one) => one.name)].map(bareName));
  const undefinedHint = (name: string, method: Routine): string =>
    program.targets.some((target) => target.name === name) || program.constantNames.has(name)
      ? `Define or import '${name}' before this line.`
      : (nearest(name, method) ?? `Set it at the top level, or declare it with '${isCxl ? 'let' : 'var'}'.`);

  for (const { variable, at, method } of doubted) {
    if (!reachable.has(method) || initialised.has(variable) || stored.has(variable)) continue;
    const name = bareName(variable);
    const hint = (): string => nearest(name, method) ?? 'Give it a value at the top level.';
    report(globals[generator.global(variable)], `this is the address of '${name}', which is never set`, at, hint);
  }
  for (const { op, global, at, method } of code) {
    checkpoint();
    if (global === undefined) continue;
    const variable = globals[global];
    const name = bareName(variable.name);
    if (!variable.isAssigned) variable.hint ??= adviceOnName(name, textOf(at), program.dialect);
    if (!reachable.has(method) || initialised.has(variable.name)) continue;
    if (!variable.isAssigned) report(variable, `'${name}' is never defined`, at, () => undefinedHint(name, method));
    else if (op !== Op.Store || reported.has(variable.name)) continue;
    else if (isCxl) {
      const hint = `For a variable of this method write 'let ${name} = ...:'. If it is to be shared, set it at the top level.`;
      if (isOnlyIn(method, variable.name))
        report(variable, `'${name}' is not declared with 'let', so all processes share it`, at, () => hint);
    } else {
      const remedy = `For a variable of this method write 'var ${name} = ...'. A shared one needs a value at the top level.`;
      const hint = (): string => [didYouMean(name, [...initialised].map(bareName)) ?? [], remedy].flat().join(' ');
      report(variable, `'${name}' is neither declared with 'var' nor set at the top level`, at, hint);
    }
  }
}
