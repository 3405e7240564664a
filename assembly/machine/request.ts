import { Manner } from '../../isa/protocol';
import { Value } from '../values/value';

/** The arguments of the move that is being made. `beginMove` sets them all, and a look ahead narrows the manner. */
export class Request {
  /** Which element a `Choose` at the start of the move takes. */
  static choice: i32 = 0;
  /** What the thread sees of the others, or 0: see `observers.ts`. */
  static view: Value = 0;
  static manner: u32 = 0;

  @inline static asks(manner: Manner): bool {
    return (Request.manner & manner) !== 0;
  }
}
