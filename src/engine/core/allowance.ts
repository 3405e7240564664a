// How much memory one search may take, when it gets banks, and which limit it has met.

import { platform } from '#platform';
import { Setting } from '../../../isa/protocol.js';
import type { Banks } from '../../platform/platform.js';
import { type MemoryPlan, reserveBanks, USUAL_PLAN } from './banks.js';
import type { CoreExports } from './exports.js';
import { linkBanks } from './instance.js';
import { MIN_MEMORY, PAGE_BYTES } from './memory.js';

/** Other processes can take what was free when a search began, so one of this size looks again and again. */
const WARY_BYTES = 32 * 2 ** 20;
const WARY_INTERVAL_MS = 20;
/** A search plans to leave this much more than it must, so that it ends by its own count, with room for a trace. */
const PLANNED_SHARE = 0.97;
/** Memory counts as full at this share. The room of a table that has moved to the banks is about the rest. */
const FULL_SHARE = 0.9;
/** With banks, states take less than the rest of the core's own memory. */
const VALUES_SHARE = 0.6;

export interface MemoryOptions {
  /** Bytes. The default is what the machine or its container has free. */
  maxMemory?: number;
  /** For tests, in which a few states must do what billions would. */
  memoryPlan?: MemoryPlan;
}

export class Allowance {
  readonly plan: MemoryPlan;
  /** The part of the core's own memory that is in use. */
  readonly nearBytes: number;
  banks?: Banks;
  /** While other workers run, the main thread cannot get banks, which they would lack. */
  isShared = false;
  private readonly maxMemory?: number;
  private readonly firstBudget: number;
  private mayGetBanks = false;
  private wasRefusedBanks = false;
  private nextWaryLook = 0;

  /** The core's memory has `reservedBytes`, of which earlier searches have taken `touchedBytes` from the system. */
  constructor(
    private readonly wasm: CoreExports,
    { maxMemory, memoryPlan = USUAL_PLAN }: MemoryOptions,
    private readonly reservedBytes: number,
    touchedBytes: number,
  ) {
    this.plan = memoryPlan;
    this.maxMemory = maxMemory;
    this.firstBudget = this.budget(touchedBytes);
    const bytes = Math.min(Math.max(this.firstBudget, MIN_MEMORY), reservedBytes, memoryPlan.nearBytes);
    this.nearBytes = bytes - (bytes % PAGE_BYTES);
  }

  /** Empties the core, and lays it out. */
  apply(): void {
    const { wasm, plan } = this;
    wasm.initialise(this.nearBytes);
    wasm.configure(Setting.BankBits, plan.bankBits);
    wasm.configure(Setting.PieceBits, plan.pieceBits);
    wasm.configure(Setting.LeastFarBytes, plan.leastFarBytes);
    wasm.configure(Setting.NearBulkBytes, this.nearBytes * plan.bulkShare);
    this.mayGetBanks = true;
  }

  get usedBytes(): number {
    return this.usedNearBytes + this.wasm.bytesInBanks();
  }

  /** For a search that ran out of memory: what it met, if that was not its budget. */
  get limitMet(): 'values' | 'address space' | undefined {
    const { wasm, nearBytes, usedBytes } = this;
    if (Math.min(this.firstBudget, this.budget()) * FULL_SHARE <= Math.max(usedBytes, nearBytes)) return undefined;
    if (this.reservedBytes < this.plan.nearBytes) return 'address space';
    if (this.usedNearBytes > nearBytes * FULL_SHARE && wasm.valueBytes() > nearBytes * VALUES_SHARE) return 'values';
    return this.wasRefusedBanks ? 'address space' : undefined;
  }

  /** Whether other processes have taken what was free. Asks the system only now and then. */
  isOverdrawn(now: number): boolean {
    if (this.maxMemory !== undefined || now < this.nextWaryLook || this.usedBytes < WARY_BYTES) return false;
    this.nextWaryLook = now + WARY_INTERVAL_MS;
    return platform.spareMemory() <= 0;
  }

  /** Returns whether there are banks now. There are none if the core's own memory can take about as many states. */
  openBanks(): boolean {
    if (this.isShared || !this.mayGetBanks) return this.banks !== undefined;
    this.mayGetBanks = false;
    const budget = Math.floor(this.budget());
    if (budget * FULL_SHARE <= this.nearBytes) return false;
    const [wanted, bankBytes] = [Math.min(budget, this.plan.farBytes), 2 ** this.plan.bankBits];
    const banks = reserveBanks(wanted, bankBytes);
    const size = (banks?.memories.length ?? 0) * bankBytes;
    this.wasRefusedBanks = size < wanted;
    if (!banks || size < Math.min(wanted, this.nearBytes)) return false;
    this.banks = banks;
    this.wasm.openBanks(size, budget);
    linkBanks(this.wasm, banks);
    return true;
  }

  private get usedNearBytes(): number {
    return this.wasm.heapBytes() + this.wasm.tableSlots() * BigUint64Array.BYTES_PER_ELEMENT;
  }

  private budget(heldBytes = this.usedBytes): number {
    return this.maxMemory ?? (platform.spareMemory() + heldBytes) * PLANNED_SHARE;
  }
}
