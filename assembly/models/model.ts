// A memory model is the answers to a few questions, and the machine asks them here alone. Each model has a file
// with its answers. A model that a question does not know stops the core.

import { MemoryModel, Setting } from '../../isa/protocol';
import { drainAll, forwarded } from '../machine/store-buffer';
import { Settings } from '../memory/layout';
import { Value } from '../values/value';
import { Pso } from './pso';
import { Sc } from './sc';
import { Tso } from './tso';

export class Model {
  /** Whether a plain store waits in its thread's buffer. */
  static delaysStores(): bool {
    switch (Settings.get(Setting.MemoryModel)) {
      case MemoryModel.Sc:
        return Sc.delaysStores;
      case MemoryModel.Tso:
        return Tso.delaysStores;
      case MemoryModel.Pso:
        return Pso.delaysStores;
    }
    return unreachable();
  }

  /** Whether the store at `position` of a buffer may reach memory next. */
  static mayComplete(buffer: Value, position: i32): bool {
    switch (Settings.get(Setting.MemoryModel)) {
      case MemoryModel.Tso:
        return Tso.mayComplete(position);
      case MemoryModel.Pso:
        return Pso.mayComplete(buffer, position);
    }
    return unreachable();
  }

  /** Where a new store to `variable` goes in a buffer. */
  static positionFor(buffer: Value, variable: Value): i32 {
    switch (Settings.get(Setting.MemoryModel)) {
      case MemoryModel.Tso:
        return Tso.positionFor(buffer);
      case MemoryModel.Pso:
        return Pso.positionFor(buffer, variable);
    }
    return unreachable();
  }

  /** What a load of a variable returns. In every model so far, that is memory under the thread's own pending stores. */
  @inline static load(variable: Value): Value {
    return forwarded(variable);
  }

  /** What a fence waits for. In every model so far, that is all of the thread's pending stores. */
  @inline static fence(): void {
    drainAll();
  }
}
