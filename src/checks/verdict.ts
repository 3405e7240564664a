// From a loaded program to its result: the analyses, the trace of what they found, and the verdict.

import { platform } from '#platform';
import { Finding, Halt } from '../../isa/protocol.js';
import type { Execution } from '../trace/narrator.js';
import type { Issue } from '../trace/trace.js';
import { cutShort, REASONS, untracedIssue } from './advice.js';
import { Analyses } from './analyses.js';
import type { Outputs } from './behavior/outputs.js';
import { type Counterexample, describeFailingStep, explain } from './counterexample.js';
import type { CheckResult, CutReason } from './result.js';
import type { Checks, Run } from './run.js';

/** After a halt, a failure that was already found has this long to get its trace. */
const GRACE_SECONDS = 3;
/** A trace that was itself halted may be endless, and someone is waiting. */
const SECOND_TRY_SECONDS = 0.5;

/** Builds the failure's trace, or else says what it can without one. `halt` is what ended the search. */
async function traceFailure(
  run: Run,
  { gravest, replayLasso }: Analyses,
  halt: Halt,
): Promise<Partial<Counterexample>> {
  let found: Partial<Counterexample> = {};
  const build = async (): Promise<void> => {
    found = replayLasso?.() ?? (gravest === undefined ? {} : await explain(run, gravest));
  };
  const retry = (seconds: number, work: () => Promise<void>): Promise<Halt> =>
    run.attempt(() => {
      run.crew.recover(seconds);
      return work();
    });
  const cause = halt === Halt.Running ? await run.attempt(build) : halt;
  const seconds = halt === Halt.Running && cause !== Halt.Memory ? SECOND_TRY_SECONDS : GRACE_SECONDS;
  if (cause === Halt.Running || (await retry(seconds, build)) === Halt.Running) return found;
  let issue: Issue | undefined;
  if (gravest === Finding.FailingStep)
    await retry(SECOND_TRY_SECONDS, async () => {
      issue = await describeFailingStep(run);
    });
  return { issue: untracedIssue(REASONS[cause], issue) };
}

function cutReason({ search }: Run, halt: Halt): CutReason | undefined {
  if (halt !== Halt.Running) return REASONS[halt];
  if (!search.isComplete && !search.foundFatal) return 'states';
  return search.found(Finding.Limit) ? 'limit' : undefined;
}

/** The execution is that of the trace, if there is one. `describeOutputs` is for a program in which no issue is found. */
export async function performCheck(
  run: Run,
  checks: Checks,
  describeOutputs?: () => Promise<Outputs>,
): Promise<[CheckResult & Outputs, Execution | undefined]> {
  const { core } = run.machine;
  const analyses = new Analyses(run);
  let outputs: Outputs | undefined;
  run.configure(checks);
  const halt = await run.attempt(async () => {
    await analyses.perform(checks);
    if (run.search.isComplete && !analyses.failure) outputs = await describeOutputs?.();
  });
  run.symmetry.confirm();
  const { failure, properties } = analyses;
  const found = failure ? await traceFailure(run, analyses, halt) : {};
  // Pages and graphs replay the counterexample.
  if (found.execution) core.deadline = Math.max(core.deadline, platform.now() + GRACE_SECONDS * 1000);
  const reason = cutReason(run, halt);
  const result = {
    verdict: found.verdict ?? failure ?? (reason ? 'incomplete' : 'ok'),
    ...run.summary(),
    issue: found.issue,
    trace: found.trace,
    cutShort: reason && cutShort(run, reason),
    ...(properties && { properties }),
    ...outputs,
  };
  return [result, found.execution];
}
