import { AccessFlag, Register, Setting } from '../../isa/protocol';
import { overlaps } from '../machine/cells';
import { drainOne, extentAt, flagsAt, variableAt } from '../machine/store-buffer';
import { Thread } from '../machine/thread';
import { Settings } from '../memory/layout';
import { compare } from '../values/order';
import { Val, Value } from '../values/value';

/** SPARC's partial store order: stores to different cells may pass each other. */
export class Pso {
  static readonly delaysStores: bool = true;

  static mayComplete(buffer: Value, position: i32): bool {
    for (let i = 0; i < position; i++) {
      if (flagsAt(buffer, position) & AccessFlag.Releases || flagsAt(buffer, i) & AccessFlag.Fences) return false;
      if (overlaps(extentAt(buffer, i), extentAt(buffer, position))) return false;
    }
    return true;
  }

  /**
   * The order of stores to different variables is immaterial, so sorting them merges states. Fairness is
   * about the oldest store, so numbered threads keep the order.
   */
  static positionFor(buffer: Value, variable: Value, flags: u32): i32 {
    let position = Val.optionalLength(buffer);
    if (Settings.on(Setting.NumberThreads) || flags & AccessFlag.Releases) return position;
    for (; position > 0 && compare(variableAt(buffer, position - 1), variable) > 0; position--) {
      if (flagsAt(buffer, position - 1) & (AccessFlag.Releases | AccessFlag.Fences)) break;
    }
    return position;
  }

  /**
   * Without a release, an interlock instruction waits only for its cell's stores, for a fence's, and for what those
   * wait for.
   */
  static prepareInterlock(cell: Value): void {
    const buffer = Thread.words[Register.Buffer];
    let owed = 0;
    for (let i = 0; i < Val.optionalLength(buffer); i++) {
      const barriers = overlaps(extentAt(buffer, i), cell)
        ? AccessFlag.Fences | AccessFlag.Releases
        : AccessFlag.Fences;
      if (flagsAt(buffer, i) & barriers) owed = i + 1;
    }
    for (; owed > 0; owed--) drainOne(0);
    for (let i = 0; i < Val.optionalLength(Thread.words[Register.Buffer]); i++) {
      if (overlaps(extentAt(Thread.words[Register.Buffer], i), cell)) drainOne(i--);
    }
  }
}
