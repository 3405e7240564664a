// Why a command of Slurm failed. They all exit with 1, so only their words tell whether another try may succeed.

import { InputError } from '../../../frontend/common/diagnostic.js';

export type Trouble =
  /** No answer came. The request may have been carried out for all that. */
  | 'silence'
  /** Too many of this user's jobs are queued. */
  | 'own limit'
  /** Too many jobs are queued, and those of other users count. */
  | 'shared limit'
  | 'array too large'
  | 'refusal';

const SILENCE =
  /timed out|unable to (?:contact|connect)|connection (?:failure|refused|reset|rejected|forced)|(?:send|receive|shutdown) failure|zero bytes|standby mode|rate limit|not connected|broken pipe|socket error|shutting down/i;

/** The first that matches holds. */
const TROUBLES: [RegExp, Trouble][] = [
  // One sentence serves for a cluster that is down, one that does not exist, and a Slurm with no database of clusters.
  [/known by database|Problem talking to database/, 'refusal'],
  [/be reached now/, 'silence'],
  [/GrpSubmitJobs|MaxSubmitJobsPerAccount|MaxJobCount|queue full|temporarily un(?:able|available)/, 'shared limit'],
  [/MaxSubmitJob/, 'own limit'],
  // A limit on one job's size has the same sentence as one on their number, after the name of the limit.
  [/\b(?:Assoc|QOS|Max)[A-Z]\w+/, 'refusal'],
  [/job submit limit/, 'own limit'],
  [/Invalid job array spec/, 'array too large'],
  [SILENCE, 'silence'],
];

export class SlurmError extends InputError {
  constructor(
    readonly trouble: Trouble,
    message: string,
  ) {
    super('usage', message);
  }

  static saidBy(command: string, text: string): SlurmError {
    const said = text.replace(/^\w+: (?:error|fatal): /gm, '').trim();
    const lines = [...new Set(said.split(/\s*\n\s*/))];
    // The lines before the last may be of earlier tries.
    const trouble = SILENCE.test(lines.at(-1) ?? '') ? 'silence' : TROUBLES.find(([words]) => words.test(said))?.[1];
    return new SlurmError(trouble ?? 'refusal', `${command} failed: ${lines.join('; ') || 'it gave no reason'}`);
  }
}

/** For `catch`, where a command's failure is one of the answers. */
export function asFailure(error: unknown): SlurmError {
  if (error instanceof SlurmError) return error;
  throw error;
}
