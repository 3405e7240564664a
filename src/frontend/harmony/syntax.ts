// Builders of syntax, for the programs that Interlock writes itself.

import { type BlockStores, Op, type Operator } from '../../../isa/opcodes.js';
import type { Expression, Name, Statement } from '../common/ast.js';
import type { Span } from '../common/source.js';

/** Builds syntax that all stands at one place in a source. */
export class Syntax {
  constructor(readonly at: Span) {}

  name = (name: string): Name => ({ kind: 'name', at: this.at, name });
  literal = (value: boolean | bigint | null): Expression => ({ kind: 'literal', at: this.at, value });
  string = (text: string): Expression => ({ kind: 'string', at: this.at, text });
  tuple = (...items: Expression[]): Expression => ({ kind: 'collection', at: this.at, op: Op.Tuple, items });
  set = (...items: Expression[]): Expression => ({ kind: 'collection', at: this.at, op: Op.Set, items });
  address = (variable: string): Expression => ({ kind: 'address', at: this.at, target: this.name(variable) });
  choose = (operand: Expression): Expression => ({ kind: 'primitive', at: this.at, op: Op.Choose, operand });
  me = (): Expression => ({ kind: 'primitive', at: this.at, op: Op.Ident, operand: this.literal(null) });
  member = (module: string, text: string): Expression => this.call(this.name(module), this.string(text));

  call = (callee: Expression, ...args: Expression[]): Expression => ({
    kind: 'apply',
    at: this.at,
    callee,
    args: [args.length === 1 ? args[0] : this.tuple(...args)],
  });

  operate = (operator: Operator, ...operands: Expression[]): Expression => ({
    kind: 'operator',
    at: this.at,
    operator,
    operands,
  });

  assign = (target: string | Expression, value: Expression): Statement => ({
    kind: 'assign',
    at: this.at,
    targets: [typeof target === 'string' ? this.name(target) : target],
    value,
  });

  declare = (variable: string, value: Expression): Statement => ({
    kind: 'var',
    at: this.at,
    pattern: this.name(variable),
    value,
  });
  when = (condition: Expression, body: Statement[]): Statement => ({
    kind: 'if',
    at: this.at,
    branches: [{ condition, body }],
  });
  atomic = (stores: BlockStores, body: Statement[]): Statement => ({ kind: 'atomic', at: this.at, stores, body });
}
