import { Val, Value } from '../values/value';

/** Total store order (Owens, Sarkar and Sewell, "A better x86 memory model: x86-TSO", 2009): one queue of stores. */
export class Tso {
  static readonly delaysStores: bool = true;

  static mayComplete(position: i32): bool {
    return position === 0;
  }

  static positionFor(buffer: Value): i32 {
    return Val.optionalLength(buffer);
  }
}
