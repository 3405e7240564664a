import { readFileSync } from 'node:fs';
import { totalmem } from 'node:os';
import { Halt } from '../../isa/protocol.js';
import { assetPath } from '../files/assets.js';
import type { CoreExports } from './exports.js';
import { instantiate } from './instance.js';
import { Values } from './values.js';

const PAGE_BYTES = 1 << 16;
/** One page short of 4 GiB, so that the end of memory is an address. */
const MAX_PAGES = 65535;
export const MIN_MEMORY = 16 * 2 ** 20;
/** A core that used more than this is dropped, which returns its pages to the system. */
const REUSABLE_BYTES = 64 * 2 ** 20;
const SHARE_OF_MACHINE = 0.75;

let compiled: WebAssembly.Module | undefined;
let idle: Core | undefined;

/** Reserves memory whole, so that it never grows under other threads. Only pages that are touched cost anything. */
function reserve(pages: number): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true });
  } catch (error) {
    if (pages * PAGE_BYTES < 2 * MIN_MEMORY) throw error;
    return reserve(pages >> 1);
  }
}

function machineMemory(): number {
  return Math.min(totalmem(), process.constrainedMemory?.() || Number.POSITIVE_INFINITY) * SHARE_OF_MACHINE;
}

/** The main thread's instance of the core, and the memory that it shares with the workers. */
export class Core {
  readonly module: WebAssembly.Module;
  readonly memory = reserve(MAX_PAGES);
  readonly wasm: CoreExports;
  readonly values: Values;
  /** On the clock of `performance.now()`. */
  deadline = Number.POSITIVE_INFINITY;
  /** Cleared when workers have had this memory: one that is still starting up would write to it. */
  isReusable = true;

  private constructor() {
    compiled ??= new WebAssembly.Module(readFileSync(assetPath('core.wasm')));
    this.module = compiled;
    this.wasm = instantiate(this.module, this.memory, () => this.checkClock());
    this.values = new Values(this.wasm);
  }

  /** An empty core. Call `release` when done with it and all its values. */
  static acquire(maxMemory = machineMemory()): Core {
    const core = idle ?? new Core();
    idle = undefined;
    const bytes = Math.min(Math.max(maxMemory, MIN_MEMORY), core.memory.buffer.byteLength);
    core.deadline = Number.POSITIVE_INFINITY;
    core.wasm.initialise(bytes - (bytes % PAGE_BYTES));
    return core;
  }

  get usedBytes(): number {
    return this.wasm.heapBytes() + this.wasm.tableSlots() * BigUint64Array.BYTES_PER_ELEMENT;
  }

  checkClock(): void {
    if (performance.now() > this.deadline) this.wasm.halt(Halt.Time);
  }

  release(): void {
    if (this.isReusable && this.usedBytes < REUSABLE_BYTES) idle = this;
  }
}
