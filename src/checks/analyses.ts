// The search, and the analyses that follow it in order of gravity.

import { Ending, Finding } from '../../isa/protocol.js';
import { type Counterexample, verdictFor } from './counterexample.js';
import { checkLiveness } from './proofs/liveness.js';
import type { PropertyResult, Verdict } from './result.js';
import type { Checks, Run } from './run.js';

const BEFORE_LIVENESS = [
  Finding.FailingStep,
  Finding.BrokenInvariant,
  Finding.BrokenFinally,
  Finding.BrokenPredicate,
  Finding.UnexpectedOutput,
  Finding.UnfinishedOutput,
  Finding.Divergence,
];
const AFTER_LIVENESS = [Finding.Stuck, Finding.Stopped, Finding.Race, Finding.BusyWait, Finding.Limit];

/** What has been found stays here even if the work is halted. */
export class Analyses {
  properties?: PropertyResult[];
  replayLasso?: () => Counterexample;

  constructor(private readonly run: Run) {}

  get gravest(): Finding | undefined {
    return this.first([...BEFORE_LIVENESS, ...AFTER_LIVENESS]);
  }

  /** The verdict of the gravest failure that has been found. */
  get failure(): Verdict | undefined {
    const { gravest } = this;
    return this.replayLasso ? 'liveness' : gravest === undefined ? undefined : verdictFor(gravest, this.run);
  }

  async perform(checks: Checks): Promise<void> {
    const { run } = this;
    const { search, machine } = run;
    await run.explore();
    if (!search.isComplete) return;
    if (checks.ending !== Ending.Anything) await search.judgeBottomComponents(false);
    if (machine.hasLiveness && this.first(BEFORE_LIVENESS) === undefined) {
      await search.buildStateGraph(false);
      ({ properties: this.properties, counterexample: this.replayLasso } = await checkLiveness(run));
    }
    if (checks.busyWaiting && this.gravest === undefined) await search.judgeBottomComponents(true);
  }

  private first(findings: Finding[]): Finding | undefined {
    return findings.find((finding) => this.run.search.found(finding));
  }
}
