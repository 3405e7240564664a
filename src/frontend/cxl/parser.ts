// CXL, as in appendices A to C of "Concurrent Programming with CXL".

import { Op, Operator } from '../../../isa/opcodes.js';
import type { Expression, GuardClause, LoopClause, Statement } from '../common/ast.js';
import { InputError } from '../common/diagnostic.js';
import { tokenize } from '../common/lexer.js';
import { type BinaryOperators, COMMON_OPERATORS, Level, Parser } from '../common/parser.js';
import { pythonAdvice } from '../common/python.js';
import type { Source, Span } from '../common/source.js';
import type { Misprints } from '../common/typography.js';

const UNARY = new Map([
  ['-', Operator.Negate],
  ['not', Operator.Not],
  ['min', Operator.Min],
  ['max', Operator.Max],
  ['cardinality', Operator.Cardinality],
  ['keys', Operator.Keys],
  ['len', Operator.Len],
  ['bagsize', Operator.BagSize],
]);

const PRIMITIVES = new Map([
  ['choose', Op.Choose],
  ['atLabel', Op.AtLabel],
  ['nametag', Op.NameTag],
  ['processes', Op.Processes],
]);

const KEYWORDS =
  'and assert atomic call const def del elif else False for go if import in let or pass spawn stop True while';
export const RESERVED = new Set([...KEYWORDS.split(' '), ...UNARY.keys(), ...PRIMITIVES.keys()]);
const BINARY: BinaryOperators = new Map([...COMMON_OPERATORS, ['..', [Level.Range, Operator.Range]]]);

export class CxlParser extends Parser {
  protected readonly binaryOperators = BINARY;

  constructor(source: Source, misprints: Misprints) {
    super(tokenize(source, 'cxl', misprints));
  }

  program(): Statement[] {
    const statements = this.statements();
    if (this.next.kind === 'end') return statements;
    const hint = "Each statement and each block ends with one ';', and 'elif' and 'else' come before their 'if' ends.";
    throw new InputError('syntax', `this '${this.next.text}' belongs to no block`, this.next, hint);
  }

  override expected(what: string, hint?: string): never {
    return super.expected(what, pythonAdvice(this.next, 'cxl') ?? hint);
  }

  /** Without its colon, a first line runs on into the assignment below it. */
  protected override expectColon(): void {
    const lineStart = this.sees('=')
      ? this.tokens.findLastIndex((token, i) => i < this.position && token.indentation !== undefined)
      : 0;
    const [before, first] = [this.tokens[lineStart - 1], this.tokens[lineStart]];
    const endsOperand =
      before &&
      (before.kind === 'symbol' ? ')]}'.includes(before.text) : !['and', 'or', 'not', 'in'].includes(before.text));
    if (endsOperand && first.kind === 'name' && !RESERVED.has(first.text)) this.position = lineStart;
    super.expectColon();
  }

  protected isReserved(word: string): boolean {
    return RESERVED.has(word);
  }

  protected prefixed(): Expression | undefined {
    const { kind, text } = this.next;
    if (kind !== 'name' && kind !== 'symbol') return undefined;
    const operator = UNARY.get(text);
    if (operator !== undefined) return this.prefixOperator(operator);
    const op = PRIMITIVES.get(text);
    if (op !== undefined) return this.prefixPrimitive(op);
    if (text === '^') return this.prefix((pointer, at) => ({ kind: 'dereference', at, pointer }));
    return text === 'stop' ? this.prefix((target, at) => ({ kind: 'stop', at, target })) : undefined;
  }

  protected startsSpecial(): boolean {
    return this.sees('&');
  }

  protected special(): Expression | undefined {
    const at = this.next;
    if (at.kind === 'string') {
      const items = Array.from(this.advance().text, (text): Expression => ({ kind: 'string', at, text }));
      return { kind: 'collection', at, op: Op.Tuple, items };
    }
    if (this.sees('{')) return this.bracketed(Op.Set);
    if (this.sees('dict') && this.sees('{', 1)) return this.dictionaryLiteral();
    if (!this.accept('&')) return undefined;
    if (!this.sees('(')) this.expected("'('", "An address reads '&(variable)'.");
    const inner = this.bracketed(Op.Tuple);
    const args: Expression[] = [];
    while (this.next.kind === 'atom' || this.sees('[')) args.push(this.operand());
    const target: Expression = args.length > 0 ? { kind: 'apply', at: this.since(at), callee: inner, args } : inner;
    return { kind: 'address', at: this.since(at), target };
  }

