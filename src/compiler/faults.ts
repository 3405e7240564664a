import { Fault } from '../../isa/faults.js';
import {
  INTEGER_BITS,
  MAX_CALL_DEPTH,
  MAX_ELEMENTS,
  MAX_JUMPS,
  MAX_THREADS,
  MAX_VALUE_DEPTH,
} from '../../isa/limits.js';
import { Op } from '../../isa/opcodes.js';
import type { RaisedFault } from '../engine/core/values.js';
import { count } from '../frontend/common/numbers.js';
import { textOf } from '../frontend/common/source.js';
import type { Formatter } from './formatter.js';
import type { Instruction } from './program.js';

type Site = Pick<Instruction, 'op' | 'at'> & Partial<Instruction>;

function describeAssertion({ claim, at }: Site, message: string | undefined): string {
  if (claim === 'error') return message?.slice(1, -1) ?? '';
  if (claim === 'result') return `the implementation and the service return different values: ${message}`;
  if (claim === 'publication')
    return `output condition failed: the call can return as it does only thanks to a call of thread ${message}, whose earlier stores have not reached memory`;
  return `${claim ?? 'predicate'} failed: ${textOf(at)}${message ? `, with the message ${message}` : ''}`;
}

/** What went wrong at an instruction, as the end of a sentence. */
export function describeFault({ fault, operands }: RaisedFault, formatter: Formatter, site: Site): string {
  const [first, second] = operands.map((operand) => (operand ? formatter.format(operand) : undefined));
  switch (fault) {
    case Fault.AssertionFailed:
    case Fault.PredicateFalse:
      return describeAssertion(site, first);
    case Fault.WrongTypes:
      return `'${textOf(site.at)}' cannot work on ${second ? `${first} and ${second}` : first}`;
    case Fault.NotBoolean:
      return `expected True or False, found ${first}`;
    case Fault.NotOrdered:
      return `${first} and ${second} have no order: only two integers, strings, lists of those, or sets do`;
    case Fault.DivisionByZero:
      return 'division by zero';
    case Fault.Overflow:
      return `integer overflow: the result does not fit in ${INTEGER_BITS} bits`;
    case Fault.Negative:
      return `expected a number that is not negative, found ${first}`;
    case Fault.NotANumber:
      return `${first} is not an integer`;
    case Fault.NoSuchKey:
      return `${first} has no index or key ${second}`;
    case Fault.NotIndexable:
      return `${first} is not a method, list, string or dictionary, so it cannot be applied to ${second}`;
    case Fault.NotIterable:
      return `cannot loop over ${first}`;
    case Fault.NotAnAddress:
      return `expected the address of a shared variable, found ${first}`;
    case Fault.NotACall:
      return `expected a method to call, found ${first}`;
    case Fault.NotAContext:
      return `'go' needs a context, found ${first}`;
    case Fault.BadChoice:
      return `'choose' needs a set that is not empty, found ${first}`;
    case Fault.PatternMismatch:
      return site.op === Op.Frame
        ? `${site.method?.name} takes (${site.method?.parameters.join(', ')}), but was given ${first}`
        : `expected a tuple of ${second} values, found ${first}`;
    case Fault.UnsetShared:
      return `the shared variable '${formatter.cell(operands[0])}' has no value`;
    case Fault.UndeclaredShared:
      return `the shared variable '${formatter.cell(operands[0])}' was not set during initialisation`;
    case Fault.UnsetLocal:
      return `the variable '${site.variable}' has no value`;
    case Fault.NoResult:
      return `${site.method?.name} returns without setting its result`;
    case Fault.StoreToConstant:
      return `${second} does not match the constant ${first}`;
    case Fault.ReadOnly:
      return 'an assertion or invariant may not change the state';
    case Fault.ChoiceInPredicate:
      return 'an invariant or property may not choose';
    case Fault.EndlessPredicate:
      return 'an invariant or property loops for ever';
    case Fault.UnexpectedOutput:
      return `the specification does not allow printing ${formatter.symbol(operands[0])} here`;
    case Fault.TooManyElements:
      return `a collection would have more than ${count(MAX_ELEMENTS)} elements`;
    case Fault.TooDeep:
      return `a value would be nested more than ${count(MAX_VALUE_DEPTH)} levels deep`;
    case Fault.TooManyCalls:
      return `calls are nested more than ${count(MAX_CALL_DEPTH)} deep`;
    case Fault.TooManyThreads:
      return `there would be more than ${MAX_THREADS} threads`;
    case Fault.TooManyJumps:
      return `a thread made ${count(MAX_JUMPS)} jumps and calls without letting another run`;
    case Fault.LoadedTooEarly:
      return `${formatter.cell(operands[0])} did not exist yet when its load completed, ahead of earlier accesses`;
    case Fault.Unforeseen:
      return 'a store completed ahead of a call through a pointer that was still being loaded, which is not modelled';
    case Fault.CellHeld:
      return 'another thread is in the middle of a read-modify-write of this cell';
    case Fault.None:
      return 'no fault';
  }
}
