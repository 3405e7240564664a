// Private caches on one snooping bus, under the MESI protocol (Papamarcos and Patel, 1984). Each cell has
// a line to itself, and nothing is ever evicted.

export type LineState = 'M' | 'E' | 'S' | 'I';

export interface Traffic {
  /** Reads, reads for ownership and upgrades. */
  busTransactions: number;
  /** Copies that other caches lost. */
  invalidations: number;
  /** Accesses to a line that the cache did not hold. */
  misses: number;
  /** Modified lines that another cache's request forced out. */
  writeBacks: number;
}

interface Line {
  holders: Set<number>;
  /** The state in every cache that holds the line: `M` and `E` have one holder. */
  state: LineState;
}

export class Caches {
  readonly traffic: Traffic = { busTransactions: 0, invalidations: 0, misses: 0, writeBacks: 0 };
  private readonly lines = new Map<string, Line>();

  stateOf(core: number, cell: string): LineState {
    const line = this.lines.get(cell);
    return line?.holders.has(core) ? line.state : 'I';
  }

  read(core: number, cell: string): void {
    const line = this.line(cell);
    if (line.holders.has(core)) return;
    this.miss(line);
    line.state = line.holders.size === 0 ? 'E' : 'S';
    line.holders.add(core);
  }

  write(core: number, cell: string): void {
    const line = this.line(cell);
    if (!line.holders.has(core)) this.miss(line);
    else if (line.state === 'S') this.traffic.busTransactions++;
    line.holders.delete(core);
    this.traffic.invalidations += line.holders.size;
    line.holders.clear();
    line.holders.add(core);
    line.state = 'M';
  }

  /** Gives a core a copy at no cost. */
  share(core: number, cell: string): void {
    const line = this.line(cell);
    line.holders.add(core);
    line.state = 'S';
  }

  /** Puts another cell on a line, wherever that is held. */
  rename(cell: string, successor: string): void {
    this.lines.set(successor, this.line(cell));
    this.lines.delete(cell);
  }

  private miss(line: Line): void {
    this.traffic.misses++;
    this.traffic.busTransactions++;
    if (line.state === 'M') this.traffic.writeBacks++;
  }

  private line(cell: string): Line {
    const line = this.lines.get(cell) ?? { holders: new Set(), state: 'I' };
    this.lines.set(cell, line);
    return line;
  }
}
