// Decides, from a survey and the lessons so far, which integers are identities.

import { MAX_MEMBERS, MAX_SORTS } from '../../../isa/identities.js';
import type { Cause, Exclusion, Lessons } from './lessons.js';
import { isKeySite, variableOf } from './sites.js';
import type { Sighting, Survey } from './survey.js';

export interface Sort {
  sites: string[];
  /** The integers of each class, in ascending order. */
  classes: number[][];
  namesThreads: boolean;
}

/** The pilot wants every integer to be an identity, to see where it goes. A search wants those worth renaming. */
export type Purpose = 'pilot' | 'reduced' | 'unreduced';

function groupBy<T>(items: T[], keyOf: (item: T) => string): T[][] {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return [...groups.values()];
}

export function groupSites({ sightings, links }: Survey, { merges }: Lessons): string[][] {
  const parents = new Map<string, string>();
  const rootOf = (site: string): string => {
    const parent = parents.get(site);
    return parent === undefined ? site : rootOf(parent);
  };
  for (const [one, other] of [...links, ...merges])
    if (rootOf(one) !== rootOf(other)) parents.set(rootOf(one), rootOf(other));
  return groupBy([...sightings.keys()], rootOf);
}

const ascending = (integers: number[]): number[] => [...new Set(integers)].sort((a, b) => a - b);

/** Threads can take each other's places only if they run the same method. */
function classesOfThreads(sightings: Sighting[]): number[][] {
  const held = sightings.filter(({ namesThreads }) => namesThreads).map(({ holders }) => holders);
  const integers = ascending(held.flatMap((holders) => [...holders.keys()]));
  const roles = (integer: number): string =>
    held.map((holders) => ascending([...(holders.get(integer) ?? [])])).join(';');
  return groupBy(integers, roles).filter(({ length }) => length > 1);
}

function classesOfData(sightings: Sighting[], excluded: Exclusion[]): number[][] {
  const wholes = sightings.flatMap((sighting) => sighting.wholes);
  const plain = new Set(excluded.map(({ integer }) => integer));
  const integers = ascending(sightings.flatMap((sighting) => [...sighting.integers])).filter(
    (integer) => !plain.has(integer),
  );
  return groupBy(integers, (integer) => wholes.map((whole) => whole.has(integer)).join());
}

export class Sorts {
  readonly sorts: Sort[] = [];
  /** The exclusions that cost some threads their symmetry. */
  readonly breaks = new Set<Exclusion>();

  /** `blame` finds the line for a site whose list or range leaves out some of a class. */
  constructor(
    private readonly survey: Survey,
    private readonly lessons: Lessons,
    purpose: Purpose,
    private readonly blame: (site: string) => Cause,
  ) {
    const all = groupSites(survey, lessons).map((sites) => this.sortOf(sites, purpose));
    let members = 0;
    for (const sort of all.sort((a, b) => Number(b.namesThreads) - Number(a.namesThreads))) {
      const size = sort.classes.flat().length;
      if (size === 0 || members + size > MAX_MEMBERS || this.sorts.length === MAX_SORTS) continue;
      this.sorts.push(sort);
      members += size;
    }
  }

  get renameThreads(): boolean {
    return this.sorts.some(({ namesThreads }) => namesThreads);
  }

  private sortOf(sites: string[], purpose: Purpose): Sort {
    const sightings = sites.flatMap((site) => this.survey.sightings.get(site) ?? []);
    const excluded = this.lessons.exclusions.filter(({ site }) => site === undefined || sites.includes(site));
    if (sightings.some(({ namesThreads }) => namesThreads)) {
      const classes = classesOfThreads(sightings).filter((integers) => this.survives(integers, sites, excluded));
      return { sites, classes, namesThreads: true };
    }
    // Renaming nodes changes the start, so their orbits would count states that are never reached.
    const areNodes =
      purpose === 'reduced' &&
      sites.some(isKeySite) &&
      sites.some((site) => !isKeySite(site) && variableOf(site) !== undefined);
    const isWanted = (purpose === 'pilot' || areNodes) && excluded.every(({ integer }) => integer !== undefined);
    const classes = isWanted ? classesOfData(sightings, excluded) : [];
    return { sites, classes: classes.filter(({ length }) => purpose === 'pilot' || length > 1), namesThreads: false };
  }

  private survives(integers: number[], sites: string[], excluded: Exclusion[]): boolean {
    const splits = (whole: Set<number>): boolean =>
      integers.some((integer) => whole.has(integer) !== whole.has(integers[0]));
    const splitting = sites.find((site) => this.survey.sightings.get(site)?.wholes.some(splits));
    const cause =
      excluded.find(({ integer }) => integer === undefined || integers.includes(integer)) ??
      (splitting === undefined ? undefined : this.blame(splitting));
    if (cause) this.breaks.add(cause);
    return !cause;
  }
}
