// Shankar's program Z: an implementation, run against the inverse of its service.

import { MAX_FAIR_HELPERS, MAX_FAIR_THREADS } from '../../isa/limits.js';
import type { DriverOptions } from '../compiler/compile.js';
import { dialectOf, findModule, SERVICES } from '../compiler/module-finder.js';
import { IMPLEMENTATION, inverseOf, SUBJECT, USER } from '../harmony/inverse.js';
import { InputError } from '../language/diagnostic.js';
import type { Execution } from '../trace/narrator.js';
import type { TraceEvent } from '../trace/trace.js';
import { performCheck } from './check.js';
import { locateLock, locateModule, offers, parseFile } from './locks.js';
import { requireWhole } from './options.js';
import type { CheckResult } from './result.js';
import { NO_CHECKS, type Run, type RunOptions, withRun } from './run.js';

const SERVICE = 'service';
export const DEFAULT_USERS = 2;

export interface ImplementsOptions
  extends Omit<RunOptions, 'file' | 'source' | 'starvation' | 'blocking' | keyof DriverOptions> {
  /** A name from the gallery, or a module file. */
  implementation: string;
  /** One of ours, such as `lock`, or a module file. */
  service: string;
  /** The number of users. */
  threads?: number;
}

export type Outcome = 'holds' | 'fails' | 'unknown';

export interface ImplementsResult extends CheckResult {
  safety: Outcome;
  /** Unknown when safety fails, since the search stops there. */
  progress: Outcome;
}

export function programZ(options: ImplementsOptions): RunOptions {
  const { implementation, service, threads = DEFAULT_USERS } = options;
  requireWhole('the number of threads', threads, 1, MAX_FAIR_THREADS - MAX_FAIR_HELPERS);
  const paths = {
    [IMPLEMENTATION]: locateLock(implementation),
    [SERVICE]: findModule(`${service}_service`, 'harmony', [SERVICES]) ?? locateModule(service, SERVICES, 'service'),
  };
  if (Object.values(paths).some((path) => dialectOf(path) !== 'harmony')) {
    throw new InputError(
      'service',
      'services and their implementations are written in Harmony',
      undefined,
      "CXL has no 'when' for output conditions.",
    );
  }
  const implemented = parseFile(paths[IMPLEMENTATION]);
  return {
    ...options,
    file: 'Z.hny',
    source: `import ${SERVICE}\nfor _ in { 1 .. ${threads} }:\n    spawn ${SERVICE}["${USER}"]()\n`,
    modules: { ...options.modules, ...paths },
    threadBound: threads,
    rewrite: (module, statements) =>
      module === SERVICE ? inverseOf(statements, ({ name }) => offers(implemented, name)) : statements,
  };
}

/** Z may run for ever and its users may stop anywhere, so the service's own conditions are the only checks. */
export async function performImplements(
  run: Run,
  options: ImplementsOptions,
): Promise<[ImplementsResult, Execution | undefined]> {
  const [result, execution] = await performCheck(run, { ...NO_CHECKS, invariant: run.machine.program.invariant });
  const { verdict } = result;
  // What the inverse reads of its own records says nothing about the implementation.
  const isBookkeeping = ({ kind, cell = '' }: TraceEvent): boolean =>
    kind === 'load' && cell.startsWith(`${SERVICE}.`) && !cell.startsWith(`${SERVICE}.${SUBJECT}`);
  for (const turn of result.trace?.turns ?? []) turn.events = turn.events.filter((event) => !isBookkeeping(event));
  const { implementation, service, threads = DEFAULT_USERS, modules } = options;
  const safety = verdict === 'safety' ? 'fails' : run.search.isComplete ? 'holds' : 'unknown';
  const progress =
    verdict === 'ok' ? 'holds' : verdict === 'liveness' || verdict === 'non-terminating' ? 'fails' : 'unknown';
  return [
    { ...result, program: { ...result.program, file: implementation, modules, service, threads }, safety, progress },
    execution,
  ];
}

export function checkImplements(options: ImplementsOptions): Promise<ImplementsResult> {
  return withRun(programZ(options), async (run) => (await performImplements(run, options))[0]);
}
