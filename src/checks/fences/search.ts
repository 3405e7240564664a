// Finds a cheapest choice of barriers that passes. It starts with none, and learns from each counterexample which sites
// could have stopped it. Wrong candidates fail early in their search, so only the answer costs a whole one.

import { Op } from '../../../isa/opcodes.js';
import { loadsConstant, type Program } from '../../compiler/program.js';
import { cheapestChoice, type Refutation, refutes, totalCost } from './cheapest.js';
import { Flow } from './flow.js';
import type { Judge, StageTrial } from './judge.js';
import { type Choice, type Site, siteCost, strengthAt } from './sites.js';
import { type Strength, weakeningsOf } from './strengths.js';
import { landmarksOf, type Overtaking } from './trial.js';

/** After this many candidates from below, weakening from the top is the quicker way. */
const MAX_ROUNDS = 500;

export interface Weakening {
  site: Site;
  strength: Strength;
  choice: Choice;
}

export class BarrierSearch {
  private readonly refutations: Refutation[] = [];
  private readonly landmarks: number[];
  private readonly flow: Flow;

  constructor(
    private readonly program: Program,
    private readonly sites: Site[],
    private readonly judge: Judge,
  ) {
    this.landmarks = landmarksOf(program);
    this.flow = new Flow(program);
  }

  get strongest(): Choice {
    return new Map(this.sites.map((site) => [site, site.ladder[site.ladder.length - 1]]));
  }

  /** A choice that passes, and fails with any one barrier weakened. Undefined if not even the strongest passes. */
  async run(): Promise<Choice | undefined> {
    let choice = cheapestChoice([]);
    for (let round = 0; choice && round < MAX_ROUNDS; round++) {
      if (await this.passes(choice)) return this.weaken(choice);
      choice = cheapestChoice(this.refutations, totalCost(choice));
    }
    return (await this.passes(this.strongest)) ? this.weaken(this.strongest) : undefined;
  }

  /** The dearest barriers come first. */
  weakenings(choice: Choice): Weakening[] {
    const cost = (site: Site): number => siteCost(site, strengthAt(choice, site));
    return this.sites
      .toSorted((a, b) => cost(b) - cost(a))
      .flatMap((site) =>
        weakeningsOf(site.ladder, strengthAt(choice, site)).map((strength) => ({
          site,
          strength,
          choice: new Map([...choice, [site, strength]]),
        })),
      );
  }

  /** The address in the program as it was given. */
  pcOf(landmark: number): number {
    return this.landmarks[landmark];
  }

  /** Undefined for an access that cannot be given an order. */
  siteOf(landmark: number): Site | undefined {
    return this.sites.find(({ pc, side }) => !side && pc === this.pcOf(landmark));
  }

  /** The sites at which a stronger order could have kept two accesses in order. */
  sitesAlong({ earlier, later, between }: Overtaking): Site[] {
    const { program } = this;
    const passed = new Set([earlier, later, ...between].map((landmark) => this.pcOf(landmark)));
    // A thread that had come by any other access would have it among those between.
    const isWall = (pc: number): boolean => {
      const access = program.code[pc];
      return (
        access.subject !== undefined && access.op !== Op.Fence && !loadsConstant(program, access) && !passed.has(pc)
      );
    };
    const path = new Set(
      earlier < 0 || later < 0 ? [] : this.flow.between(this.pcOf(earlier), this.pcOf(later), isWall),
    );
    return this.sites.filter(({ op, pc }) => (op === Op.Fence ? path : passed).has(pc));
  }

  private async passes(choice: Choice): Promise<boolean> {
    const failure = await this.judge.failureOf(choice);
    if (failure) this.learn(choice, failure);
    return !failure;
  }

  private learn(choice: Choice, { overtakings, racers }: StageTrial): void {
    const suspects = new Set([
      ...overtakings.flatMap((overtaking) => this.sitesAlong(overtaking)),
      ...racers.flatMap((racer) => this.siteOf(racer) ?? []),
    ]);
    this.refutations.push(
      new Map(this.sites.filter((site) => suspects.has(site)).map((site) => [site, strengthAt(choice, site)])),
    );
  }

  /** Refutations only say what to try last. The answer is minimal because each of its weakenings is seen to fail. */
  private async weaken(choice: Choice): Promise<Choice> {
    const isRefuted = (one: Weakening): number =>
      Number(this.refutations.some((refutation) => refutation.size > 0 && refutes(refutation, one.choice)));
    for (const weakening of this.weakenings(choice).sort((a, b) => isRefuted(a) - isRefuted(b))) {
      if (await this.passes(weakening.choice)) return this.weaken(weakening.choice);
    }
    return choice;
  }
}
