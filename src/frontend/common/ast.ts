// The syntax tree that both dialects parse to.

import { type BlockStores, type Op, Operator } from '../../../isa/opcodes.js';
import type { Span } from './source.js';

export interface Name {
  kind: 'name';
  at: Span;
  name: string;
}

export type Pattern = Name | { kind: 'tuple'; at: Span; items: Pattern[] };

export type LoopClause =
  { kind: 'for'; key?: Pattern; pattern: Pattern; collection: Expression } | { kind: 'where'; condition: Expression };

export type GuardClause =
  | { kind: 'let'; pattern: Pattern; value: Expression }
  | { kind: 'when'; condition: Expression }
  | { kind: 'exists'; pattern: Pattern; options: Expression };

export type Collection = Op.Tuple | Op.Set | Op.Dict;

type ExpressionForm =
  | { kind: 'literal'; value: boolean | bigint | null }
  /** A Harmony string, or a CXL atom. */
  | { kind: 'string'; text: string }
  /** A dictionary's items alternate between key and value. */
  | { kind: 'collection'; op: Collection; items: Expression[] }
  | { kind: 'comprehension'; op: Collection; items: Expression[]; clauses: LoopClause[] }
  /** Evaluates every operand. */
  | { kind: 'operator'; operator: Operator; operands: Expression[] }
  /** Evaluates no more operands than it must. */
  | { kind: 'logical'; operator: Operator.And | Operator.Or; operands: Expression[] }
  | { kind: 'comparisons'; operators: Operator[]; operands: Expression[] }
  | { kind: 'conditional'; condition: Expression; whenTrue: Expression; whenFalse: Expression }
  | { kind: 'apply'; callee: Expression; args: Expression[] }
  | { kind: 'dereference'; pointer: Expression }
  | { kind: 'address'; target: Expression }
  | { kind: 'lambda'; parameters: Pattern; body: Expression }
  | { kind: 'stop'; target: Expression }
  /** A value whose code the compiler supplies. */
  | { kind: 'emitted'; emit: () => void }
  /** An instruction that takes one operand and yields one result. */
  | { kind: 'primitive'; op: Op; operand: Expression };

export type Expression = Name | (ExpressionForm & { at: Span });
export type ExpressionOf<K extends Expression['kind']> = Extract<Expression, { kind: K }>;

/** `premise ~> goal`, for each binding of the clauses. */
export interface LeadsTo {
  at: Span;
  premise: Expression;
  goal: Expression;
  clauses: LoopClause[];
}

type StatementForm =
  | { kind: 'pass' }
  | { kind: 'evaluate'; expression: Expression }
  | { kind: 'assign'; targets: Expression[]; value: Expression }
  /** `combine` makes the new value from an expression for the old one. */
  | { kind: 'update'; target: Expression; combine: (old: Expression) => Expression }
  | { kind: 'delete'; target: Expression }
  | { kind: 'const' | 'var'; pattern: Pattern; value: Expression }
  | {
      kind: 'assert';
      condition: Expression;
      message?: Expression;
      claim?: 'input condition' | 'output condition' | 'result' | 'publication';
    }
  | { kind: 'print'; operands: Expression[] }
  | { kind: 'if'; branches: { condition: Expression; body: Statement[] }[]; otherwise?: Statement[] }
  | { kind: 'while'; condition: Expression; body: Statement[] }
  | { kind: 'for'; clauses: LoopClause[]; body: Statement[] }
  /** `let`, `when` and `await`. An atomic one lets other threads run between its attempts. */
  | { kind: 'guarded'; isAtomic: boolean; stores?: BlockStores; clauses: GuardClause[]; body: Statement[] }
  | { kind: 'atomic'; stores?: BlockStores; body: Statement[] }
  /** A point that does nothing, for a check to ask which threads came there. */
  | { kind: 'milestone'; name: string }
  /** A label makes its statement atomic; a mark only names it. */
  | { kind: 'labelled'; label: Name; isAtomic: boolean; body: Statement[] }
  | { kind: 'def'; name: Name; parameters: Pattern; result?: Name; body: Statement[] }
  | { kind: 'spawn'; call: Expression; tag?: Expression; isEternal: boolean }
  | { kind: 'go'; context: Expression; value: Expression }
  | { kind: 'trap'; call: Expression }
  | { kind: 'import'; module: Name; names?: Name[] | '*' }
  | { kind: 'sequential' | 'global'; names: Name[] }
  | { kind: 'invariant' | 'finally'; condition: Expression }
  | { kind: 'progress'; conditions: LeadsTo[]; claims: LeadsTo[] }
  | { kind: 'service'; constructorCall: Expression };

export type Statement = StatementForm & { at: Span };
export type StatementOf<K extends Statement['kind']> = Statement & { kind: K };

/** The blocks directly within a statement. */
export function blocksOf(statement: Statement): Statement[][] {
  if (statement.kind === 'if') return [...statement.branches.map((branch) => branch.body), statement.otherwise ?? []];
  return 'body' in statement ? [statement.body] : [];
}

export function namesIn(pattern: Pattern): Name[] {
  return pattern.kind === 'name' ? [pattern] : pattern.items.flatMap(namesIn);
}

/** The parts of `a and b and c`. */
export function conjunctsOf(expression: Expression): Expression[] {
  const isConjunction =
    (expression.kind === 'logical' || expression.kind === 'operator') && expression.operator === Operator.And;
  return isConjunction ? expression.operands.flatMap(conjunctsOf) : [expression];
}

/** Splits `f a b` into `f a` and `b`. */
export function splitLastArgument(call: ExpressionOf<'apply'>): [Expression, Expression] {
  const earlier = call.args.slice(0, -1);
  return [earlier.length > 0 ? { ...call, args: earlier } : call.callee, call.args[earlier.length]];
}
