import { Fault, FIRST_LIMIT } from '../../isa/faults.js';
import { Finding, OutcomeFlag } from '../../isa/protocol.js';
import type { Configuration } from '../engine/loading/machine.js';
import type { Execution, Narrator } from '../trace/narrator.js';
import { describeRace } from '../trace/race.js';
import { withReorderings } from '../trace/reordering-hints.js';
import type { SearchStep, Transition } from '../trace/replayer.js';
import { followCone, gatherTurns, splitSteps } from '../trace/schedule.js';
import { endlessLoopHint, threadBoundHint, withHint } from '../trace/thread-hints.js';
import type { Issue, Trace } from '../trace/trace.js';
import type { Verdict } from './result.js';
import type { Run } from './run.js';

export interface Counterexample {
  verdict: Verdict;
  issue: Issue;
  trace: Trace;
  execution: Execution;
}

export function verdictFor(finding: Finding, run: Run): Verdict {
  switch (finding) {
    case Finding.UnexpectedOutput:
    case Finding.UnfinishedOutput:
      return 'behavior';
    case Finding.Limit:
      return 'incomplete';
    case Finding.Divergence:
      // Harmony counts an endless loop among the non-terminating states.
      return run.machine.program.dialect === 'cxl' ? 'infinite-loop' : 'non-terminating';
    case Finding.Stuck:
      return 'non-terminating';
    case Finding.Stopped:
      return 'stopped';
    case Finding.Race:
      return 'data-race';
    case Finding.BusyWait:
      return 'busy-waiting';
    default:
      return 'safety';
  }
}

/** For the findings that are about a step out of their witness: which steps those are. */
const LAST_STEPS: Partial<Record<Finding, (step: SearchStep) => boolean>> = {
  [Finding.FailingStep]: ({ fault }) => fault !== Fault.None && fault < FIRST_LIMIT && fault !== Fault.UnexpectedOutput,
  [Finding.UnexpectedOutput]: ({ fault }) => fault === Fault.UnexpectedOutput,
  [Finding.Limit]: ({ fault }) => fault >= FIRST_LIMIT,
  [Finding.Divergence]: ({ flags }) => (flags & OutcomeFlag.Diverged) !== 0,
};

function describeBusyWait(run: Run, end: Configuration, position: number): Issue {
  return {
    message: `${run.narrator.title(end, position)} cannot go on by itself, and keeps changing shared memory while it waits`,
    ...run.inspector.blame(run.replayer.pcOf(end.bag[position]), end.bag[position]),
  };
}

function describeStuck(run: Run, trace: Trace, end: Configuration): Issue {
  if (run.options.blocking) return { message: 'no execution from here ends with every process blocked' };
  const counts = (['blocked', 'running', 'stopped'] as const).flatMap((state) => {
    const count = trace.threads.filter((thread) => thread.state === state).length;
    return count > 0 ? `${count} ${state}` : [];
  });
  const hint = run.replayer.hasEnded(end)
    ? 'Eternal threads may wait for ever, but may not go on changing shared memory, nor do nothing but choose.'
    : endlessLoopHint(run.narrator, end);
  return { message: `no execution from here terminates (${counts.join(', ')})`, hint };
}

function describe(run: Run, finding: Finding, trace: Trace, transitions: Transition[], last?: Transition): Issue {
  const { narrator, replayer, inspector, machine } = run;
  const end = transitions.at(-1)?.after ?? machine.initial;
  if (last?.failure) return narrator.issueOf(last.failure);
  switch (finding) {
    case Finding.Divergence: {
      const position = last?.position ?? 0;
      const where = inspector.blame(replayer.pcOf(end.bag[position]), end.bag[position]);
      return {
        message: `${narrator.title(end, position)} loops for ever, and nothing that another thread does can end the loop`,
        hint: endlessLoopHint(narrator, { ...end, bag: end.bag.map((context, i) => (i === position ? context : 0)) }),
        ...where,
      };
    }
    case Finding.Race:
      return describeRace(narrator, transitions);
    case Finding.Stuck:
      return describeStuck(run, trace, end);
    case Finding.Stopped:
      return { message: 'the program ends while processes are still stopped' };
    case Finding.UnfinishedOutput:
      return { message: 'the program ends where the specification expects more output' };
  }
  const candidates =
    finding === Finding.BrokenInvariant
      ? [run.invariant]
      : finding === Finding.BrokenFinally
        ? [run.finally]
        : [run.invariant, run.finally, ...run.sides];
  const failures = candidates.flatMap((predicate) => (predicate && replayer.refute(end, predicate)) || []);
  const isWanted = (fault: Fault): boolean =>
    finding === Finding.Limit ? fault >= FIRST_LIMIT : fault !== Fault.PredicateFalse;
  const failure = failures.find(({ fault }) => isWanted(fault));
  if (!failure) throw new Error('the replay shows no failure');
  return narrator.issueOf(failure);
}

/** Adds the hints that any kind of issue may get from the execution that leads to it. */
export function withCauses(narrator: Narrator, transitions: Transition[], issue: Issue): Issue {
  return withReorderings(narrator, transitions, withHint(issue, threadBoundHint(narrator, transitions)));
}

/** What a failing step does wrong. That takes the search's steps only, where a trace takes every move and tells each. */
export async function describeFailingStep(run: Run): Promise<Issue | undefined> {
  const { replayer, narrator, machine } = run;
  const { follower, tagging } = run.symmetry;
  const steps = followCone(follower, await run.search.markCone(Finding.FailingStep), LAST_STEPS[Finding.FailingStep]);
  const before = steps.at(-2)?.after ?? machine.initial;
  const failure = replayer.makeStep(tagging?.erase(before) ?? before, steps[steps.length - 1])?.failure;
  return failure && narrator.issueOf(failure);
}

export async function explain(run: Run, finding: Finding): Promise<Counterexample> {
  const { replayer, narrator, machine } = run;
  const start = machine.initial;
  const { follower } = run.symmetry;
  const steps = followCone(follower, await run.search.markCone(finding), LAST_STEPS[finding]);
  // A step that runs into a limit can be millions of moves long, so the trace ends before it.
  const overlong = finding === Finding.Limit && !steps.at(-1)?.after ? steps.pop() : undefined;
  const split = splitSteps(replayer, start, steps).flat();
  const keepsEveryMove = finding === Finding.Limit || (!LAST_STEPS[finding] && finding !== Finding.BrokenInvariant);
  // In a program that looks at where threads are, no move is invisible.
  const moves = machine.observesThreads ? split : gatherTurns(replayer, start, split, keepsEveryMove);
  const execution = { start, moves };
  const transitions = narrator.perform(execution);
  const trace = narrator.tell(execution, transitions);
  const end = transitions.at(-1)?.after ?? start;
  const last = overlong ? replayer.makeStep(end, overlong) : transitions.at(-1);
  const issue =
    finding === Finding.BusyWait
      ? describeBusyWait(run, end, follower.busyWaiter(steps.at(-1)?.after ?? start))
      : describe(run, finding, trace, transitions, last);
  return { verdict: verdictFor(finding, run), issue: withCauses(narrator, transitions, issue), trace, execution };
}
