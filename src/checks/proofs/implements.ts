// Shankar's program Z: an implementation, run against the inverse of its service.

import { MAX_THREADS } from '../../../isa/limits.js';
import { Event, Status } from '../../../isa/protocol.js';
import { UNDEFINED } from '../../../isa/values.js';
import type { DriverOptions } from '../../compiler/compile.js';
import { refuseWarnings } from '../../compiler/strictness.js';
import { small } from '../../engine/core/values.js';
import { hasWindow, isWeak } from '../../engine/loading/memory-models.js';
import { hasOldWeakRules } from '../../engine/loading/trace-versions.js';
import { type Diagnostic, diagnose, InputError } from '../../frontend/common/diagnostic.js';
import { dialectOf, findModule, ownFolder } from '../../frontend/common/module-finder.js';
import { counted } from '../../frontend/common/numbers.js';
import { IMPLEMENTATION, type InverseOptions, inverseOf, SUBJECT, USER } from '../../frontend/services/inverse.js';
import type { Execution } from '../../trace/narrator.js';
import type { TraceEvent, Turn } from '../../trace/trace.js';
import { watchOutputs } from '../behavior/outputs.js';
import { mixedSizes } from '../gaps/mixed-sizes.js';
import { locateLock, locateModule, offers, parseFile } from '../locks/locks.js';
import { withTicketsSettled } from '../locks/spare-tickets.js';
import { TICKETS_AHEAD, type TicketOptions } from '../locks/tickets.js';
import { driversBufferSize, type RunOptions, requireWhole } from '../options.js';
import { blindSpots } from '../reservations.js';
import type { CheckResult } from '../result.js';
import { NO_CHECKS, type Run, withRun } from '../run.js';
import { performCheck } from '../verdict.js';
import { stateOutsideInstance } from './instances.js';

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

export type Answer = 'holds' | 'fails' | 'unknown';

export interface ImplementsResult extends CheckResult {
  safety: Answer;
  /** Unknown when safety fails, since the search stops there. */
  progress: Answer;
  /** How many instances the users shared. */
  instances: 1;
}

