import { Finding, Halt, Job, ListName, Setting, Tally } from '../../../isa/protocol.js';
import type { Core } from '../core/core.js';
import type { CoreExports } from '../core/exports.js';
import { Halted } from '../core/instance.js';
import type { Configuration } from '../loading/machine.js';
import type { Crew } from './crew.js';

const SLOT_BYTES = 8;
const LOAD = 0.75;
/** Probes get long beyond `LOAD`, but a slow search is better than none. */
const LAST_RESORT_LOAD = 0.92;
/** Each worker may add a thousand states to a crowded table before it notices; this leaves room for them. */
const SLOTS_PER_WORKER = 1 << 14;
/** Growing means inserting every state again, so a table takes big steps while they are cheap. */
const SMALL_TABLE = 1 << 22;
const NO_STATE_LIMIT = 2 ** 32 - 1;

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
  private readonly levelStarts = [0];
  private readonly wasm: CoreExports;
  private capacity = 0;
  /** Whether every reachable state has been expanded. */
  isComplete = false;

  constructor(
    core: Core,
    private readonly crew: Crew,
    private readonly maxStates = NO_STATE_LIMIT,
  ) {
    this.wasm = core.wasm;
  }

  private get stored(): number {
    return this.wasm.listLength(ListName.States);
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
    wasm.configure(Setting.MaxStates, Math.min(this.maxStates, NO_STATE_LIMIT));
    wasm.clearBag();
    for (const context of bag) wasm.addToBag(context);
    wasm.addInitialState(wasm.bagKey(world));
    await this.resize(SLOTS_PER_WORKER * this.crew.workers, LOAD);
    for (let level = 0; levelStarts[level] < this.stored; level++) {
      const to = this.stored;
      levelStarts.push(to);
      for (let from = levelStarts[level]; from < to; ) {
        from = await this.crew.run({ job: Job.Expand, from, to, level });
        if (wasm.isCrowded()) await this.makeRoom();
      }
      if (this.foundFatal || this.hasTooManyStates || this.hasConflicts) return;
    }
    this.isComplete = true;
  }

  /** Weighs the orbits that were stored and not expanded. */
  async weighFrontier(): Promise<void> {
    await this.crew.run({ job: Job.WeighStates, from: this.levelStarts[this.depth], to: this.stored });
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
    wasm.beginCone(finding);
    let length = -1;
    while (wasm.listLength(ListName.Results) === 0) {
      if (++length === this.depth) throw new Error(`no state witnesses ${Finding[finding]}`);
      await onLevel(Job.SeedCone, length);
    }
    for (let level = length - 1; level >= 0; level--) await onLevel(Job.WidenCone, level);
    return length;
  }

  private async makeRoom(): Promise<void> {
    const { wasm } = this;
    for (let from = 0; wasm.isCrowded() || from < wasm.listLength(ListName.Overflow); ) {
      if (wasm.isCrowded()) await this.grow();
      from = await this.crew.run({ job: Job.Readmit, from, to: wasm.listLength(ListName.Overflow) });
    }
    wasm.clearList(ListName.Overflow);
  }

  private async grow(): Promise<void> {
    const { wasm } = this;
    const slots = wasm.tableSlots();
    // The heap is taken to grow as it has so far, and the table gets no more than the heap can keep up with.
    const bytesPerState = wasm.heapBytes() / this.stored;
    const balanced = wasm.usableBytes() / (SLOT_BYTES + bytesPerState * LAST_RESORT_LOAD);
    const fitting = (wasm.usableBytes() - wasm.heapBytes()) / SLOT_BYTES;
    const wanted = slots * (slots <= SMALL_TABLE ? 4 : 2);
    const next = Math.floor(Math.min(wanted, Math.max(balanced, Math.min(2 * slots, fitting / 4)), fitting));
    if (next * LOAD > this.stored * 1.05) await this.resize(next, LOAD);
    else if (
      this.capacity < Math.floor(slots * LAST_RESORT_LOAD) &&
      slots > 16 * SLOTS_PER_WORKER * this.crew.workers
    ) {
      this.capacity = Math.floor(slots * LAST_RESORT_LOAD);
      wasm.resizeTable(slots, this.capacity);
    } else this.runOutOfMemory();
  }

  private runOutOfMemory(): never {
    this.wasm.halt(Halt.Memory);
    throw new Halted();
  }

  private async resize(slots: number, load: number): Promise<void> {
    const { wasm } = this;
    if (wasm.heapBytes() + slots * SLOT_BYTES > wasm.usableBytes()) this.runOutOfMemory();
    this.capacity = Math.floor(slots * load);
    wasm.resizeTable(slots, this.capacity);
    await this.crew.run({ job: Job.ClearTable, from: 0, to: slots });
    await this.crew.run({ job: Job.Rehash, from: 0, to: this.stored });
  }
}
