import { MemoryModel } from '../../../isa/protocol.js';

export interface MemoryModelSpec {
  /** The core's name for it: see `assembly/models/`. */
  id: MemoryModel;
  /** Whether an access can be pending. Fences, and whatever acts as one, then end a step. */
  isWeak: boolean;
}

export const MEMORY_MODELS = {
  sc: { id: MemoryModel.Sc, isWeak: false },
  tso: { id: MemoryModel.Tso, isWeak: true },
  pso: { id: MemoryModel.Pso, isWeak: true },
} satisfies Record<string, MemoryModelSpec>;

export type MemoryModelName = keyof typeof MEMORY_MODELS;
export const DEFAULT_BUFFER_SIZE = 4;

export const isWeak = (name: MemoryModelName = 'sc'): boolean => MEMORY_MODELS[name].isWeak;
