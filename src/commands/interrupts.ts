// Ctrl-C. Node delivers signals through the event loop, which does not turn during a long step or a replay.
// The watchdog behind its REPL notes them on a thread of its own, and can be asked at any time.

import { Exit } from './output/console.js';

/** One key press can arrive twice: from the terminal, and from a parent such as npm that passes it on. */
const ECHO_MS = 300;

interface Watchdog {
  startSigintWatchdog(): void;
  /** Also forgets a pending signal. */
  stopSigintWatchdog(): void;
  watchdogHasPendingSigint(): boolean;
}

/** Serves where Node withholds its own, and notices Ctrl-C only between slices of work. */
function listeningWatchdog(): Watchdog {
  let isPending = false;
  const note = (): void => {
    isPending = true;
  };
  return {
    startSigintWatchdog: () => process.on('SIGINT', note),
    stopSigintWatchdog: () => {
      isPending = false;
      process.off('SIGINT', note);
    },
    watchdogHasPendingSigint: () => isPending,
  };
}

function findWatchdog(): Watchdog {
  try {
    const binding = (process as unknown as { binding(name: string): Partial<Watchdog> }).binding('contextify');
    if (binding.startSigintWatchdog && binding.stopSigintWatchdog && binding.watchdogHasPendingSigint)
      return binding as Watchdog;
  } catch {
    // The binding is not a public interface, and the permission model refuses it.
  }
  return listeningWatchdog();
}

/** The first Ctrl-C aborts `signal`, and the second ends the process. Both are noticed when `aborted` is read. */
export function watchInterrupts(): { signal: AbortSignal; stop: () => void } {
  const watchdog = findWatchdog();
  const controller = new AbortController();
  let firstAt: number | undefined;
  let awaitsSecond = false;
  const isAborted = (): boolean => {
    if (!watchdog.watchdogHasPendingSigint()) return firstAt !== undefined;
    if (awaitsSecond) process.exit(Exit.CutShort);
    if (firstAt === undefined) {
      firstAt = performance.now();
      controller.abort();
    } else if (performance.now() - firstAt > ECHO_MS) {
      watchdog.stopSigintWatchdog();
      watchdog.startSigintWatchdog();
      awaitsSecond = true;
    }
    return true;
  };
  watchdog.startSigintWatchdog();
  return {
    signal: Object.defineProperty(controller.signal, 'aborted', { get: isAborted }),
    stop: () => watchdog.stopSigintWatchdog(),
  };
}

export const interruptSignal = (): AbortSignal => watchInterrupts().signal;
