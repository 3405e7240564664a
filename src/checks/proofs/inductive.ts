import { Finding, Halt, Job, Register, Setting, Status, Tally } from '../../../isa/protocol.js';
import { Kind } from '../../../isa/values.js';
import type { DriverOptions } from '../../compiler/compile.js';
import type { Value } from '../../engine/core/exports.js';
import { smallOf } from '../../engine/core/values.js';
import type { Configuration } from '../../engine/loading/machine.js';
import { InputError } from '../../frontend/common/diagnostic.js';
import { count } from '../../frontend/common/numbers.js';
import { textOf } from '../../frontend/common/source.js';
import type { Move } from '../../trace/replayer.js';
import type { Issue, Pending, TraceEvent } from '../../trace/trace.js';
import { cutShort, REASONS } from '../advice.js';
import type { RunOptions } from '../options.js';
import type { CheckResult, CutShort } from '../result.js';
import { NO_CHECKS, type Run, withRun } from '../run.js';
import { performCheck } from '../verdict.js';
import { type Domain, type DomainPart, Sightings } from './domain.js';

const DEFAULT_DOMAIN_STATES = 200_000_000;
/** The workers count through the domain in a signed word. */
const MAX_DOMAIN_STATES = 2 ** 30;
/** A domain that steps still leave after this many widenings, or this much growth, is taken to have no end. */
const MAX_WIDENINGS = 300;
const MAX_GROWTH = 64;
const SMALL_DOMAIN = 100_000;

export interface InductiveOptions extends Omit<RunOptions, 'reduce' | 'starvation' | 'blocking' | keyof DriverOptions> {
  /** Expressions that make up the predicate. The default is the program's invariants. */
  predicates?: string[];
  /** Sets of values for cells, besides those that reachable states have. */
  domain?: Record<string, string>;
}

/** A step from a state that satisfies the predicate to one that does not. */
export interface InductionFailure {
  memory: Record<string, string>;
  threads: { name: string; next?: Pending }[];
  /** The thread that takes the step, as an index into `threads`. */
  mover: number;
  events: TraceEvent[];
  conjunct: string;
}

export interface InductiveResult extends CheckResult {
  /** Whether the predicate holds in all reachable states, and whether it is inductive. Null if that was not settled. */
  invariant: boolean | null;
  inductive: boolean | null;
  domain?: { size: number; parts: DomainPart[]; satisfying?: number; failingSteps?: number };
  step?: InductionFailure;
}

/** The moves of a step that breaks the predicate, through any choices that it makes. */
function breakingMoves(run: Run, start: Configuration): Move[] {
  const { replayer } = run;
  const queue: [Configuration, Move[]][] = [[start, []]];
  const seen = new Set<bigint>();
  for (const [from, moves] of queue) {
    for (const position of replayer.movers(from)) {
      for (const {
        after,
        moves: [move],
      } of replayer.stepsOf(from, position)) {
        if (!after || seen.has(replayer.keyOf(after))) continue;
        seen.add(replayer.keyOf(after));
        const path = [...moves, { position, move }];
        if (replayer.hasStatus(after.bag[position], Status.Exclusive)) queue.push([after, path]);
        else if (replayer.refute(after, run.invariant)) return path;
      }
    }
  }
  throw new Error('the replay shows no step that breaks the predicate');
}

function describeFailure(run: Run, index: number): { step: InductionFailure; issue: Issue } {
  const { replayer, inspector, narrator } = run;
  const start = replayer.configurationOf(run.machine.core.wasm.domainState(index));
  const numberOf = (context: Value): number => smallOf(replayer.register(context, Register.Ident));
  start.bag.sort((a, b) => numberOf(a) - numberOf(b));
  const transitions = narrator.perform({ start, moves: breakingMoves(run, start) });
  const failure = replayer.refute(transitions[transitions.length - 1].after, run.invariant);
  const pc = failure?.pc ?? 0;
  const conjunct = textOf(run.machine.program.code[pc].at);
  const step = {
    memory: inspector.memory(start.world),
    threads: start.bag.map((context, position) => ({
      name: `thread ${numberOf(context)} ${inspector.name(context)}`,
      next: inspector.pending(start, position),
    })),
    mover: transitions[0].position,
    events: transitions.flatMap((transition) => narrator.events(transition)),
    conjunct,
  };
  return {
    step,
    issue: { message: `a step from an unreachable state breaks the conjunct ${conjunct}`, ...inspector.lineAt(pc) },
  };
}

function valuesByCell(run: Run, names: string[]): Map<string, Value[]> {
  const { core, program } = run.machine;
  return new Map(
    names.map((name, i) => {
      const set = program.givenValues[i];
      if (core.values.kind(set) === Kind.Set && core.values.words(set, 1).length > 0)
        return [name, core.values.words(set)];
      throw new InputError('usage', `--domain ${name}: expected a set that is not empty`);
    }),
  );
}

