// Leads-to properties and starvation, under weak fairness.

import { MAX_FAIR_HELPERS, MAX_FAIR_THREADS } from '../../../isa/limits.js';
import { Finding, Tally } from '../../../isa/protocol.js';
import { UNDEFINED } from '../../../isa/values.js';
import type { Obligation, ProgressProperty, Routine } from '../../compiler/program.js';
import type { Machine } from '../../engine/loading/machine.js';
import { InputError } from '../../frontend/common/diagnostic.js';
import { textOf } from '../../frontend/common/source.js';
import { sourceLineOf } from '../../trace/inspector.js';
import { followLasso, gatherTurns, unfold } from '../../trace/schedule.js';
import type { Issue } from '../../trace/trace.js';
import type { Counterexample } from '../counterexample.js';
import type { PropertyResult } from '../result.js';
import type { Run } from '../run.js';

/** A node's pending obligations are the bits of one word. */
const MAX_OBLIGATIONS = 32;

/** One way for the assumptions to be true of an execution. */
interface Case {
  /** Obligations that it leaves pending for ever, which makes a conditional assumption true by default. */
  forEver: number;
  /** Obligations that it keeps meeting. */
  recurring: number;
}

export interface LivenessResult {
  properties: PropertyResult[];
  /** Replays the lasso that was found last. It is apart from the search, so that a halt does not lose the failure. */
  counterexample?: () => Counterexample;
}

const spell = ({ at }: Obligation): string => textOf(at).trim();
const spellBound = (obligation: Obligation): string =>
  spell(obligation) + (obligation.binding && `, for ${obligation.binding}`);

class Liveness {
  private usedBits = 0;
  private readonly cases: Case[];
  private readonly assumed: number;

  constructor(private readonly run: Run) {
    const assumptions = run.machine.program.properties.filter((property) => property.isAssumed);
    this.cases = assumptions.reduce((cases, property) => this.refine(cases, property), [{ forEver: 0, recurring: 0 }]);
    this.assumed = this.cases.reduce((mask, { forEver, recurring }) => mask | forEver | recurring, 0);
  }

  private get wasm(): Machine['core']['wasm'] {
    return this.run.machine.core.wasm;
  }

  /** Once a predicate has failed or hit a limit, the obligations mean nothing. */
  get isBroken(): boolean {
    return [Finding.BrokenPredicate, Finding.Limit].some((finding) => this.run.search.found(finding));
  }

  /**
   * Finds the states through which a fair execution meets the assumptions and these conditions, for `isRaisedViably`.
   * Returns whether all are such.
   */
  private findViable(conditions: number): boolean {
    const { wasm } = this;
    if ((this.assumed | conditions) === 0) return true;
    wasm.trackObligations(this.assumed | conditions, false);
    wasm.clearViable();
    for (const { forEver, recurring } of this.cases) wasm.addViable(forEver, recurring | conditions);
    return Boolean(wasm.spreadViable());
  }

  assumptions(): PropertyResult[] {
    const assumptions = this.run.machine.program.properties.filter(({ isAssumed }) => isAssumed);
    const status = this.isBroken || this.findViable(0) ? 'assumed' : 'unmeetable';
    return [...new Set(assumptions.flatMap(({ claims }) => claims.map(spell)))].map((property) => ({
      property,
      status,
    }));
  }

  private nextBit(): number {
    if (this.usedBits < MAX_OBLIGATIONS) return this.usedBits;
    const message = `a property can depend on ${MAX_OBLIGATIONS - 1} bindings of other properties at most`;
    throw new InputError('limit', message, undefined, 'Check it for fewer threads.');
  }

  /** Gives an obligation the next bit, and returns that as a mask; or 0 if its premise never holds, so that it asks nothing. */
  private define({ premise, goal }: Obligation): number {
    const bit = this.nextBit();
    if (!this.wasm.defineObligation(bit, this.run.predicate(premise), this.run.predicate(goal))) return 0;
    this.usedBits++;
    return 1 << bit;
  }

  private defineAll(obligations: Obligation[]): number[] {
    return obligations.map((obligation) => this.define(obligation)).filter((mask) => mask !== 0);
  }

  /** An assumption is true if all its claims are, or if one of its conditions is not. */
  private refine(cases: Case[], { conditions, claims }: ProgressProperty): Case[] {
    const kept = this.defineAll(claims).reduce((mask, bit) => mask | bit, 0);
    const broken = this.defineAll(conditions);
    return cases.flatMap(({ forEver, recurring }) => [
      { forEver, recurring: recurring | kept },
      ...broken.map((bit) => ({ forEver: forEver | bit, recurring })),
    ]);
  }

