// Which integers lie at which sites when initialisation ends.

import { INTEGER_BOUND } from '../../../isa/identities.js';
import { Op } from '../../../isa/opcodes.js';
import { small } from '../core/values.js';
import type { Configuration, Machine } from '../loading/machine.js';
import { findQuantifiers, type Quantifier } from './quantifiers.js';
import { NUMBER_SITE, SiteWalk } from './sites.js';

export interface Sighting {
  integers: Set<number>;
  /** For the integers that threads hold here: the addresses of their methods. */
  holders: Map<number, Set<number>>;
  /** Sets that no renaming may change: the positions of a list, or what a quantifier ranges over. */
  wholes: Set<number>[];
  /** Whether threads of one method hold different integers here. */
  namesThreads: boolean;
}

const range = (length: number): number[] => Array.from({ length }, (_, i) => i);

export class Survey {
  readonly sightings = new Map<string, Sighting>();
  /** Pairs of sites that are taken to be of one sort from the start. */
  readonly links: [string, string][] = [];
  readonly quantifiers: Quantifier[] = [];

  constructor(machine: Machine, starts: Configuration[]) {
    const threads: Map<string, number>[] = [];
    let firstThread = 0;
    const walk = new SiteWalk(machine, {
      integer: (site, integer, holder) => {
        if (integer < 0 || integer >= INTEGER_BOUND) return small(integer);
        const { integers, holders } = this.at(site);
        integers.add(integer);
        if (holder) {
          holders.set(integer, (holders.get(integer) ?? new Set()).add(holder.method));
          threads[firstThread + holder.position] ??= new Map();
          threads[firstThread + holder.position].set(site, integer);
        }
        return small(integer);
      },
      list: (site, length) => {
        if (!this.at(site).wholes.some(({ size }) => size === length)) this.addWhole(site, range(length));
        return undefined;
      },
    });
    for (const { bag } of starts) {
      walk.threads(bag);
      firstThread += bag.length;
    }
    for (const sighting of this.sightings.values()) {
      const methods = [...sighting.holders.values()].flatMap((held) => [...held]);
      sighting.namesThreads = new Set(methods).size < methods.length;
    }
    if (this.threadSites.length === 0) return;
    for (const { world } of starts) walk.world(world);
    this.linkEqualSites(threads.filter(Boolean));
    this.addQuantifiers(machine);
  }

  get threadSites(): string[] {
    return [...this.sightings].flatMap(([site, { namesThreads }]) => (namesThreads ? site : []));
  }

  private at(site: string): Sighting {
    const sighting = this.sightings.get(site) ?? {
      integers: new Set(),
      holders: new Map(),
      wholes: [],
      namesThreads: false,
    };
    this.sightings.set(site, sighting);
    return sighting;
  }

  private addWhole(site: string, integers: number[]): void {
    const sighting = this.at(site);
    const inBounds = integers.filter((integer) => integer >= 0 && integer < INTEGER_BOUND);
    sighting.wholes.push(new Set(inBounds));
    for (const integer of inBounds) sighting.integers.add(integer);
  }

  /** A thread's number and its argument are often the same, and then only renaming both keeps the start as it is. */
  private linkEqualSites(threads: Map<string, number>[]): void {
    const sites = this.threadSites;
    for (const [i, one] of sites.entries()) {
      for (const other of sites.slice(0, i)) {
        const both = threads.filter((held) => held.has(one) && held.has(other));
        if (both.length > 1 && both.every((held) => held.get(one) === held.get(other))) this.links.push([one, other]);
      }
    }
  }

  private addQuantifiers({ program, core }: Machine): void {
    for (const quantifier of findQuantifiers(program, core.values)) {
      const { site, integers, pushes } = quantifier;
      this.quantifiers.push(quantifier);
      this.addWhole(site, integers);
      const asksWhere = pushes.some((pc) => program.code[pc + 1].op === Op.On);
      if (asksWhere && this.sightings.has(NUMBER_SITE)) this.links.push([site, NUMBER_SITE]);
    }
  }
}
