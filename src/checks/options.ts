import type { DriverOptions, ProgramOptions } from '../compiler/compile.js';
import type { MemoryOptions } from '../engine/core/allowance.js';
import { MIN_MEMORY } from '../engine/core/memory.js';
import type { MachineOptions, ReplayOptions } from '../engine/loading/machine.js';
import { DRIVERS_WINDOW_SIZE, hasWindow, MEMORY_MODELS } from '../engine/loading/memory-models.js';
import { type CrewOptions, MAX_WORKERS } from '../engine/search/crew.js';
import { InputError, suggest } from '../frontend/common/diagnostic.js';
import type { TicketOptions } from './locks/tickets.js';
import type { Progress } from './result.js';

export interface SearchOptions extends CrewOptions, MemoryOptions {
  maxStates?: number;
  /** Makes a trace go into the standard modules, where it would show the user's call. */
  unfold?: boolean;
  /** Called about ten times a second during a long search. */
  onProgress?: (progress: Progress) => void;
}

export type RunOptions = ProgramOptions &
  DriverOptions &
  TicketOptions &
  MachineOptions &
  ReplayOptions &
  SearchOptions;

export const MAX_BUFFER_SIZE = 1000;
/** Seconds for each of several files, so that an endless search does not keep the rest waiting. */
export const SECONDS_FOR_EACH = 30;

/** A program that runs a lock or a service has a smaller window by default. */
export const driversBufferSize = ({ memory, bufferSize }: MachineOptions): number | undefined =>
  bufferSize ?? (hasWindow(memory) ? DRIVERS_WINDOW_SIZE : undefined);

export function requireWhole(
  what: string,
  value: number | undefined,
  least: number,
  most = Number.MAX_SAFE_INTEGER,
): void {
  if (value === undefined || (Number.isInteger(value) && value >= least && value <= most)) return;
  const range = most === Number.MAX_SAFE_INTEGER ? `${least} or more` : `from ${least} to ${most}`;
  throw new InputError('usage', `${what} must be a whole number, ${range}`);
}

/** The command line and the library share these rules. */
export function validateOptions(options: Omit<RunOptions, 'file'>): void {
  const { memory, workers, bufferSize, maxStates, maxMemory, timeout } = options;
  if (memory !== undefined && !Object.hasOwn(MEMORY_MODELS, memory)) {
    throw new InputError(
      'usage',
      `there is no memory model '${memory}'`,
      undefined,
      suggest(memory, Object.keys(MEMORY_MODELS), 'models'),
    );
  }
  requireWhole('the number of workers', workers, 1, MAX_WORKERS);
  requireWhole('the buffer size', bufferSize, 1, MAX_BUFFER_SIZE);
  requireWhole('the limit on states', maxStates, 1);
  if (maxMemory !== undefined && !(maxMemory >= MIN_MEMORY)) {
    throw new InputError('usage', `the limit on memory must be ${MIN_MEMORY / 2 ** 20}M or more`);
  }
  if (timeout !== undefined && !(timeout > 0))
    throw new InputError('usage', 'the timeout must be a positive number of seconds');
}
