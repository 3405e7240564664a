// Where stores pass each other, an increment that does not release lets a thread draw its next ticket before its release
// is complete, so tickets that wrap at the number of threads are too few. A real counter has room to spare, and such a
// lock gets some.

import { Op } from '../../../isa/opcodes.js';
import { compileProgram, type DriverOptions, type ProgramOptions } from '../../compiler/compile.js';
import type { Program } from '../../compiler/program.js';
import type { Core } from '../../engine/core/core.js';
import { DEFAULT_BUFFER_SIZE, type MemoryModelName } from '../../engine/loading/memory-models.js';
import { Usage } from '../../engine/loading/usage.js';

/** How many releases a thread can have incomplete, within the default bound, while it draws further tickets. */
export const TICKETS_AHEAD: Partial<Record<MemoryModelName, number>> = { pso: DEFAULT_BUFFER_SIZE, arm: 2, riscv: 2 };

export interface TicketOptions {
  /** What such a lock gets on top of `threadBound`. */
  ticketsAhead?: number;
}

const drawsAhead = (program: Program): boolean =>
  new Usage(program).instructions.some(
    ({ op, order }) => op === Op.FetchAndIncrement && (order === 'relaxed' || order === 'acquire'),
  );

/** Only the compiled lock tells its orders, so one that needs spare tickets is compiled again. */
export function compileWithTickets(core: Core, options: ProgramOptions & DriverOptions & TicketOptions): Program {
  const program = compileProgram(core, options);
  const { ticketsAhead, threadBound, constants } = options;
  if (!ticketsAhead || threadBound === undefined || constants?.MAX_THREADS !== undefined) return program;
  if (program.threadBound === undefined || !drawsAhead(program)) return program;
  return {
    ...compileProgram(core, { ...options, threadBound: threadBound + ticketsAhead }),
    spareTickets: ticketsAhead,
  };
}
