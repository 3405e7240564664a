import { Op, Operator } from '../../../isa/opcodes.js';
import type { Expression, LoopClause, Name } from '../common/ast.js';
import type { Token } from '../common/lexer.js';
import { type BinaryOperators, COMMON_OPERATORS, Level, negation, Parser } from '../common/parser.js';
import { pythonAdvice } from '../common/python.js';
import type { Span } from '../common/source.js';
import { olderSyntaxAdvice } from './older.js';
import { Syntax } from './syntax.js';
import { PRIMITIVES, RESERVED, UNARY_OPERATORS, wordsUsedAsNames } from './words.js';

const BINARY: BinaryOperators = new Map([
  ...COMMON_OPERATORS,
  ['=>', [Level.Implication, Operator.Or]],
  ['|', [Level.BitOr, Operator.BitOr]],
  ['^', [Level.BitXor, Operator.BitXor]],
  ['&', [Level.BitAnd, Operator.BitAnd]],
  ['<<', [Level.Shift, Operator.ShiftLeft]],
  ['>>', [Level.Shift, Operator.ShiftRight]],
  ['//', [Level.Product, Operator.Divide]],
  ['mod', [Level.Product, Operator.Remainder]],
  ['**', [Level.Power, Operator.Power]],
]);

/** `get_ident()` is `me()`, but 0 during initialisation, which has ended before thread 0 runs. */
function identOf(operand: Expression, at: Span): Expression {
  const { literal, me, operate } = new Syntax(at);
  const condition = operate(Operator.Equal, { kind: 'primitive', at, op: Op.Ident, operand }, literal(null));
  return { kind: 'conditional', at, condition, whenTrue: literal(0n), whenFalse: me() };
}

export abstract class HarmonyExpressionParser extends Parser {
  protected readonly binaryOperators = BINARY;
  private readonly usedAsNames: Set<string>;
  /** `import list` makes `list.head` a member of the module, and leaves `list(s)` the operator. */
  protected readonly importedModules = new Set<string>();
  /** `end` is reserved only where it can close a lambda. */
  private openLambdas = 0;

  constructor(tokens: Token[]) {
    super(tokens);
    this.usedAsNames = wordsUsedAsNames(tokens);
  }

  override expected(what: string, hint?: string): never {
    return super.expected(what, olderSyntaxAdvice(this.next) ?? pythonAdvice(this.next, 'harmony') ?? hint);
  }

  protected isReserved(word: string): boolean {
    if (word === 'end') return this.openLambdas > 0;
    if (this.importedModules.has(word) && this.peek(1).kind === 'atom') return false;
    return RESERVED.has(word) && !this.usedAsNames.has(word);
  }

  /** A name that may also be a reserved word, as those of modules and fields are. */
  protected anyName(what: string): Name {
    if (this.next.kind !== 'name') this.expected(what);
    return { kind: 'name', at: this.next, name: this.advance().text };
  }

  protected prefixed(): Expression | undefined {
    const { kind, text } = this.next;
    if (kind !== 'symbol' && (kind !== 'name' || !this.isReserved(text))) return undefined;
    if (text === 'dict' && this.sees('{', 1)) return this.dictOperator();
    const operator = UNARY_OPERATORS.get(text);
    if (operator !== undefined) return this.prefixOperator(operator);
    const op = PRIMITIVES.get(text);
    if (op !== undefined) return this.prefixPrimitive(op);
    switch (text) {
      case '!':
        return this.prefix((pointer, at) => ({ kind: 'dereference', at, pointer }));
      case '?':
        return this.prefix((target, at) => ({ kind: 'address', at, target }));
      case 'stop':
        return this.prefix((target, at) => ({ kind: 'stop', at, target }));
      case 'get_ident':
        return this.prefix(identOf);
      case 'get_context':
        return this.prefix((operand, at) => ({
          kind: 'apply',
          at,
          callee: { kind: 'primitive', at, op: Op.Save, operand },
          args: [{ kind: 'literal', at, value: 1n }],
        }));
    }
    return undefined;
  }

