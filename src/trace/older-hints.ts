// Failures that come from a meaning which Harmony has changed.

import { Fault } from '../../isa/faults.js';
import { Op, Operator } from '../../isa/opcodes.js';
import { Kind } from '../../isa/values.js';
import { dialectIfAny, isOwn } from '../frontend/common/module-finder.js';
import { textOf } from '../frontend/common/source.js';
import { looksOlder, older, olderDictionaryAdvice } from '../frontend/harmony/older.js';
import type { Inspector } from './inspector.js';
import type { Failure } from './replayer.js';

const ONE_TYPE = 'In older Harmony a list was a dictionary.';

export function olderMeaningHint({ program, values }: Inspector, { fault, operands, pc }: Failure): string | undefined {
  const { op, a, at, method } = program.code[pc];
  // Litmus tests compile to Harmony's dialect too.
  if (dialectIfAny(at.source.name) !== 'harmony') return undefined;
  const has = (kind: Kind): boolean => operands.some((operand) => operand && values.kind(operand) === kind);
  if (isOwn(at.source.path ?? '')) {
    if (fault === Fault.PatternMismatch && method.name === 'Condition' && has(Kind.Address))
      return older("'Condition(?lock)'", "Write 'Condition()', and give the lock to 'wait'.");
    const changesBag = at.source.name === 'bags.hny' && ['add', 'remove'].includes(method.name) && has(Kind.Address);
    return changesBag ? older(`'${method.name}(?b, x)'`, `Write 'b = bags.${method.name}(b, x)'.`) : undefined;
  }
  if ((op === Op.Store || op === Op.StoreVar) && fault === Fault.NoSuchKey && values.kind(operands[0]) === Kind.List)
    return `A list grows only at its end. ${ONE_TYPE} To store at any key, start from '{:}'.`;
  if (fault === Fault.WrongTypes && has(Kind.Dict) && /^(?:min|max|any|all)\b/.test(textOf(at)))
    return "In older Harmony this took a dictionary's values. Give it '[ v for _:v in d ]'.";
  if (fault === Fault.WrongTypes && has(Kind.List) && op === Op.Nary && (a === Operator.BitOr || a === Operator.BitAnd))
    return `${ONE_TYPE} To merge by index, write '{ 0: a, 1: b }'. To join lists, write '+'.`;
  if (!looksOlder(at.source)) return undefined;
  if (fault === Fault.NotOrdered)
    return 'In older Harmony all values had an order. Compare numbers that stand for them.';
  if (fault === Fault.WrongTypes && has(Kind.Dict) && has(Kind.List))
    return `${ONE_TYPE} Write '{:}' for an empty dictionary, and '{ 0: a, 1: b }' for one with indices.`;
  return olderDictionaryAdvice(at.source);
}
