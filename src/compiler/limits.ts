// Holds parsing, compiling and loading to the limits of a search.

import { platform } from '#platform';
import { watched } from '../frontend/common/checkpoint.js';

/** A usual program is compiled by then, and the search that follows has more to say about a limit. */
const GRACE_MS = 250;
const LOOK_INTERVAL_MS = 20;
/** Work that has taken less is not what has filled the machine. */
const WARY_BYTES = 16 * 2 ** 20;

const MESSAGES = {
  time: 'the time ran out while the program was being compiled',
  memory: 'the memory ran out while the program was being compiled',
  interrupted: 'the run was interrupted while the program was being compiled',
};

type Reason = keyof typeof MESSAGES;

export interface CompileLimits {
  /** Seconds. */
  timeout?: number;
  /** Bytes. The default is what the machine has free. */
  maxMemory?: number;
  signal?: AbortSignal;
}

/** A limit was met before there was a program to search. The input may be good. */
export class CompilationCutShort extends Error {
  readonly cutShort: { reason: Reason; message: string; advice: string[] };

  constructor(
    reason: Reason,
    readonly seconds: number,
  ) {
    super(MESSAGES[reason]);
    this.name = 'CompilationCutShort';
    this.cutShort = { reason, message: this.message, advice: [] };
  }
}

let defaults: CompileLimits & { started: number } = { started: 0 };

/** For a process that runs one command: the limits of all compiling that has none of its own. The time counts from now. */
export function setDefaultLimits({ timeout, maxMemory, signal }: CompileLimits): void {
  defaults = { timeout, maxMemory, signal, started: platform.now() };
}

class Meter {
  /** Why the work must end, once it must. */
  reason?: Reason;
  private readonly begun = platform.now();
  private nextLook = this.begun + LOOK_INTERVAL_MS;
  /** The heap may start with garbage of earlier work, and then shrinks. */
  private leastHeapBytes = Number.POSITIVE_INFINITY;

  constructor(
    private readonly deadline: number,
    private readonly maxMemory?: number,
    private readonly signal?: AbortSignal,
  ) {}

  look(): void {
    const now = platform.now();
    if (now >= this.nextLook) {
      this.nextLook = now + LOOK_INTERVAL_MS;
      this.reason ??= this.limitMet(now);
    }
    if (this.reason) throw new Error(MESSAGES[this.reason]);
  }

  private limitMet(now: number): Reason | undefined {
    if (this.isOutOfMemory()) return 'memory';
    if (now < this.begun + GRACE_MS) return undefined;
    if (this.signal?.aborted) return 'interrupted';
    return now > this.deadline ? 'time' : undefined;
  }

  private isOutOfMemory(): boolean {
    const { used, spare } = platform.heap();
    this.leastHeapBytes = Math.min(this.leastHeapBytes, used);
    const taken = used - this.leastHeapBytes;
    if (taken < WARY_BYTES) return false;
    return spare <= 0 || (this.maxMemory === undefined ? platform.spareMemory() <= 0 : taken > this.maxMemory);
  }
}

/** Runs `work`, or throws `CompilationCutShort`. The timeout counts from `started`. */
export function compiling<T>(work: () => T, limits: CompileLimits = {}, started = platform.now()): T {
  const { timeout = Number.POSITIVE_INFINITY, started: from } =
    limits.timeout === undefined ? defaults : { timeout: limits.timeout, started };
  const meter = new Meter(
    from + timeout * 1000,
    limits.maxMemory ?? defaults.maxMemory,
    limits.signal ?? defaults.signal,
  );
  try {
    return watched(() => meter.look(), work);
  } catch (error) {
    // The stack of an error from within would keep all that was compiled from being collected.
    throw meter.reason ? new CompilationCutShort(meter.reason, Math.round(platform.now() - started) / 1000) : error;
  }
}

/** For `catch`: gives a compilation that was cut short a result, and throws anything else again. */
export const ifCutShort =
  <T>(result: (cut: CompilationCutShort) => T) =>
  (error: unknown): T => {
    if (error instanceof CompilationCutShort) return result(error);
    throw error;
  };
