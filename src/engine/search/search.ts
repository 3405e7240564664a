import { Finding, Job, ListName, Tally } from '../../../isa/protocol.js';
import type { Core } from '../core/core.js';
import type { CoreExports } from '../core/exports.js';
import type { Configuration } from '../loading/machine.js';
import type { Crew } from './crew.js';
import { StateTable } from './state-table.js';

/** The findings at which the search stops, once it has finished the level. */
const FATAL = [
  Finding.FailingStep,
  Finding.BrokenInvariant,
  Finding.BrokenFinally,
  Finding.UnexpectedOutput,
  Finding.UnfinishedOutput,
  Finding.Limit,
].reduce((mask, finding) => mask | (1 << finding), 0);

export class Search {
  /** Where each level starts in the log of states. The last entry ends the last level that was begun. */
  private readonly levelStarts: number[];
  private readonly wasm: CoreExports;
  private readonly table: StateTable;
  /** Whether every reachable state has been expanded. */
  isComplete = false;

  constructor(
    core: Core,
    private readonly crew: Crew,
    private readonly maxStates = Number.MAX_SAFE_INTEGER,
  ) {
    this.wasm = core.wasm;
    this.levelStarts = [core.allowance.plan.firstIndex];
    this.table = new StateTable(core, crew);
  }

  private get logEnd(): number {
    return this.wasm.listLength(ListName.States);
  }

  private get stored(): number {
    return Math.max(this.table.stored, 0);
  }

  /** How many states beyond the limit were stored depends on the workers, so they are not counted. */
  get states(): number {
    return Math.min(this.stored, this.maxStates);
  }

  get transitions(): number {
    return this.wasm.tally(Tally.Transitions);
  }

  get depth(): number {
    return this.levelStarts.length - 1;
  }

  get hasTooManyStates(): boolean {
    return this.stored > this.maxStates;
  }

  found(finding: Finding): boolean {
    return (this.wasm.foundSoFar() & (1 << finding)) !== 0;
  }

  get foundFatal(): boolean {
    return (this.wasm.foundSoFar() & FATAL) !== 0;
  }

  /** Whether the program has told its threads apart, which voids all that was found. */
  get hasConflicts(): boolean {
    return this.wasm.listLength(ListName.Conflicts) > 0;
  }

  async explore({ world, bag }: Configuration): Promise<void> {
    const { wasm, levelStarts } = this;
    wasm.clearBag();
    for (const context of bag) wasm.addToBag(context);
    wasm.addInitialState(wasm.bagKey(world), levelStarts[0], this.maxStates);
    await this.table.create();
    for (let level = 0; levelStarts[level] < this.logEnd; level++) {
      const to = this.logEnd;
      levelStarts.push(to);
      for (let from = levelStarts[level]; from < to; ) {
        from = await this.crew.run({ job: Job.Expand, from, to, level });
        if (wasm.isCrowded()) await this.table.makeRoom();
      }
      if (this.foundFatal || this.hasTooManyStates || this.hasConflicts) return;
    }
    this.isComplete = true;
  }

  /** Weighs the orbits that were stored and not expanded. */
  async weighFrontier(): Promise<void> {
    await this.crew.run({ job: Job.WeighStates, from: this.levelStarts[this.depth], to: this.logEnd });
  }

  /** Finds and judges the bottom components of the state graph, or of threads that run alone. */
  async judgeBottomComponents(isSolo: boolean): Promise<void> {
    const { wasm, crew } = this;
    const candidates = wasm.listLength(isSolo ? ListName.SoloCandidates : ListName.Candidates);
    if (candidates === 0) return;
    wasm.clearList(ListName.Results);
    await crew.run({ job: isSolo ? Job.ProbeSoloRuns : Job.ProbeStates, from: 0, to: candidates });
    wasm.beginRegion();
    await crew.repeat(() => wasm.extendRegion(isSolo));
    if (isSolo) wasm.judgeBusyWaiting();
    else wasm.judgeTermination();
  }

  async buildStateGraph(withPrints: boolean): Promise<void> {
    this.wasm.beginStateGraph(withPrints);
    for (const job of [Job.NumberStates, Job.ConnectStates]) await this.crew.run({ job, from: 0, to: this.stored });
  }

  /** Marks the states on the shortest paths to a finding, and returns the length of those paths. */
  async markCone(finding: Finding): Promise<number> {
    const { wasm, crew, levelStarts } = this;
    const onLevel = (job: Job, level: number): Promise<number> =>
      crew.run({ job, from: levelStarts[level], to: levelStarts[level + 1], level, finding });
    wasm.beginCone(finding, this.depth);
    let length = -1;
    while (wasm.listLength(ListName.Results) === 0) {
      if (++length === this.depth) throw new Error(`no state witnesses ${Finding[finding]}`);
      await onLevel(Job.SeedCone, length);
    }
    wasm.closeConeLevel(length);
    for (let level = length - 1; level >= 0; level--) {
      await onLevel(Job.WidenCone, level);
      wasm.closeConeLevel(level);
    }
    return length;
  }
}
