import { platform } from '#platform';
import { Halt, Setting } from '../../../isa/protocol.js';
import { readAsset } from '../../platform/assets.js';
import type { Banks } from '../../platform/platform.js';
import { type MemoryPlan, reserveBanks, USUAL_PLAN } from './banks.js';
import type { CoreExports } from './exports.js';
import { Halted, instantiate, linkBanks } from './instance.js';
import { MIN_MEMORY, PAGE_BYTES, reserveMemory } from './memory.js';
import { Spares } from './spares.js';
import { Values } from './values.js';

const WATCH_INTERVAL_MS = 5;
/** Other processes can take what was free when a search began, so one of this size looks again and again. */
const WARY_BYTES = 32 * 2 ** 20;
const WARY_INTERVAL_MS = 20;
/** A search plans to leave this much more than it must, so that it ends by its own count, with room for a trace. */
const PLANNED_SHARE = 0.97;

const FULL_SHARE = 0.9;

export interface MemoryOptions {
  /** Bytes. The default is what the machine or its container has free. */
  maxMemory?: number;
  /** For tests, in which a few states must do what billions would. */
  memoryPlan?: MemoryPlan;
}

let compiled: WebAssembly.Module | undefined;
const spares = new Spares<Core>();

/** The main thread's instance of the core, and the memory that it shares with the workers. */
export class Core {
  readonly module: WebAssembly.Module;
  readonly memory = reserveMemory();
  readonly wasm: CoreExports;
  readonly values: Values;
  /** On the clock of `platform.now()`. */
  deadline = Number.POSITIVE_INFINITY;
  /** Called every few milliseconds during any work, and may halt it. */
  watch?: () => void;
  private nextWatch = 0;
  /** The most that any search has used, which the system gets back only when the core is collected. */
  touchedBytes = 0;
  plan = USUAL_PLAN;
  banks?: Banks;
  /** While other workers run, the main thread cannot get banks, which they would lack. */
  isShared = false;
  private maxMemory?: number;
  private nearBytes = 0;
  private mayGetBanks = false;
  private nextWaryLook = 0;

  private constructor() {
    compiled ??= new WebAssembly.Module(readAsset('core.wasm'));
    this.module = compiled;
    this.wasm = instantiate(
      this.module,
      this.memory,
      () => this.checkClock(),
      () => this.openBanks(),
    );
    this.values = new Values(this.wasm);
  }

  /** An empty core. Call `release` when done with it and all its values. */
  static acquire({ maxMemory, memoryPlan = USUAL_PLAN }: MemoryOptions = {}): Core {
    const core = spares.take() ?? new Core();
    const bytes = Math.min(
      Math.max(maxMemory ?? core.affordable(core.touchedBytes), MIN_MEMORY),
      core.memory.buffer.byteLength,
    );
    core.nearBytes = bytes - (bytes % PAGE_BYTES);
    core.maxMemory = maxMemory;
    core.plan = memoryPlan;
    core.mayGetBanks = false;
    core.deadline = Number.POSITIVE_INFINITY;
    core.wasm.initialise(core.nearBytes);
    core.wasm.configure(Setting.BankBits, memoryPlan.bankBits);
    core.wasm.configure(Setting.PieceBits, memoryPlan.pieceBits);
    core.wasm.configure(Setting.LeastFarBytes, memoryPlan.leastFarBytes);
    core.wasm.configure(Setting.NearBulkBytes, core.nearBytes * memoryPlan.bulkShare);
    core.mayGetBanks = true;
    return core;
  }

  private affordable(heldBytes: number): number {
    return (platform.spareMemory() + heldBytes) * PLANNED_SHARE;
  }

  private get usedNearBytes(): number {
    return this.wasm.heapBytes() + this.wasm.tableSlots() * BigUint64Array.BYTES_PER_ELEMENT;
  }

  get usedBytes(): number {
    return this.usedNearBytes + this.wasm.bytesInBanks();
  }

  /** Whether the core's own memory is full although there is more. Only values can have filled it then. */
  get isFullOfValues(): boolean {
    const isLargest = this.nearBytes === this.memory.buffer.byteLength;
    return isLargest && this.usedNearBytes > this.nearBytes * FULL_SHARE && this.budget() > this.usedBytes / FULL_SHARE;
  }

  private budget(): number {
    return this.maxMemory ?? this.affordable(this.usedBytes);
  }

  /** Returns whether there are banks now. There are none if the core's own memory can take all that the search may have. */
  openBanks(): boolean {
    if (this.isShared || !this.mayGetBanks) return this.banks !== undefined;
    this.mayGetBanks = false;
    const { bankBits, farBytes } = this.plan;
    const budget = Math.floor(this.budget());
    if (budget <= this.nearBytes && this.plan === USUAL_PLAN) return false;
    this.banks = reserveBanks(Math.min(budget, farBytes), 2 ** bankBits);
    if (!this.banks) return false;
    this.wasm.openBanks(this.banks.memories.length * 2 ** bankBits, budget);
    linkBanks(this.wasm, this.banks);
    return true;
  }

  checkClock(): void {
    const now = platform.now();
    if (now > this.deadline) this.wasm.halt(Halt.Time);
    if (now < this.nextWatch) return;
    this.nextWatch = now + WATCH_INTERVAL_MS;
    this.watch?.();
    if (this.maxMemory !== undefined || now < this.nextWaryLook || this.usedBytes < WARY_BYTES) return;
    this.nextWaryLook = now + WARY_INTERVAL_MS;
    if (platform.spareMemory() <= 0) this.wasm.halt(Halt.Memory);
  }

  /** Throws `Halted` if the work must stop. For the host's long loops; the core's own do the same. */
  poll(): void {
    this.checkClock();
    if (this.wasm.haltReason() !== Halt.Running) throw new Halted();
  }

  /** Runs work that has no crew. Returns undefined if `signal` ends it, and the core is then ready for more. */
  unlessAborted<T>(signal: AbortSignal | undefined, work: () => T): T | undefined {
    this.watch = () => signal?.aborted && this.wasm.halt(Halt.Interrupted);
    try {
      return work();
    } catch (error) {
      if (!(error instanceof Halted) || this.wasm.haltReason() !== Halt.Interrupted) throw error;
      this.wasm.resumeAfterHalt();
      return undefined;
    } finally {
      this.watch = undefined;
    }
  }

  /** Only once every worker has exited: one that is still starting up would write to the memory. */
  release(): void {
    this.watch = undefined;
    this.touchedBytes = Math.max(this.touchedBytes, this.usedBytes);
    if (this.banks) spares.forgo();
    else spares.put(this);
  }
}
