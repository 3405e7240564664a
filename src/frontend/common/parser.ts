// What the two dialects parse alike: operators, application, brackets, and a few statements.

import { Op, Operator } from '../../../isa/opcodes.js';
import {
  type Collection,
  type Expression,
  type LeadsTo,
  type LoopClause,
  type Name,
  type Pattern,
  type Statement,
  splitLastArgument,
} from './ast.js';
import { InputError } from './diagnostic.js';
import type { Token } from './lexer.js';
import { locationOf, type Span, spanning } from './source.js';
import { TokenStream } from './token-stream.js';

/** From the loosest to the tightest. The originals want brackets between most of these; both agree with this order. */
export enum Level {
  Implication,
  Or,
  And,
  Comparison,
  Range,
  BitOr,
  BitXor,
  BitAnd,
  Shift,
  Sum,
  Product,
  Power,
}

export type BinaryOperators = ReadonlyMap<string, [Level, Operator]>;

export const COMMON_OPERATORS: [string, [Level, Operator]][] = [
  ['or', [Level.Or, Operator.Or]],
  ['and', [Level.And, Operator.And]],
  ['==', [Level.Comparison, Operator.Equal]],
  ['!=', [Level.Comparison, Operator.NotEqual]],
  ['<', [Level.Comparison, Operator.Less]],
  ['<=', [Level.Comparison, Operator.LessOrEqual]],
  ['>', [Level.Comparison, Operator.Greater]],
  ['>=', [Level.Comparison, Operator.GreaterOrEqual]],
  ['in', [Level.Comparison, Operator.In]],
  ['+', [Level.Sum, Operator.Add]],
  ['-', [Level.Sum, Operator.Subtract]],
  ['*', [Level.Product, Operator.Multiply]],
  ['/', [Level.Product, Operator.Divide]],
  ['%', [Level.Product, Operator.Remainder]],
];

const CLOSERS: Record<string, string> = { '(': ')', '[': ']', '{': '}' };

export const negation = (operand: Expression, at = operand.at): Expression => ({
  kind: 'operator',
  at,
  operator: Operator.Not,
  operands: [operand],
});

export abstract class Parser extends TokenStream {
  protected abstract readonly binaryOperators: BinaryOperators;
  protected abstract isReserved(word: string): boolean;
  /** A prefix operator and its operand, if one comes next. */
  protected abstract prefixed(): Expression | undefined;
  /** The forms of operand that only this dialect has. */
  protected abstract special(): Expression | undefined;
  protected abstract startsSpecial(): boolean;
  /** Operands joined by one operator. */
  protected abstract join(level: Level, operator: Operator, operands: Expression[], at: Span): Expression;
  protected abstract conditional(
    condition: Expression,
    whenTrue: Expression,
    whenFalse: Expression,
    at: Span,
  ): Expression;
  protected abstract loopClauses(isStatement?: boolean): LoopClause[];
  /** A colon and the statements that it governs. */
  protected abstract block(): Statement[];

  /** The whole text as one expression, as on the command line. */
  wholeExpression(): Expression {
    const expression = this.expression();
    while (this.next.kind === 'newline') this.advance();
    if (this.next.kind !== 'end') this.expected('the end of the expression');
    return expression;
  }

  protected name(what = 'a name'): Name {
    const token = this.next;
    if (token.kind !== 'name') this.expected(what);
    if (this.isReserved(token.text)) this.expected(what, `'${token.text}' is a reserved word; choose another name.`);
    return { kind: 'name', at: this.advance(), name: token.text };
  }

  protected close(opener: Token): void {
    const closer = CLOSERS[opener.text];
    const { line, column } = locationOf(opener);
    this.expect(closer, `The '${opener.text}' at line ${line}, column ${column} is not closed, or a comma is missing.`);
  }

  /** Items with commas between them and perhaps after. One without any comma is itself, and no tuple. */
  protected commaList<T>(item: () => T, continues: () => boolean, first = item()): T | T[] {
    if (!this.sees(',')) return first;
    const items = [first];
    while (this.accept(',') && continues()) items.push(item());
    return items;
  }

  protected pattern(): Pattern {
    const first = this.next;
    const item = (): Pattern => {
      if (!this.sees('(') && !this.sees('[')) return this.name();
      const opener = this.advance();
      const inner = this.sees(CLOSERS[opener.text]) ? undefined : this.nested(() => this.pattern());
      this.close(opener);
      return inner ?? { kind: 'tuple', at: this.since(opener), items: [] };
    };
    const items = this.commaList(item, () => this.startsOperand());
    return Array.isArray(items) ? { kind: 'tuple', at: this.since(first), items } : items;
  }

