// Decides how large the table of states is, and when it moves from the core's own memory to the banks.

import { Halt, Job, ListName, Setting } from '../../../isa/protocol.js';
import type { Allowance } from '../core/allowance.js';
import type { Core } from '../core/core.js';
import type { CoreExports } from '../core/exports.js';
import { Halted } from '../core/instance.js';
import type { Crew } from './crew.js';

const SLOT_BYTES = 8;
const LOAD = 0.75;
/** Probes get long beyond `LOAD`, but a slow search is better than none. */
const LAST_RESORT_LOAD = 0.92;
/** Each worker may add a thousand states to a crowded table before it notices; this leaves room for them. */
const SLOTS_PER_WORKER = 1 << 14;
/** Growing means inserting every state again, so a table takes big steps while they are cheap. */
const SMALL_TABLE = 1 << 22;
const SMALL_GROWTH = 4;
const LARGE_GROWTH = 2;
/** A step that makes room for fewer further states than this is not worth it. */
const LEAST_GROWTH = 1.05;
/** However fast the heap has grown, the table may take this share of the room that is left. */
const ASSURED_SHARE = 1 / 4;
/** At `LAST_RESORT_LOAD`, the free slots of a table with this many for each worker still hold what the workers add. */
const FILLABLE_SLOTS_PER_WORKER = 16 * SLOTS_PER_WORKER;
/** The far table's greatest load, and by how much it then grows. It favours speed while it is small, and then space. */
const ROOMY = { load: 0.8, growth: 1.4 };
const DENSE = { load: 0.88, growth: 1.125 };
const ROOMY_STATES = 2 ** 28;
/** It is small for as long as the banks have this many bytes left for each state. */
const ROOMY_BYTES = 32;
/** With fewer rows, some shard is full well before the table is. */
const MIN_ROWS = 8;
/** A worker answers to no Ctrl-C while it sorts its backlog, and this many keys take it a fraction of a second. */
const MAX_BACKLOG = 2 ** 24;

export class StateTable {
  private readonly wasm: CoreExports;
  private readonly allowance: Allowance;
  private readonly firstIndex: number;
  private capacity = 0;
  private shards = 0;
  private rows = 0;

  constructor(
    core: Core,
    private readonly crew: Crew,
  ) {
    this.firstIndex = core.allowance.plan.firstIndex;
    this.wasm = core.wasm;
    this.allowance = core.allowance;
  }

  get stored(): number {
    return this.wasm.listLength(ListName.States) - this.firstIndex;
  }

  /** The table takes in the initial state when it is first filled from the log. */
  create(): Promise<void> {
    return this.resizeNear(SLOTS_PER_WORKER * this.crew.workers);
  }

  /** Grows, and admits the states that had to wait. */
  async makeRoom(): Promise<void> {
    const { wasm } = this;
    for (let from = 0; wasm.isCrowded() || from < wasm.listLength(ListName.Overflow); ) {
      if (wasm.isCrowded()) await (this.rows > 0 ? this.growFar() : this.growNear());
      from = await this.crew.run({ job: Job.Readmit, from, to: wasm.listLength(ListName.Overflow) });
    }
    wasm.clearList(ListName.Overflow);
  }

  private setCapacity(states: number): void {
    this.capacity = Math.floor(states);
    this.wasm.setTableCapacity(this.firstIndex + this.capacity);
  }

  private refill(): Promise<number> {
    return this.crew.run({ job: Job.Rehash, from: this.firstIndex, to: this.firstIndex + this.stored });
  }

  private runOutOfMemory(): never {
    this.wasm.halt(Halt.Memory);
    throw new Halted();
  }

  private async growNear(): Promise<void> {
    const { wasm, allowance } = this;
    const { tableShare, bulkShare } = allowance.plan;
    const slots = wasm.tableSlots();
    const wanted = slots * (slots <= SMALL_TABLE ? SMALL_GROWTH : LARGE_GROWTH);
    const [usable, wantedBytes] = [wasm.usableBytes(), wanted * SLOT_BYTES];
    const isTight = wantedBytes > usable * tableShare || wasm.heapBytes() + wantedBytes > usable * bulkShare;
    if (isTight && allowance.openBanks()) return this.moveFar();
    // The heap is taken to grow as it has so far, and the table gets no more than the heap can keep up with.
    const bytesPerState = wasm.heapBytes() / this.stored;
    const balanced = usable / (SLOT_BYTES + bytesPerState * LAST_RESORT_LOAD);
    const fitting = (usable - wasm.heapBytes()) / SLOT_BYTES;
    const modest = Math.min(LARGE_GROWTH * slots, fitting * ASSURED_SHARE);
    const next = Math.floor(Math.min(wanted, Math.max(balanced, modest), fitting));
    const mayFillUp =
      this.capacity < Math.floor(slots * LAST_RESORT_LOAD) && slots > FILLABLE_SLOTS_PER_WORKER * this.crew.workers;
    if (next * LOAD > this.stored * LEAST_GROWTH) await this.resizeNear(next);
    else if (mayFillUp) this.setCapacity(slots * LAST_RESORT_LOAD);
    else this.runOutOfMemory();
  }

  private async resizeNear(slots: number): Promise<void> {
    const { wasm } = this;
    if (wasm.heapBytes() + slots * SLOT_BYTES > wasm.usableBytes()) this.runOutOfMemory();
    wasm.resizeNearTable(slots);
    this.setCapacity(Math.min(slots * LOAD, this.allowance.plan.nearStates));
    await this.crew.run({ job: Job.ClearTable, from: 0, to: slots });
    await this.refill();
  }

  private async moveFar(): Promise<void> {
    this.shards = Math.max(1, Math.floor(this.wasm.roomInBanks() / 2 / this.allowance.plan.shardBytes));
    this.wasm.configure(Setting.Backlogs, this.crew.workers);
    do {
      await this.growFar();
      await this.refill();
    } while (this.wasm.isCrowded());
  }

  private async growFar(): Promise<void> {
    const { wasm, shards, rows: formerRows } = this;
    const { load, growth } = this.stored < Math.min(ROOMY_STATES, wasm.roomInBanks() / ROOMY_BYTES) ? ROOMY : DENSE;
    const rowSlots = shards * 2 ** this.allowance.plan.pieceBits;
    const wanted = Math.max(Math.ceil((this.stored * growth) / load / rowSlots), formerRows + 1, MIN_ROWS);
    // Each state that the table gets room for needs its place in the log too.
    const logRoom = wasm.roomInBanks() / SLOT_BYTES + this.stored;
    const fitting = Math.floor((logRoom + formerRows * rowSlots) / (rowSlots * (1 + load)));
    this.rows = Math.min(wanted, fitting);
    if (this.rows <= formerRows || this.rows * rowSlots * load <= this.stored) this.runOutOfMemory();
    wasm.resizeFarTable(shards, this.rows);
    this.setCapacity(this.rows * rowSlots * load);
    const backlog = (this.rows * rowSlots * this.allowance.plan.backlogShare) / this.crew.workers;
    wasm.configure(Setting.BacklogKeys, Math.min(backlog, MAX_BACKLOG));
    await this.crew.run({ job: Job.RegrowShards, from: 0, to: shards });
  }
}
