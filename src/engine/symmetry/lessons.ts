// What conflicts have shown about a program's sites. It names no value of the core, so it outlives a search that had to
// end.

/** Where and how a program tells its threads apart. */
export interface Cause {
  pc: number;
  message: string;
}

/** The integers at a site, or just one of them, are no identities. Without a site, none are. */
export interface Exclusion extends Cause {
  site?: string;
  integer?: number;
}

export interface Conflicts {
  merges: [string, string][];
  exclusions: Exclusion[];
}

export class Lessons {
  readonly merges: [string, string][] = [];
  readonly exclusions: Exclusion[] = [];
  /** How many walks the pilot has made. */
  walks = 0;
  /**
   * The exclusions that ended a search. They may only show that the pilot missed a merge, so a longer walk comes first.
   */
  doubted?: Exclusion[];

  learn({ merges, exclusions }: Conflicts): void {
    this.merges.push(...merges);
    this.exclusions.push(...exclusions);
  }

  learnFromSearch({ merges, exclusions }: Conflicts): void {
    // The workers decide in which order conflicts come.
    const sorted = exclusions.toSorted((a, b) => a.pc - b.pc || (a.integer ?? -1) - (b.integer ?? -1));
    if (merges.length > 0) this.merges.push(...merges);
    else if (this.walks === 1) this.doubted = sorted;
    else this.exclusions.push(...sorted);
  }
}

/** Ends a search whose identities were none. It starts again with what `Lessons` now has. */
export class SymmetryBroken extends Error {}