  private findLasso(forEver: number, recurring: number): boolean {
    return this.cases.some((one) => this.wasm.findLasso(one.forEver | forEver, one.recurring | recurring));
  }

  private counterexample(describe: (threads: Counterexample['trace']['threads']) => Issue): Counterexample {
    const { replayer, narrator, machine } = this.run;
    const { steps, prefix } = followLasso(replayer);
    const unfolded = unfold(replayer, machine.initial, steps);
    const stem = unfolded.slice(0, prefix).flat();
    const cycle = unfolded.slice(prefix).flat();
    const moves = [...(machine.observesThreads ? stem : gatherTurns(replayer, machine.initial, stem, true)), ...cycle];
    const execution = { start: machine.initial, moves, cycleStart: cycle.length > 0 ? stem.length : undefined };
    const trace = narrator.tell(execution);
    return { verdict: 'liveness', issue: describe(trace.threads), trace, execution };
  }

  async checkStarvation(methods: Routine[]): Promise<LivenessResult> {
    const method = methods[0].name;
    const property = `no thread stays in ${method} for ever`;
    const bit = this.nextBit();
    const slots = this.wasm.waitingSlots();
    // A method without a shared access can be called and never hold a thread.
    let isViable = this.findViable(0) || slots === 0;
    for (let slot = 0; slot < MAX_FAIR_THREADS; slot++) {
      if (!(slots & (1 << slot))) continue;
      await this.run.crew.pause();
      this.wasm.defineWaiting(bit, slot);
      isViable ||= Boolean(this.wasm.isRaisedViably(bit));
      this.wasm.trackObligations(this.assumed | (1 << bit), this.assumed === 0);
      if (!this.findLasso(1 << bit, 0)) continue;
      const describe = (threads: Counterexample['trace']['threads']): Issue => {
        const starved = threads.findLastIndex(
          ({ number, state }) =>
            number !== undefined && (number & (MAX_FAIR_THREADS - 1)) === slot && state !== 'terminated',
        );
        const { name, next } = threads[starved];
        const where = next && { file: next.file, line: next.line, column: next.column, sourceLine: next.sourceLine };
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

  async checkProperty({ conditions, claims }: ProgressProperty): Promise<LivenessResult> {
    const assumedBits = this.usedBits;
    const recurring = this.defineAll(conditions).reduce((mask, bit) => mask | bit, 0);
    const claimBit = this.usedBits;
    const isAllViable = this.findViable(recurring);
    const given = conditions.length > 0 ? `, if ${[...new Set(conditions.map(spell))].join(' and ')}` : '';
    const properties: PropertyResult[] = [];
    let counterexample: LivenessResult['counterexample'];
    for (const claim of claims) {
      await this.run.crew.pause();
      this.usedBits = claimBit;
      const bit = this.define(claim);
      if (this.isBroken) break;
      const holds = isAllViable || this.wasm.isRaisedViably(claimBit) ? 'holds' : 'conditions-unmet';
      if (bit) this.wasm.trackObligations(this.assumed | recurring | bit, false);
      const fails = bit !== 0 && this.findLasso(bit, recurring);
      properties.push({
        property: spell(claim) + given,
        binding: claim.binding || undefined,
        status: fails ? 'fails' : bit ? holds : 'vacuous',
      });
      if (!fails) continue;
      const message = `in this fair execution the left side comes true and the right side never follows: ${spellBound(claim)}`;
      counterexample = () => this.counterexample(() => ({ message, ...sourceLineOf(claim.at) }));
      break;
    }
    this.usedBits = assumedBits;
    return { properties, counterexample };
  }
}

/** Checks the properties in order, up to the first that fails. The state graph must have been built. */
export async function checkLiveness(run: Run): Promise<LivenessResult> {
  const { core, program, starving } = run.machine;
  if (core.wasm.tally(Tally.TooManyFairThreads) > 0) {
    const message = `fairness is checked for ${MAX_FAIR_THREADS - MAX_FAIR_HELPERS} threads of the program and ${MAX_FAIR_HELPERS} of its modules at most`;
    throw new InputError('limit', message, undefined, 'Check it for fewer threads.');
  }
  core.wasm.beginObligations();
  core.wasm.beginFairCycles();
  core.wasm.beginViability();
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
