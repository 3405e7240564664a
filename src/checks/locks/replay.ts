// Runs the trace of a comparison's row again.

import type { Execution } from '../../trace/narrator.js';
import type { Trace } from '../../trace/trace.js';
import type { Invocation } from '../result.js';
import { type Run, withRun } from '../run.js';
import { contention } from './contention.js';
import { locateLock } from './locks.js';

export function withReplay<T>(
  { file, threads = 1, starvation, ...machine }: Invocation,
  { turns }: Trace,
  use: (run: Run, execution: Execution) => T,
): Promise<T> {
  const moves = turns.flatMap(({ thread, moves }) => moves.map((move) => ({ position: thread, move })));
  const stem = turns.filter(({ inCycle }) => !inCycle).reduce((length, turn) => length + turn.moves.length, 0);
  const options = { ...machine, ...contention(locateLock(file), threads, machine.memory, starvation), reduce: false };
  return withRun(options, async (run) =>
    use(run, { start: run.machine.initial, moves, cycleStart: stem < moves.length ? stem : undefined }),
  );
}