function stillOpen(first: Domain, last: Domain): CutShort {
  const growth = ({ name, size }: DomainPart): number =>
    size / (first.parts.find((part) => part.name === name)?.size ?? 1);
  const [fastest] = last.parts
    .toSorted((a, b) => Number(!a.values) - Number(!b.values) || growth(b) - growth(a))
    .filter((part) => growth(part) > 1);
  const subject = fastest?.values
    ? `'${fastest.name}' keeps taking new values`
    : 'The threads keep coming to new places';
  return {
    reason: 'states',
    message: 'steps keep leaving the domain, so nothing was proved',
    advice: [`${subject}. Add a conjunct that bounds it; --max-states lets a finite domain grow further.`],
  };
}

/** Checks every step from the domain, and widens that by where the steps lead, until they all stay within it. */
async function checkClosure(
  run: Run,
  sightings: Sightings,
  maxStates?: number,
): Promise<Partial<InductiveResult> & { broken?: number }> {
  const { wasm } = run.machine.core;
  const first = await sightings.firstDomain();
  const limit = Math.min(maxStates ?? DEFAULT_DOMAIN_STATES, MAX_DOMAIN_STATES);
  if (first.size > limit) {
    const message = `the domain has ${count(first.size)} states, which is over the limit`;
    const advice = ['Use fewer threads, or raise --max-states.'];
    return { domain: { size: first.size, parts: first.parts }, cutShort: { reason: 'states', message, advice } };
  }
  const largest = maxStates ? limit : Math.min(limit, MAX_GROWTH * Math.max(first.size, SMALL_DOMAIN));
  let budget = 4 * largest;
  wasm.configure(Setting.Conjecture, run.invariant);
  for (let current = first, widenings = 0; ; widenings++) {
    const { value, size, parts } = current;
    const domain = { size, parts };
    budget -= size;
    if (size > largest || budget < 0 || (!maxStates && widenings > MAX_WIDENINGS))
      return { domain, cutShort: stillOpen(first, current) };
    const tallies = (): number[] => [Tally.SatisfyingStates, Tally.FailingSteps].map(wasm.tally);
    const before = tallies();
    wasm.configure(Setting.Domain, value);
    wasm.resetBrokenIndex(size);
    await run.crew.run({ job: Job.Induct, from: 0, to: size });
    const broken = wasm.firstBrokenIndex();
    if (broken < size)
      return { domain, verdict: 'safety', inductive: false, issue: { message: 'a step breaks the predicate' }, broken };
    if (run.search.found(Finding.Limit)) {
      const message = 'in some state of the domain, a step or the predicate outgrew a limit of the machine';
      return { domain, cutShort: { reason: 'limit', message, advice: ['Add a conjunct that rules that state out.'] } };
    }
    current = sightings.widerDomain();
    const [satisfying, failingSteps] = tallies().map((total, i) => total - before[i]);
    if (current.value === value)
      return { domain: { ...domain, satisfying, failingSteps }, verdict: 'ok', inductive: true };
  }
}

async function induct(run: Run, options: InductiveOptions): Promise<InductiveResult> {
  const { program } = run.machine;
  if (!program.conjecture)
    throw new InputError(
      'usage',
      'there is no predicate to check',
      undefined,
      "Give one with --predicate, or state an 'invariant'.",
    );
  const given = valuesByCell(run, Object.keys(options.domain ?? {}));
  program.properties = [];
  const [reachable] = await performCheck(run, { ...NO_CHECKS, invariant: program.conjecture });
  if (reachable.verdict !== 'ok') {
    const isBroken = run.search.found(Finding.BrokenInvariant) ? false : null;
    return { ...reachable, invariant: isBroken, inductive: isBroken };
  }

  let result: InductiveResult = { ...reachable, verdict: 'incomplete', invariant: true, inductive: null };
  const halt = await run.attempt(async () => {
    const { broken, ...found } = await checkClosure(run, new Sightings(run, given), options.maxStates);
    // The verdict stands even if the step's replay is halted.
    result = { ...result, ...found };
    if (broken !== undefined) result = { ...result, ...describeFailure(run, broken) };
  });
  if (halt !== Halt.Running) result.cutShort = cutShort(run, REASONS[halt]);
  const { seconds, bufferBoundReached } = run.summary();
  return { ...result, seconds, bufferBoundReached };
}

/** Steps are those of the unreduced machine, and each thread has a number, so that its contexts are its own. */
export async function checkInductive(options: InductiveOptions): Promise<InductiveResult> {
  const givenValues = Object.entries(options.domain ?? {}).map(([name, text]): [string, string] => [
    `--domain ${name}`,
    text,
  ]);
  return withRun(
    { ...options, conjectures: options.predicates, givenValues, reduce: false, distinctThreads: true, symmetry: false },
    (run) => induct(run, options),
  );
}