  private dictionaryLiteral(): Expression {
    this.advance();
    const opener = this.advance();
    if (this.accept('}')) return { kind: 'collection', at: this.since(opener), op: Op.Dict, items: [] };
    const first = this.expression();
    return this.sees('for')
      ? this.keyedByElement(this.comprehension(Op.Set, opener, [first]))
      : this.dictionary(opener, first);
  }

  /** Only two operands of `and` and `or` short-circuit; the book's state counts depend on it. */
  protected join(level: Level, operator: Operator, operands: Expression[], at: Span): Expression {
    if (level > Level.And || operands.length > 2) return { kind: 'operator', at, operator, operands };
    return { kind: 'logical', at, operator: level === Level.And ? Operator.And : Operator.Or, operands };
  }

  /** All three operands are evaluated. */
  protected conditional(condition: Expression, whenTrue: Expression, whenFalse: Expression, at: Span): Expression {
    return { kind: 'operator', at, operator: Operator.If, operands: [whenTrue, condition, whenFalse] };
  }

  protected loopClauses(): LoopClause[] {
    this.expect('for');
    const pattern = this.name('a loop variable');
    this.expect('in');
    return [{ kind: 'for', pattern, collection: this.expression() }];
  }

  protected block(): Statement[] {
    this.expectColon();
    return this.statements();
  }

  private statements(): Statement[] {
    const statements: Statement[] = [];
    while (!this.sees(';') && !this.sees('elif') && !this.sees('else') && this.next.kind !== 'end') {
      const statement = this.nested(() => this.statement());
      const hint =
        'body' in statement || statement.kind === 'if'
          ? "Close the block with a ';' of its own."
          : "End each statement with ';'.";
      this.expect(';', hint);
      statements.push(statement);
    }
    return statements;
  }

  private statement(): Statement {
    const at = this.next;
    if (this.sees('@')) return this.labelled(() => [this.nested(() => this.statement())]);
    if (this.sees('if')) return this.ifStatement();
    if (this.sees('while')) return this.whileStatement();
    if (this.sees('for')) return this.forStatement();
    if (this.sees('assert')) return this.assertStatement();
    if (this.sees('go')) return this.goStatement();
    if (this.accept('pass')) return { kind: 'pass', at };
    if (this.accept('atomic')) return { kind: 'atomic', at, body: this.block() };
    if (this.accept('import')) return { kind: 'import', at, module: this.name('a module'), names: '*' };
    if (this.accept('call')) return { kind: 'evaluate', expression: this.expression(), at: this.since(at) };
    if (this.accept('del')) return { kind: 'delete', target: this.expression(), at: this.since(at) };
    if (this.accept('def'))
      return { kind: 'def', name: this.name(), parameters: this.pattern(), at: this.since(at), body: this.block() };
    if (this.accept('const')) return { ...this.definition(), kind: 'const', at: this.since(at) };
    if (this.accept('let')) {
      const clauses = this.separated(() => this.definition());
      return { kind: 'guarded', at: this.since(at), isAtomic: false, clauses, body: this.block() };
    }
    if (this.accept('spawn')) {
      const call = this.expression();
      const tag = this.accept(',') ? this.expression() : undefined;
      return { kind: 'spawn', at: this.since(at), call, tag, isEternal: false };
    }
    return this.assignment();
  }

  private definition(): Extract<GuardClause, { kind: 'let' }> {
    const pattern = this.name();
    this.expect('=');
    return { kind: 'let', pattern, value: this.expression() };
  }

  private assignment(): Statement {
    const first = this.next;
    const target = this.expression();
    if (this.sees('~>')) return { kind: 'progress', at: first, conditions: [], claims: [this.leadsTo(target, first)] };
    const isUpdate = this.next.kind === 'symbol' && this.next.text.endsWith('=');
    const isEquality = target.kind === 'operator' && target.operator === Operator.Equal;
    const remedy = isEquality ? "To assign, write '=' and not '=='." : "To call a method, write 'call' before it.";
    this.expect('=', isUpdate ? "CXL has only plain assignment, as in 'x = x + 1'." : remedy);
    return { kind: 'assign', targets: [target], value: this.expression(), at: this.since(first) };
  }
}
