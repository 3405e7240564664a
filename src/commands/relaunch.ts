// V8 puts 10 GiB of guard regions around a WebAssembly memory of any size, unless Node was started with a
// flag that makes it check bounds instead. Where `ulimit -v` has no room for them, the command starts again with it.

import { once } from 'node:events';
import { NO_GUARDS_FLAG } from '../engine/core/memory.js';
import { spareAddressSpace } from '../platform/node/address-space.js';

/** The guard regions, and room for a good many workers. */
const GUARDED_BYTES = 16 * 2 ** 30;
const PASSED_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export function needsRelaunch(): boolean {
  return (
    spareAddressSpace() < GUARDED_BYTES &&
    !process.execArgv.includes(NO_GUARDS_FLAG) &&
    process.allowedNodeEnvironmentFlags.has(NO_GUARDS_FLAG)
  );
}

/** A child inherits only the standard streams, and an argument such as /dev/fd/3 names another. */
function inheritedDescriptors(): (number | 'ignore')[] {
  const named = process.argv.map((word) => Number(/\/(?:dev|proc\/self)\/fd\/(\d{1,3})$/.exec(word)?.[1] ?? 0));
  return Array.from({ length: Math.max(2, ...named) + 1 }, (_, fd) => (fd <= 2 || named.includes(fd) ? fd : 'ignore'));
}

/** Runs the command in a child, and ends as that does. False if there can be no child. */
export async function relaunch(): Promise<boolean> {
  const { spawn } = await import('node:child_process');
  try {
    const child = spawn(process.execPath, [NO_GUARDS_FLAG, ...process.execArgv, ...process.argv.slice(1)], {
      stdio: inheritedDescriptors(),
      // The GNU C library reserves 64 MiB for each thread otherwise.
      env: { MALLOC_ARENA_MAX: '1', ...process.env },
    });
    await once(child, 'spawn');
    for (const name of PASSED_SIGNALS) process.on(name, () => child.kill(name));
    const [status, signal] = await once(child, 'exit');
    if (signal) process.removeAllListeners(signal).kill(process.pid, signal);
    process.exitCode = status;
    return true;
  } catch {
    return false;
  }
}