export function programZ(options: ImplementsOptions): RunOptions & TicketOptions {
  const { implementation, service, threads = DEFAULT_USERS } = options;
  requireWhole('the number of threads', threads, 1, MAX_THREADS);
  const paths = {
    [IMPLEMENTATION]: locateLock(implementation),
    [SERVICE]:
      findModule(`${service}_service`, 'harmony', [ownFolder('services')]) ??
      locateModule(service, ownFolder('services'), 'service'),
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
  // A saved trace replays only on the inverse of its own version.
  const isCurrent = options.traceVersion !== 1;
  const inverse: InverseOptions = {
    offers: ({ name }) => offers(implemented, name),
    users: threads,
    checksPublication: isCurrent && isWeak(options.memory),
    loadsPass: hasWindow(options.memory),
    steersChoices: isCurrent,
  };
  return {
    ...options,
    bufferSize: driversBufferSize(options),
    file: 'Z.hny',
    source: `import ${SERVICE}\nfor _ in { 1 .. ${threads} }:\n    spawn ${SERVICE}["${USER}"]()\n`,
    modules: { ...options.modules, ...paths },
    threadBound: threads,
    ticketsAhead: options.memory && !hasOldWeakRules(options.traceVersion) ? TICKETS_AHEAD[options.memory] : undefined,
    isDriver: true,
    rewrite: (module, statements) => (module === SERVICE ? inverseOf(statements, inverse) : statements),
  };
}

const isRecordOfInverse = (cell: string): boolean =>
  cell.startsWith(`${SERVICE}.`) && !cell.startsWith(`${SERVICE}.${SUBJECT}`);

/**
 * What the inverse reads of its records, and those that it keeps on the service's first line, say nothing of the
 * implementation.
 */
function isBookkeeping({ kind, cell = '', sourceLine }: TraceEvent, { thread }: Turn): boolean {
  if (!isRecordOfInverse(cell)) return false;
  return kind === 'load' || (thread > 0 && sourceLine.trimStart().startsWith('service '));
}

/** A pass says nothing of a user or a function that was never tried. */
function demandCalls({ machine: { core, program, numbersThreads } }: Run, threads: number): Diagnostic[] {
  const { milestones, code } = program;
  const idle = Array.from({ length: threads }, (_, user) => user).find((user) =>
    milestones.every(({ pc }) => !core.wasm.hasReached(pc, numbersThreads ? small(user) : UNDEFINED)),
  );
  if (idle !== undefined) {
    const message = `thread ${idle} can never call the service, so nothing would be shown for ${counted(threads, 'thread')}`;
    const hint =
      'No input condition ever holds for it. Check fewer threads, or let the service admit more, as with MAX_THREADS.';
    throw new InputError('service', message, code[milestones[0].pc].at, hint);
  }
  return milestones
    .filter(({ pc }) => !core.wasm.hasReached(pc, UNDEFINED))
    .map(({ name, pc }) =>
      diagnose('service', `'${name}' is never called, because its input condition never holds`, code[pc].at),
    );
}

/** The inverse tries each option of a choice that it cannot steer, but the implementation need match only one. */
function refuseIfServiceChose({ narrator, replayer, machine }: Run, execution: Execution): void {
  const choice = narrator
    .perform(execution)
    .filter(({ before, position }) => replayer.hasStatus(before.bag[position], Status.Ghostly))
    .flatMap(({ events }) => events)
    .find(({ kind }) => kind === Event.Choose);
  if (!choice) return;
  const message =
    'the implementation fails for one option of this choice, and may match another, so nothing is settled';
  const hint =
    "A service can choose its result, as in 'result = choose OPTIONS'. Derive the rest of its state from that.";
  throw new InputError('service', message, machine.program.code[choice.pc].at, hint);
}

/** Z may run for ever and its users may stop anywhere, so the service's own conditions are the only checks. */
export async function performImplements(
  run: Run,
  options: ImplementsOptions,
): Promise<[ImplementsResult, Execution | undefined]> {
  const [result, execution] = await performCheck(
    run,
    { ...NO_CHECKS, invariant: run.machine.program.invariant },
    watchOutputs(run, {}, () => checkImplements({ ...options, reduce: true, onProgress: undefined })),
  );
  const { verdict } = result;
  const { implementation, service, threads = DEFAULT_USERS, modules } = options;
  const uncovered = result.cutShort ? [] : mixedSizes(run.machine, isRecordOfInverse);
  result.warnings.push(...uncovered);
  if (verdict === 'ok')
    result.warnings.push(...demandCalls(run, threads), ...stateOutsideInstance(run), ...blindSpots(run.machine));
  if (verdict === 'ok' && options.strict) refuseWarnings(result.warnings, uncovered);
  if (execution && verdict !== 'incomplete') refuseIfServiceChose(run, execution);
  for (const turn of result.trace?.turns ?? [])
    turn.events = turn.events.filter((event) => !isBookkeeping(event, turn));
  const safety = verdict === 'safety' ? 'fails' : run.search.isComplete ? 'holds' : 'unknown';
  const progress =
    verdict === 'ok' ? 'holds' : verdict === 'liveness' || verdict === 'non-terminating' ? 'fails' : 'unknown';
  const program = { ...result.program, file: implementation, modules, service, threads };
  return [{ ...result, program, safety, progress, instances: 1 }, execution];
}

/** Loads program Z with the tickets that `compare` would give the lock. */
export async function withProgramZ<T>(
  options: ImplementsOptions,
  use: (run: Run, options: ImplementsOptions) => Promise<T>,
): Promise<T> {
  const { constants } = await withTicketsSettled(programZ(options), ({ memory, constants, reduce }) =>
    checkImplements({ ...options, memory, constants, reduce, onProgress: undefined }),
  );
  const settled = { ...options, constants };
  return withRun(programZ(settled), (run) => use(run, settled));
}

export async function checkImplements(options: ImplementsOptions): Promise<ImplementsResult> {
  return withProgramZ(options, async (run, settled) => (await performImplements(run, settled))[0]);
}
