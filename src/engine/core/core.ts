import { platform } from '#platform';
import { Halt } from '../../../isa/protocol.js';
import { readAsset } from '../../platform/assets.js';
import { Allowance, type MemoryOptions } from './allowance.js';
import type { CoreExports } from './exports.js';
import { Halted, instantiate } from './instance.js';
import { reserveMemory } from './memory.js';
import { Spares } from './spares.js';
import { Values } from './values.js';

const WATCH_INTERVAL_MS = 5;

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
  allowance: Allowance;

  private constructor(options: MemoryOptions) {
    compiled ??= new WebAssembly.Module(readAsset('core.wasm'));
    this.module = compiled;
    this.wasm = instantiate(
      this.module,
      this.memory,
      () => this.checkClock(),
      () => this.allowance.openBanks(),
    );
    this.values = new Values(this.wasm);
    this.allowance = this.allow(options);
  }

  /** Waits until the system has the banks of earlier searches back. */
  static reclaim(): Promise<void> {
    return spares.reclaim();
  }

  /** An empty core. Call `release` when done with it and all its values. */
  static acquire(options: MemoryOptions = {}): Core {
    const spare = spares.take();
    if (spare) spare.allowance = spare.allow(options);
    const core = spare ?? new Core(options);
    core.deadline = Number.POSITIVE_INFINITY;
    core.allowance.apply();
    return core;
  }

  private allow(options: MemoryOptions): Allowance {
    return new Allowance(this.wasm, options, this.memory.buffer.byteLength, this.touchedBytes);
  }

  get usedBytes(): number {
    return this.allowance.usedBytes;
  }

  checkClock(): void {
    const now = platform.now();
    if (now > this.deadline) this.wasm.halt(Halt.Time);
    if (now < this.nextWatch) return;
    this.nextWatch = now + WATCH_INTERVAL_MS;
    this.watch?.();
    if (this.allowance.isOverdrawn(now)) this.wasm.halt(Halt.Memory);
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
    if (this.allowance.banks) spares.forgo(this);
    else spares.put(this);
  }
}
