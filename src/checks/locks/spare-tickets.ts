// Spare tickets make up for a thread that draws ahead of its release. They must not make up for anything else.

import type { RunOptions } from '../options.js';
import type { CheckResult } from '../result.js';
import { withMachine } from '../run.js';
import type { TicketOptions } from './tickets.js';

/** The options for a lock's check, without spare tickets if `check` fails the lock under SC, where it has none. */
export async function withTicketsSettled<Options extends RunOptions & TicketOptions>(
  options: Options,
  check: (options: Options) => Promise<CheckResult>,
): Promise<Options> {
  const { ticketsAhead, threadBound, constants } = options;
  if (!ticketsAhead || threadBound === undefined) return options;
  if (!(await withMachine(options, ({ program }) => program.spareTickets))) return options;
  const exact = { ...options, constants: { ...constants, MAX_THREADS: threadBound } };
  const { verdict } = await check({ ...exact, memory: 'sc', reduce: true, onProgress: undefined });
  return verdict === 'ok' || verdict === 'incomplete' ? options : exact;
}