  /** Today `dict` makes a dictionary of pairs. In earlier years `dict{` opened a literal or a comprehension. */
  private dictOperator(): Expression {
    const isAdjacent = this.next.end === this.peek(1).start;
    return this.prefix((operand, at) => {
      const isLiteral = operand.kind === 'collection' || operand.kind === 'comprehension';
      if (isLiteral && operand.op === Op.Dict) return operand;
      if (isAdjacent && operand.kind === 'comprehension') {
        const [item] = operand.items;
        const isPair =
          item.kind === 'name' || (item.kind === 'collection' && item.op === Op.Tuple && item.items.length === 2);
        if (!isPair) return this.keyedByElement(operand);
      }
      return { kind: 'operator', at, operator: Operator.ToDict, operands: [operand] };
    });
  }

  protected startsSpecial(): boolean {
    return this.sees('None') || this.sees('lambda');
  }

  protected special(): Expression | undefined {
    const at = this.next;
    if (this.accept('None')) return { kind: 'literal', at, value: null };
    if (this.sees('{')) return this.braced();
    if (!this.accept('lambda')) return undefined;
    const parameters = this.pattern();
    this.expect(':');
    this.openLambdas++;
    const body = this.expression();
    this.openLambdas--;
    this.expect('end', "A lambda reads 'lambda x: value end'.");
    return { kind: 'lambda', at: this.since(at), parameters, body };
  }

  private braced(): Expression {
    const opener = this.advance();
    if (this.accept(':')) {
      this.close(opener);
      return { kind: 'collection', at: this.since(opener), op: Op.Dict, items: [] };
    }
    if (this.sees(',') && this.sees('}', 1)) this.advance();
    if (this.sees('}')) return this.bracketed(Op.Set, opener);
    const first = this.expression();
    if (this.sees(':')) return this.dictionary(opener, first);
    if (!this.accept('..')) return this.bracketed(Op.Set, opener, first);
    const last = this.expression();
    this.accept(',');
    this.close(opener);
    return { kind: 'operator', at: this.since(opener), operator: Operator.Range, operands: [first, last] };
  }

  protected override application(): Expression {
    const first = this.next;
    let expression = super.application();
    while (this.accept('->')) {
      this.deepen();
      const { at, name } = this.anyName('a field name');
      const callee: Expression = { kind: 'dereference', at: expression.at, pointer: expression };
      expression = this.applied(
        { kind: 'apply', at: this.since(first), callee, args: [{ kind: 'string', at, text: name }] },
        first,
      );
    }
    return expression;
  }

  protected join(level: Level, operator: Operator, operands: Expression[], at: Span): Expression {
    if (level > Level.And) return { kind: 'operator', at, operator, operands };
    const parts = level === Level.Implication ? [negation(operands[0]), operands[1]] : operands;
    return { kind: 'logical', at, operator: level === Level.And ? Operator.And : Operator.Or, operands: parts };
  }

  protected conditional(condition: Expression, whenTrue: Expression, whenFalse: Expression, at: Span): Expression {
    return { kind: 'conditional', at, condition, whenTrue, whenFalse };
  }

  /** Skips a line end if one of these words starts the next line. */
  protected continuesWith(...words: string[]): boolean {
    const ahead = this.next.kind === 'newline' ? 1 : 0;
    const continues = words.some((word) => this.sees(word, ahead));
    if (continues) this.position += ahead;
    return continues;
  }

  /** A statement's clauses may go on over several lines, since it cannot end before its colon. */
  protected loopClauses(isStatement = false): LoopClause[] {
    const clauses: LoopClause[] = [];
    do {
      this.deepen();
      if (clauses.length > 0 && this.accept('where')) {
        clauses.push({ kind: 'where', condition: this.expression() });
        continue;
      }
      this.expect('for');
      const first = this.pattern();
      const value = this.accept(':') ? this.pattern() : undefined;
      this.expect('in', "A loop reads 'for x in collection'.");
      clauses.push({ kind: 'for', key: value && first, pattern: value ?? first, collection: this.expression() });
    } while (isStatement ? this.continuesWith('for', 'where') : this.sees('for') || this.sees('where'));
    return clauses;
  }

  /** Expressions with commas between them, which make a tuple without brackets. */
  protected tuple(): Expression {
    const first = this.next;
    const item = this.expression();
    if (this.sees('for')) {
      const clauses = this.nested(() => this.loopClauses());
      return { kind: 'comprehension', at: this.since(first), op: Op.Tuple, items: [item], clauses };
    }
    const items = this.commaList(
      () => this.expression(),
      () => this.startsExpression(),
      item,
    );
    return Array.isArray(items) ? { kind: 'collection', at: this.since(first), op: Op.Tuple, items } : items;
  }
}
