// A memory model is the answers to a few questions, and the machine asks them here alone. Each model has a file
// with its answers. A model that a question does not know stops the core.

import { Ordering } from '../../isa/orders';
import { MemoryModel, Setting } from '../../isa/protocol';
import { drainAll, fenceBuffer, forwarded } from '../machine/store-buffer';
import { Settings } from '../memory/layout';
import { Value } from '../values/value';
import { Arm } from './arm';
import { Pso } from './pso';
import { Riscv } from './riscv';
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
      case MemoryModel.Arm:
      case MemoryModel.Riscv:
        return false;
    }
    return unreachable();
  }

  /** Whether accesses complete out of order, through a window. The questions before `mayComplete` are for such models. */
  @inline static get hasWindow(): bool {
    return (
      Settings.get(Setting.MemoryModel) === MemoryModel.Arm || Settings.get(Setting.MemoryModel) === MemoryModel.Riscv
    );
  }

  /** A saved trace names its moves by number, so it replays only with the moves that there were when it was made. */
  @inline static get hasOldRules(): bool {
    return Settings.on(Setting.OldWeakRules);
  }

  /** The questions about a window have two answers, and this picks one. */
  private static get isArm(): bool {
    switch (Settings.get(Setting.MemoryModel)) {
      case MemoryModel.Arm:
        return true;
      case MemoryModel.Riscv:
        return false;
    }
    return unreachable();
  }

  /** The `Ordering` of the load of a read-modify-write, or of a linked load, that has this one. */
  static orderOfRead(ordering: u32): u32 {
    return Model.isArm ? Arm.orderOfRead(ordering) : ordering;
  }

  static orderOfWrite(ordering: u32): u32 {
    return Model.isArm ? Arm.orderOfWrite(ordering) : ordering;
  }

  static orderOfConditional(ordering: u32): u32 {
    return Model.isArm ? Arm.orderOfConditional(ordering) : ordering;
  }

  /** Whether the load of a read-modify-write can complete without its store. */
  static splitsModification(ordering: u32): bool {
    if (ordering & Ordering.Private) return true;
    return Model.isArm ? Arm.splitsModification(ordering) : Riscv.splitsModification;
  }

  /** Whether a load can take its value from an incomplete exclusive store. */
  static forwardsFromExclusive(isReadDone: bool, isAcquire: bool): bool {
    return Model.isArm ? Arm.forwardsFromExclusive(isReadDone, isAcquire) : Riscv.forwardsFromExclusive;
  }

  /** Whether later code can count on an exclusive store before it is complete. */
  @inline static get mayPromiseExclusive(): bool {
    return Model.isArm ? Arm.mayPromiseExclusive : Riscv.mayPromiseExclusive;
  }

  /** Whether a load can go by a selection whose condition is unknown, which Arm calls a pick dependency. */
  @inline static get guessesSelections(): bool {
    return Model.isArm ? Arm.guessesSelections : Riscv.guessesSelections;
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
  static positionFor(buffer: Value, variable: Value, flags: u32): i32 {
    switch (Settings.get(Setting.MemoryModel)) {
      case MemoryModel.Tso:
        return Tso.positionFor(buffer);
      case MemoryModel.Pso:
        return Pso.positionFor(buffer, variable, flags);
    }
    return unreachable();
  }

  /** What a load of a variable returns in its turn: memory under the thread's own pending stores. */
  @inline static load(variable: Value): Value {
    return forwarded(variable);
  }

  /** Whether buffered stores can pass each other. */
  static storesPass(): bool {
    switch (Settings.get(Setting.MemoryModel)) {
      case MemoryModel.Tso:
        return false;
      case MemoryModel.Pso:
        return true;
    }
    return unreachable();
  }

  /** What a fence with an `Ordering` does to the store buffer. */
  static fenceWith(ordering: u32): void {
    if (!ordering || ordering & Ordering.StoreLoad) drainAll();
    else if (ordering & Ordering.StoreStore && Model.delaysStores() && Model.storesPass()) fenceBuffer();
  }

  /** What an interlock instruction with an `Ordering` waits for, to access `cell`. On x86 each is a full barrier. */
  static prepareInterlock(ordering: u32, cell: Value): void {
    if (ordering & Ordering.Private) return;
    if (ordering && !(ordering & Ordering.Release) && Model.delaysStores() && Model.storesPass())
      Pso.prepareInterlock(cell);
    else drainAll();
  }

  /** What a full barrier waits for: all of the thread's buffered stores. A thread with a window meets one in its turn. */
  @inline static fence(): void {
    drainAll();
  }
}
