import { Fault } from '../../isa/faults';
import { NONE, UNDEFINED } from '../../isa/values';
import { Value } from './value';

/** The first fault since `clear`. There are no exceptions here, so the interpreter looks after each instruction. */
export class Failure {
  static fault: Fault = Fault.None;
  static first: Value = UNDEFINED;
  static second: Value = UNDEFINED;

  @inline static get raised(): bool {
    return Failure.fault !== Fault.None;
  }

  @inline static clear(): void {
    Failure.fault = Fault.None;
  }
}

/** Returns a harmless value, so that callers can finish the instruction without looking. */
export function fail(fault: Fault, first: Value = UNDEFINED, second: Value = UNDEFINED): Value {
  if (!Failure.raised) {
    Failure.fault = fault;
    Failure.first = first;
    Failure.second = second;
  }
  return NONE;
}
