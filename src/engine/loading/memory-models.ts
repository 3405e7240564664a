import { MemoryModel } from '../../../isa/protocol.js';

export interface MemoryModelSpec {
  /** The core's name for it: see `assembly/models/`. */
  id: MemoryModel;
  /** Whether an access can be pending. Fences, and whatever acts as one, then end a step. */
  isWeak: boolean;
  /** Whether loads too can complete out of order. The thread then has a window, and no store buffer. */
  hasWindow: boolean;
}

export const MEMORY_MODELS = {
  sc: { id: MemoryModel.Sc, isWeak: false, hasWindow: false },
  tso: { id: MemoryModel.Tso, isWeak: true, hasWindow: false },
  pso: { id: MemoryModel.Pso, isWeak: true, hasWindow: false },
  arm: { id: MemoryModel.Arm, isWeak: true, hasWindow: true },
  riscv: { id: MemoryModel.Riscv, isWeak: true, hasWindow: true },
} satisfies Record<string, MemoryModelSpec>;

export type MemoryModelName = keyof typeof MEMORY_MODELS;
export const DEFAULT_BUFFER_SIZE = 4;
/** This takes in the longest threads of the litmus suites. */
export const DEFAULT_WINDOW_SIZE = 8;
/** Endless rounds fill any window, and each further access in it multiplies the states. */
export const DRIVERS_WINDOW_SIZE = 4;

export const hasWindow = (name: MemoryModelName = 'sc'): boolean => MEMORY_MODELS[name].hasWindow;

export const bufferSizeOf = ({ memory, bufferSize }: { memory?: MemoryModelName; bufferSize?: number }): number =>
  bufferSize ?? (hasWindow(memory) ? DEFAULT_WINDOW_SIZE : DEFAULT_BUFFER_SIZE);

export const isWeak = (name: MemoryModelName = 'sc'): boolean => MEMORY_MODELS[name].isWeak;
