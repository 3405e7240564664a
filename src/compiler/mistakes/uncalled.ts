// Statements that do nothing, and methods that are named where a call was meant.

import { Operator } from '../../../isa/opcodes.js';
import type { Expression } from '../../frontend/common/ast.js';
import { isOwn } from '../../frontend/common/module-finder.js';
import { textOf } from '../../frontend/common/source.js';
import type { Generator } from '../generator.js';
import { isRoutine, type Routine } from '../program.js';
import { referenceOf } from '../references.js';
import type { Binding, Scope } from '../scope.js';

export const methodOf = (binding?: Binding): Routine | undefined =>
  binding?.kind === 'constant' && binding.target && isRoutine(binding.target) ? binding.target : undefined;

/** Whether this is a method such as `Lock` or `Queue` of our own modules, none of which returns an address. */
export function isOwnConstructor({ program }: Generator, method?: Routine): boolean {
  if (!method || method.end === 0 || !/^[A-Z][a-z]/.test(method.name)) return false;
  return isOwn(program.code[method.start].at.source.path ?? '');
}

/** The binding of an expression that is nothing but the name of a method. */
function bareMethod(generator: Generator, expression: Expression, scope: Scope): Binding | undefined {
  if (expression.kind !== 'name' && expression.kind !== 'apply') return undefined;
  const { binding, keys } = referenceOf(generator, expression, scope);
  return keys.length === 0 && (binding?.kind === 'intrinsic' || methodOf(binding)) ? binding : undefined;
}

function warnUncalled(generator: Generator, { at }: Expression): void {
  const name = textOf(at);
  const hint = `Write '${name}()', with its arguments between the brackets.`;
  generator.warnings.add(`the method '${name}' is named here, but not called`, at, hint);
}

/** For a place where a method makes no sense, such as a condition. */
export function checkIsValue(generator: Generator, expression: Expression, scope: Scope): void {
  if (bareMethod(generator, expression, scope)) warnUncalled(generator, expression);
}

/** A method can be compared with another, looked for in a collection, or chosen by a condition. */
export function checkOperands(generator: Generator, operator: Operator, operands: Expression[], scope: Scope): void {
  const isEquality = operator === Operator.Equal || operator === Operator.NotEqual;
  const hasPlainLiteral = operands.some((operand) => operand.kind === 'literal' && operand.value !== null);
  const takesAnything = [Operator.In, Operator.If, Operator.Type, Operator.ToStr, Operator.Hash].includes(operator);
  if (isEquality ? !hasPlainLiteral : takesAnything) return;
  for (const operand of operands) checkIsValue(generator, operand, scope);
}

/** A variable can hold a method, but `lock = Lock` and `flags[me]` are slips. */
export function checkHeldValue(generator: Generator, value: Expression, scope: Scope): void {
  const binding = bareMethod(generator, value, scope);
  const isMe = binding?.kind === 'intrinsic' && binding.intrinsic.name === 'me';
  if (isMe || isOwnConstructor(generator, methodOf(binding))) warnUncalled(generator, value);
}

/**
 * Whether an expression could be there for what it does. An operator is there for its result, whatever its operands do.
 */
function mayAct(generator: Generator, expression: Expression, scope: Scope): boolean {
  const anyActs = (parts: Expression[]): boolean => parts.some((part) => mayAct(generator, part, scope));
  switch (expression.kind) {
    case 'name':
    case 'literal':
    case 'string':
    case 'address':
    case 'lambda':
    case 'comparisons':
      return false;
    case 'operator':
      return [Operator.If, Operator.And, Operator.Or].includes(expression.operator) && anyActs(expression.operands);
    case 'logical':
      return anyActs(expression.operands);
    case 'conditional':
      return anyActs([expression.whenTrue, expression.whenFalse]);
    case 'collection':
      return anyActs(expression.items);
    case 'apply': {
      const { binding, keys } = referenceOf(generator, expression, scope);
      const isCallable = binding?.kind === 'constant' || binding?.kind === 'intrinsic';
      // What a variable holds is called with round brackets, and indexed with a dot or square ones.
      return keys.length > 0 && (isCallable || !/(?:\]|(?:\.|->) ?\w+)$/.test(textOf(expression.at)));
    }
    default:
      return true;
  }
}

/** For an expression that stands as a statement. */
export function checkEffect(generator: Generator, expression: Expression, scope: Scope): void {
  const isDocumentation = expression.kind === 'string' && /^["'“‘]/.test(textOf(expression.at));
  if (isDocumentation || mayAct(generator, expression, scope)) return;
  const isEquality = expression.kind === 'operator' && expression.operator === Operator.Equal;
  const hint = isEquality
    ? "To assign, write '='. To check that it holds, write 'assert' before it."
    : 'Its value is thrown away. Assign it to a variable, or remove the statement.';
  if (bareMethod(generator, expression, scope)) warnUncalled(generator, expression);
  else generator.warnings.add('this statement has no effect', expression.at, hint);
}
