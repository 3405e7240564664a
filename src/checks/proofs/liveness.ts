import { MAX_THREADS } from '../../../isa/limits.js';
import { Finding } from '../../../isa/protocol.js';
import { UNDEFINED } from '../../../isa/values.js';
import type { Obligation, ProgressProperty, Routine } from '../../compiler/program.js';
import type { Value } from '../../engine/core/exports.js';
import { small, smallOf } from '../../engine/core/values.js';
import type { Machine } from '../../engine/loading/machine.js';
import { textOf } from '../../frontend/common/source.js';
import { sourceLineOf } from '../../trace/inspector.js';
import { followLasso, gatherTurns, splitSteps } from '../../trace/schedule.js';
import type { Issue } from '../../trace/trace.js';
import { type Counterexample, withCauses } from '../counterexample.js';
import type { PropertyResult } from '../result.js';
import type { Run } from '../run.js';

/** One way for the assumptions to be true of an execution. Obligations go by their duties: see `analysis/duty.ts`. */
interface Case {
  /** Obligations that it leaves pending for ever, which makes a conditional assumption true by default. */
  forEver: number[];
  /** Obligations that it keeps meeting. */
  recurring: number[];
}

type PropertyStatus = PropertyResult['status'];

export interface LivenessResult {
  properties: PropertyResult[];
  /** Replays the lasso that was found last. It is apart from the search, so that a halt does not lose the failure. */
  counterexample?: () => Counterexample;
}

const spell = ({ at }: Obligation): string => textOf(at).trim();
const spellBound = (obligation: Obligation): string =>
  spell(obligation) + (obligation.binding && `, for ${obligation.binding}`);

class Liveness {
  private families = 0;
  private readonly cases: Case[];
  private readonly assumed: number[];

  constructor(private readonly run: Run) {
    const assumptions = run.machine.program.properties.filter((property) => property.isAssumed);
    const none: Case = { forEver: [], recurring: [] };
    this.cases = assumptions.reduce((cases, property) => this.refine(cases, property), [none]);
    this.assumed = [...new Set(this.cases.flatMap(({ forEver, recurring }) => [...forEver, ...recurring]))];
  }

  private get wasm(): Machine['core']['wasm'] {
    return this.run.machine.core.wasm;
  }

  /** Once a predicate has failed or hit a limit, the obligations mean nothing. */
  get isBroken(): boolean {
    const { search } = this.run;
    return search.hasConflicts || [Finding.BrokenPredicate, Finding.Limit].some((finding) => search.found(finding));
  }

  /**
   * Tracks the assumptions and these conditions, and finds the states through which a fair execution meets them, for
   * `isRaisedViably`. Returns whether all are such.
   */
  private track(conditions: number[]): boolean {
    const { wasm } = this;
    const tracked = this.list([...this.assumed, ...conditions]);
    wasm.trackObligations(tracked);
    if (!tracked) return true;
    wasm.clearViable();
    for (const { forEver, recurring } of this.cases)
      wasm.addViable(this.list(forEver), this.list([...recurring, ...conditions]));
    return Boolean(wasm.spreadViable());
  }

  private list(duties: number[]): Value {
    return duties.length > 0 ? this.run.machine.core.values.internal(duties.map(small)) : UNDEFINED;
  }

  private boundOf(obligation: Obligation): Value {
    return this.run.symmetry.tagging?.identityOf(obligation) ?? UNDEFINED;
  }

  /** Groups the bindings that renamings take to each other. */
  private orbits(obligations: Obligation[]): Obligation[][] {
    const orbits: Obligation[][] = [];
    const classOf = (one: Obligation): unknown => this.run.symmetry.tagging?.classOf(this.boundOf(one)) ?? one;
    for (const obligation of obligations) {
      const orbit = orbits.find(([first]) => first.at === obligation.at && classOf(first) === classOf(obligation));
      if (orbit) orbit.push(obligation);
      else orbits.push([obligation]);
    }
    return orbits;
  }

  assumptions(): PropertyResult[] {
    const assumptions = this.run.machine.program.properties.filter(({ isAssumed }) => isAssumed);
    const status = this.isBroken || this.track([]) ? 'assumed' : 'unmeetable';
    return [...new Set(assumptions.flatMap(({ claims }) => claims.map(spell)))].map((property) => ({
      property,
      status,
    }));
  }

  /** Returns the duties, but for those whose premise never holds, which ask nothing. */
  private define(obligations: Obligation[]): number[] {
    const { wasm, run } = this;
    return this.orbits(obligations).flatMap((orbit) => {
      const family = this.families++;
      const duties = orbit.map((obligation) => wasm.dutyOf(family, this.boundOf(obligation)));
      const raised = orbit.filter(({ premise, goal }, i) =>
        wasm.defineObligation(duties[i], run.predicate(premise), run.predicate(goal)),
      );
      return raised.length > 0 ? duties : [];
    });
  }

  /** An assumption is true if all its claims are, or if one of its conditions is not. */
  private refine(cases: Case[], { conditions, claims }: ProgressProperty): Case[] {
    const kept = this.define(claims);
    const broken = this.define(conditions);
    return cases.flatMap(({ forEver, recurring }) => [
      { forEver, recurring: [...recurring, ...kept] },
      ...broken.map((duty) => ({ forEver: [...forEver, duty], recurring })),
    ]);
  }

