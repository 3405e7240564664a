// A controller that does not answer is mostly busy or restarting, so it is given time.

import { platform } from '#platform';
import { printDiagnostics } from '../../output/console.js';
import { asFailure, SlurmError } from './failures.js';
import { LOOK_MS, type Shell } from './shell.js';

const PATIENCE_MS = 10 * 60_000;
const ASKING = { leastMs: 500, share: 0.1, mostMs: 30_000 };

/** The controller serves a whole cluster, so it is asked less often as a wait goes on. */
export const intervalAfter = (waitedMs: number): number =>
  Math.min(Math.max(waitedMs * ASKING.share, ASKING.leastMs), ASKING.mostMs);

export const warn = (message: string, hint?: string): void =>
  printDiagnostics([{ code: 'usage', message, hint }], 'warning');

/** The failures in a row of one question. */
export class Outage {
  private since?: number;
  private hasWarned = false;

  /** Notes a failure, and tells whether to try again. */
  bears({ message }: SlurmError): boolean {
    this.since ??= platform.now();
    if (!this.hasWarned) warn(message, 'This tries again for up to ten minutes. Ctrl-C stops it.');
    this.hasWarned = true;
    return platform.now() - this.since < PATIENCE_MS;
  }

  end(): void {
    this.since = undefined;
  }
}

/** Asks until there is an answer or a refusal. The question must be safe to repeat. */
export async function patiently<T>(ask: () => Promise<T>, shell: Shell, signal?: AbortSignal): Promise<T> {
  const [outage, start] = [new Outage(), platform.now()];
  for (;;) {
    const answer = await ask().catch(asFailure);
    if (!(answer instanceof SlurmError)) return answer;
    if (answer.trouble !== 'silence' || signal?.aborted || !outage.bears(answer)) throw answer;
    const askAt = platform.now() + intervalAfter(platform.now() - start);
    while (platform.now() < askAt && !signal?.aborted) await shell.sleep(LOOK_MS);
  }
}