  protected expression(): Expression {
    return this.nested(() => {
      const value = this.binary(Level.Implication);
      if (!this.accept('if')) return value;
      const condition = this.expression();
      this.expect('else', "A conditional expression reads 'a if c else b'.");
      const whenFalse = this.expression();
      return this.conditional(condition, value, whenFalse, this.since(value.at));
    });
  }

  /** The operator that comes next, after a `not` if there is one. */
  private nextOperator(): [Level, Operator] | undefined {
    const token = this.peek(this.sees('not') && (this.sees('in', 1) || this.sees('=>', 1)) ? 1 : 0);
    return token.kind === 'name' || token.kind === 'symbol' ? this.binaryOperators.get(token.text) : undefined;
  }

  private binary(loosest: Level): Expression {
    const first = this.next;
    let left = this.unary();
    for (let found = this.nextOperator(); found && found[0] >= loosest; found = this.nextOperator()) {
      const [level, operator] = found;
      const isNegated = this.accept('not');
      const operands = [left];
      const operators: Operator[] = [];
      const chains = (next: [Level, Operator] | undefined): boolean => {
        if (!next || next[0] !== level || isNegated || this.sees('not')) return false;
        return level === Level.Comparison ? operator !== Operator.In && next[1] !== Operator.In : next[1] === operator;
      };
      do {
        operators.push(this.nextOperator()?.[1] ?? operator);
        this.advance();
        while (this.next.kind === 'newline') this.advance();
        const groupsRight = level === Level.Power || level === Level.Implication;
        operands.push(groupsRight ? this.nested(() => this.binary(level)) : this.binary(level + 1));
      } while (chains(this.nextOperator()));
      const at = this.since(first);
      const isChain = level === Level.Comparison && operators.length > 1;
      left = isChain ? { kind: 'comparisons', at, operators, operands } : this.join(level, operator, operands, at);
      if (isNegated) left = negation(left);
      if (this.nextOperator()?.[0] === level) this.deepen();
    }
    return left;
  }

  protected unary(): Expression {
    return this.prefixed() ?? this.application();
  }

  /** Consumes a prefix operator, and builds an expression from its operand. */
  protected prefix(build: (operand: Expression, at: Span) => Expression): Expression {
    const operator = this.advance();
    const operand = this.nested(() => this.unary());
    return build(operand, this.since(operator));
  }

  protected prefixOperator(operator: Operator): Expression {
    return this.prefix((operand, at) => {
      // The least integer has no positive counterpart.
      if (operator === Operator.Negate && operand.kind === 'literal' && typeof operand.value === 'bigint') {
        return { kind: 'literal', at, value: -operand.value };
      }
      return { kind: 'operator', at, operator, operands: [operand] };
    });
  }

  protected prefixPrimitive(op: Op): Expression {
    return this.prefix((operand, at) => ({ kind: 'primitive', at, op, operand }));
  }

  protected startsOperand(): boolean {
    const { kind, text } = this.next;
    if (kind === 'name' && (!this.isReserved(text) || text === 'True' || text === 'False')) return true;
    if (kind === 'number' || kind === 'string' || kind === 'atom') return true;
    return (kind === 'symbol' && text in CLOSERS) || this.startsSpecial();
  }

  protected application(): Expression {
    const first = this.next;
    return this.applied(this.operand(), first);
  }

  /** `callee` applied to the operands that follow. */
  protected applied(callee: Expression, first: Span): Expression {
    const args: Expression[] = [];
    while (this.startsOperand()) args.push(this.operand());
    return args.length > 0 ? { kind: 'apply', at: this.since(first), callee, args } : callee;
  }

  protected operand(): Expression {
    const special = this.special();
    if (special) return special;
    const at = this.next;
    if (at.kind === 'number') return { kind: 'literal', at, value: BigInt(this.advance().text) };
    if (at.kind === 'atom' || at.kind === 'string') return { kind: 'string', at, text: this.advance().text };
    if (this.accept('True') || this.accept('False')) return { kind: 'literal', at, value: at.text === 'True' };
    if (this.sees('(') || this.sees('[')) return this.bracketed(Op.Tuple);
    if (at.kind !== 'name' || this.isReserved(at.text))
      this.expected('a value', 'An operand is missing, or an operator is doubled.');
    return this.name();
  }

  protected startsExpression(): boolean {
    const { kind, text } = this.next;
    if (kind === 'symbol') return this.startsOperand() || ['-', '~', '?', '!', '^'].includes(text);
    return (
      this.startsOperand() || (kind === 'name' && !['for', 'in', 'if', 'else', 'let', 'when', 'where'].includes(text))
    );
  }

