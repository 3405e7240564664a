import { Setting } from '../../isa/protocol';
import { overlaps } from '../machine/cells';
import { extentAt, variableAt } from '../machine/store-buffer';
import { Settings } from '../memory/layout';
import { compare } from '../values/order';
import { Val, Value } from '../values/value';

/** SPARC's partial store order: stores to different cells may pass each other. */
export class Pso {
  static readonly delaysStores: bool = true;

  static mayComplete(buffer: Value, position: i32): bool {
    for (let i = 0; i < position; i++) {
      if (overlaps(extentAt(buffer, i), extentAt(buffer, position))) return false;
    }
    return true;
  }

  /**
   * The order of stores to different variables is immaterial, so sorting them merges states. Fairness is
   * about the oldest store, so numbered threads keep the order.
   */
  static positionFor(buffer: Value, variable: Value): i32 {
    let position = Val.optionalLength(buffer);
    if (Settings.on(Setting.NumberThreads)) return position;
    while (position > 0 && compare(variableAt(buffer, position - 1), variable) > 0) position--;
    return position;
  }
}
