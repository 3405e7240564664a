// Slurm may suspend a task to let another job run, and does not count that time. Nor may the task's own limits.
// No handler sees SIGSTOP, and none runs during a long step. So a suspension is known by what it leaves behind: a
// long gap between two looks at the clock, in which the process used no processor.

import { platform } from '#platform';

/** Slurm suspends for two seconds or more. A shorter gap may be a wait for a file or for a processor. */
const LEAST_SUSPENSION_MS = 1000;
/** The clock is read far more often than it is worth a system call. */
const SAMPLE_MS = 10;
const IDLE_LOOK_MS = 200;

type Clock = () => number;

function processorTime(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

export function withoutSuspensions(wall: Clock, processor: Clock): Clock {
  let [lookedAt, sampledAt, used, suspended] = [wall(), wall(), processor(), 0];
  return () => {
    const now = wall();
    if (now - sampledAt >= SAMPLE_MS) {
      const usedBefore = used;
      [sampledAt, used] = [now, processor()];
      const idle = now - lookedAt - (used - usedBefore);
      if (idle >= LEAST_SUSPENSION_MS) suspended += idle;
    }
    lookedAt = now;
    return now - suspended;
  };
}

/** From here on, for every deadline and every figure of time on this thread. */
export function leaveOutSuspensions(): void {
  platform.now = withoutSuspensions(platform.now, processorTime);
  // To wait for a child or a thread takes no processor either, and must leave no gap.
  setInterval(platform.now, IDLE_LOOK_MS).unref();
}
