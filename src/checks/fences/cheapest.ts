// The cheapest choice of barriers that no counterexample so far refutes: a hitting set, by branch and bound.

import { type Choice, type Site, siteCost, strengthAt } from './sites.js';
import { isAtMost, type Strength } from './strengths.js';

/** A counterexample stands for as long as each of these sites is at most as strong as it says. */
export type Refutation = ReadonlyMap<Site, Strength>;

/** Beyond this many branches, the best choice so far will do. It is made minimal afterwards in any case. */
const MAX_BRANCHES = 20_000;

export const refutes = (refutation: Refutation, choice: Choice): boolean =>
  [...refutation].every(([site, ceiling]) => isAtMost(strengthAt(choice, site), ceiling));

export const totalCost = (choice: Choice): number =>
  [...choice].reduce((sum, [site, strength]) => sum + siteCost(site, strength), 0);

interface Raise {
  site: Site;
  strength: Strength;
  cost: number;
}

class Solver {
  best?: Choice;
  private bestCost = Number.POSITIVE_INFINITY;
  private branches = 0;
  private readonly choice = new Map<Site, Strength>();
  /** Earlier branches have covered every choice that has one of these. */
  private readonly covered: Raise[] = [];

  /** No choice is cheaper than `floor`. */
  constructor(private readonly floor: number) {}

  solve(refutations: Refutation[], cost: number): void {
    const standing = refutations.filter((refutation) => refutes(refutation, this.choice));
    const escapes = standing.map((refutation) => this.escapesFrom(refutation)).sort((a, b) => a.length - b.length);
    if (cost + leastCost(escapes) >= this.bestCost) return;
    if (standing.length === 0) {
      [this.best, this.bestCost] = [new Map(this.choice), cost];
      return;
    }
    const depth = this.covered.length;
    for (const raise of escapes[0]) {
      if (this.bestCost <= this.floor || (this.branches++ > MAX_BRANCHES && this.best)) break;
      const before = this.choice.get(raise.site);
      this.choice.set(raise.site, raise.strength);
      this.solve(standing, cost + raise.cost);
      if (before) this.choice.set(raise.site, before);
      else this.choice.delete(raise.site);
      this.covered.push(raise);
    }
    this.covered.length = depth;
  }

  /** Cheapest first, and else in the order of the sites. */
  private escapesFrom(refutation: Refutation): Raise[] {
    const raises = [...refutation].flatMap(([site, ceiling]) => {
      const now = strengthAt(this.choice, site);
      const isCovered = (strength: Strength): boolean =>
        this.covered.some((raise) => raise.site === site && isAtMost(raise.strength, strength));
      const higher = site.ladder.filter((one) => isAtMost(now, one) && !isAtMost(one, ceiling) && !isCovered(one));
      return higher
        .filter((one) => !higher.some((other) => other !== one && isAtMost(other, one)))
        .map((strength) => ({ site, strength, cost: siteCost(site, strength) - siteCost(site, now) }));
    });
    return raises.sort((a, b) => a.cost - b.cost);
  }
}

/** Refutations that share no site must each be paid for. */
function leastCost(escapes: Raise[][]): number {
  const taken = new Set<Site>();
  let sum = 0;
  for (const raises of escapes) {
    if (raises.some(({ site }) => taken.has(site))) continue;
    for (const { site } of raises) taken.add(site);
    sum += raises[0]?.cost ?? Number.POSITIVE_INFINITY;
  }
  return sum;
}

/** Undefined if they refute every choice. `floor` is the cost of the answer for fewer of them. */
export function cheapestChoice(refutations: Refutation[], floor = 0): Choice | undefined {
  const solver = new Solver(floor);
  solver.solve(refutations, 0);
  return solver.best;
}