  /** Whether a fair execution breaks the current claim. If so, the core has its lasso. */
  private findLasso(conditions: number[]): boolean {
    return this.cases.some(({ forEver, recurring }) => {
      const met = this.list([...recurring, ...conditions]);
      if (!this.wasm.findFairComponents(this.list(forEver), met)) return false;
      this.wasm.buildLasso(met);
      return true;
    });
  }

  private counterexample(
    describe: (threads: Counterexample['trace']['threads'], contexts: Value[]) => Issue,
  ): Counterexample {
    const { replayer, narrator, machine } = this.run;
    const { steps, prefix } = followLasso(this.run.symmetry.follower);
    const split = splitSteps(replayer, machine.initial, steps);
    const stem = split.slice(0, prefix).flat();
    const cycle = split.slice(prefix).flat();
    const moves = [...(machine.observesThreads ? stem : gatherTurns(replayer, machine.initial, stem, true)), ...cycle];
    const execution = { start: machine.initial, moves, cycleStart: cycle.length > 0 ? stem.length : undefined };
    const transitions = narrator.perform(execution);
    const trace = narrator.tell(execution, transitions);
    const contexts = (transitions.at(-1)?.after ?? machine.initial).bag.slice(narrator.firstThread);
    const issue = withCauses(narrator, transitions, describe(trace.threads, contexts));
    return { verdict: 'liveness', issue, trace, execution };
  }

  async checkStarvation(methods: Routine[]): Promise<LivenessResult> {
    const method = methods[0].name;
    const property = `no thread stays in ${method} for ever`;
    const numberOf = (ident: Value): number => smallOf(this.wasm.erase(ident));
    const rank = (ident: Value): number => numberOf(ident) + (numberOf(ident) < 0 ? 2 * MAX_THREADS : 0);
    const waiters = this.run.machine.core.values.words(this.wasm.findWaiters()).sort((a, b) => rank(a) - rank(b));
    // A method without a shared access can be called and never hold a thread.
    let isViable = this.track([]) || waiters.length === 0;
    for (const ident of waiters) {
      await this.run.crew.pause();
      this.wasm.claimLeaving(ident);
      isViable ||= Boolean(this.wasm.isRaisedViably());
      if (!this.findLasso([])) continue;
      const describe = (threads: Counterexample['trace']['threads'], contexts: Value[]): Issue => {
        const starved = threads.findLastIndex(
          ({ number, state }) => number === numberOf(ident) && state !== 'terminated',
        );
        const { inspector } = this.run;
        const { name } = threads[starved];
        const where = inspector.blame(inspector.restingPc(contexts[starved]), contexts[starved]);
        return {
          message: `T${starved} ${name} starves: it stays in ${method} for ever, although every thread keeps getting turns`,
          ...where,
        };
      };
      return { properties: [{ property, status: 'fails' }], counterexample: () => this.counterexample(describe) };
    }
    const isCalled = methods.some(({ start }) => this.wasm.hasReached(start, UNDEFINED));
    return { properties: [{ property, status: !isCalled ? 'vacuous' : isViable ? 'holds' : 'conditions-unmet' }] };
  }

  /** The status that all bindings of an orbit share. A lasso is about the first. */
  private judge(orbit: Obligation[], conditions: number[], isAllViable: boolean): PropertyStatus {
    const { wasm, run } = this;
    wasm.beginClaim(this.boundOf(orbit[0]));
    const raised = orbit.filter((claim) =>
      wasm.defineClaim(this.boundOf(claim), run.predicate(claim.premise), run.predicate(claim.goal)),
    );
    if (raised.length === 0 || this.isBroken) return 'vacuous';
    if (this.findLasso(conditions)) return 'fails';
    return isAllViable || wasm.isRaisedViably() ? 'holds' : 'conditions-unmet';
  }

  async checkProperty({ conditions, claims }: ProgressProperty): Promise<LivenessResult> {
    const recurring = this.define(conditions);
    const isAllViable = this.track(recurring);
    const given = conditions.length > 0 ? `, if ${[...new Set(conditions.map(spell))].join(' and ')}` : '';
    const orbits = new Map(this.orbits(claims).map((orbit) => [orbit[0], orbit]));
    const statuses = new Map<Obligation, PropertyStatus>();
    const properties: PropertyResult[] = [];
    for (const claim of claims) {
      await this.run.crew.pause();
      const orbit = orbits.get(claim) ?? [];
      const status = statuses.get(claim) ?? this.judge(orbit, recurring, isAllViable);
      if (this.isBroken) break;
      for (const mate of orbit) statuses.set(mate, status);
      properties.push({ property: spell(claim) + given, binding: claim.binding || undefined, status });
      if (status !== 'fails') continue;
      const message = `in this fair execution the left side comes true and the right side never follows: ${spellBound(claim)}`;
      return { properties, counterexample: () => this.counterexample(() => ({ message, ...sourceLineOf(claim.at) })) };
    }
    return { properties };
  }
}

/** Checks the properties in order, up to the first that fails. The state graph must have been built. */
export async function checkLiveness(run: Run): Promise<LivenessResult> {
  const { core, program, starving } = run.machine;
  core.wasm.beginLiveness();
  const liveness = new Liveness(run);
  const properties = liveness.assumptions();
  const checks = [
    ...program.properties
      .filter(({ isAssumed }) => !isAssumed)
      .map((property) => () => liveness.checkProperty(property)),
    ...(starving.length > 0 ? [() => liveness.checkStarvation(starving)] : []),
  ];
  for (const check of checks) {
    if (liveness.isBroken) break;
    const result = await check();
    properties.push(...result.properties);
    if (result.counterexample) return { properties, counterexample: result.counterexample };
  }
  return { properties };
}
