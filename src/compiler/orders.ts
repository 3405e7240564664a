import { ORDERS, type Order } from '../../isa/counterparts.js';
import { Kind } from '../../isa/values.js';
import type { Expression } from '../frontend/common/ast.js';
import { InputError } from '../frontend/common/diagnostic.js';
import { textOf } from '../frontend/common/source.js';
import { constantValue } from './expressions.js';
import type { Generator } from './generator.js';
import type { Scope } from './scope.js';

export function orderFrom(generator: Generator, expression: Expression, scope: Scope): Order {
  const value = constantValue(generator, expression, scope, 'an order');
  const name = generator.values.kind(value) === Kind.Str ? generator.values.text(value) : undefined;
  const order = ORDERS.find((one) => one === name);
  if (order) return order;
  const hint = `Write one of ${ORDERS.map((one) => `.${one}`).join(', ')}.`;
  throw new InputError('constant', `${textOf(expression.at)} is not an order`, expression.at, hint);
}