  /** A tuple or a set in brackets, as a list of items or as a comprehension. */
  protected bracketed(op: Collection, opener = this.advance(), first?: Expression): Expression {
    if (!first && this.accept(CLOSERS[opener.text]))
      return { kind: 'collection', at: this.since(opener), op, items: [] };
    const item = first ?? this.expression();
    if (this.sees('for')) return this.comprehension(op, opener, [item]);
    const items = this.commaList(
      () => this.expression(),
      () => this.startsExpression(),
      item,
    );
    this.close(opener);
    if (op === Op.Tuple && !Array.isArray(items)) return items;
    return { kind: 'collection', at: this.since(opener), op, items: [items].flat() };
  }

  protected comprehension(op: Collection, opener: Token, items: Expression[]): Expression {
    const clauses = this.nested(() => this.loopClauses());
    if (opener.text === '{') this.accept(',');
    this.close(opener);
    return { kind: 'comprehension', at: this.since(opener), op, items, clauses };
  }

  /** The rest of `{ key: value, ... }`, from the first colon on. */
  protected dictionary(opener: Token, firstKey: Expression): Expression {
    const items = [firstKey];
    for (;;) {
      this.expect(':', "A dictionary's entries read 'key: value'.");
      items.push(this.expression());
      if (items.length === 2 && this.sees('for')) return this.comprehension(Op.Dict, opener, items);
      if (!this.accept(',') || this.sees('}')) break;
      items.push(this.expression());
    }
    this.close(opener);
    return { kind: 'collection', at: this.since(opener), op: Op.Dict, items };
  }

  /** The older dictionary comprehension, which maps each element to a value. */
  protected keyedByElement(values: Expression): Expression {
    const clause = values.kind === 'comprehension' ? values.clauses[0] : undefined;
    if (values.kind !== 'comprehension' || clause?.kind !== 'for' || clause.pattern.kind !== 'name') {
      throw new InputError('syntax', "expected 'key: value' or 'value for key in set'", values.at);
    }
    return { ...values, op: Op.Dict, items: [clause.pattern, ...values.items] };
  }

  protected leadsTo(premise: Expression, first: Span): LeadsTo {
    this.expect('~>', "Only leads-to properties, 'P ~> Q', can stand here.");
    const goal = this.expression();
    const clauses = this.sees('for') ? this.nested(() => this.loopClauses()) : [];
    return { at: this.since(first), premise, goal, clauses };
  }

  /** `if P ~> Q, ...:` and the properties that hold on those conditions. */
  private conditionalProgress(keyword: Token, first: LeadsTo): Statement {
    const conditions = [first];
    while (this.accept(',')) {
      const start = this.next;
      conditions.push(this.leadsTo(this.expression(), start));
    }
    const claims = this.block().flatMap((statement) => {
      if (statement.kind === 'progress' && statement.conditions.length === 0) return statement.claims;
      throw new InputError('syntax', 'only leads-to properties can depend on leads-to properties', statement.at);
    });
    return { kind: 'progress', at: keyword, conditions, claims };
  }

  protected ifStatement(): Statement {
    const keyword = this.advance();
    const first = this.next;
    const condition = this.expression();
    if (this.sees('~>')) return this.conditionalProgress(keyword, this.leadsTo(condition, first));
    const at = this.since(keyword);
    const branches = [{ condition, body: this.block() }];
    while (this.accept('elif')) branches.push({ condition: this.expression(), body: this.block() });
    return { kind: 'if', at, branches, otherwise: this.accept('else') ? this.block() : undefined };
  }

  protected whileStatement(): Statement {
    const keyword = this.advance();
    const condition = this.expression();
    return { kind: 'while', at: this.since(keyword), condition, body: this.block() };
  }

  protected forStatement(): Statement {
    const keyword = this.next;
    const clauses = this.loopClauses(true);
    return { kind: 'for', at: this.since(keyword), clauses, body: this.block() };
  }

  protected assertStatement(): Statement {
    const keyword = this.advance();
    const condition = this.expression();
    const message = this.accept(',') ? this.expression() : undefined;
    return { kind: 'assert', at: this.since(keyword), condition, message };
  }

  /** `go c v` has nothing between its operands, so they may parse as one application. */
  protected goStatement(): Statement {
    const keyword = this.advance();
    const first = this.expression();
    const [context, value] =
      first.kind === 'apply' && !this.startsExpression() ? splitLastArgument(first) : [first, this.expression()];
    return { kind: 'go', at: this.since(keyword), context, value };
  }

  /** `@name:` is a label and `@name` a mark. */
  protected labelled(body: () => Statement[]): Statement {
    const sign = this.advance();
    const label = this.name('a label');
    const isAtomic = this.accept(':');
    return { kind: 'labelled', at: spanning(sign, label.at), label, isAtomic, body: body() };
  }

  protected expectColon(): void {
    this.expect(':', this.sees('=') ? "To compare, write '=='." : "Put ':' at the end of the statement's first line.");
  }
}
