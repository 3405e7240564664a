// Harmony's statements, as in its grammar and in appendix A of "Concurrent Programming in Harmony".

import { BlockStores } from '../../../isa/opcodes.js';
import { type Expression, type GuardClause, namesIn, type Statement } from '../common/ast.js';
import { InputError } from '../common/diagnostic.js';
import { type Token, tokenize } from '../common/lexer.js';
import type { Source } from '../common/source.js';
import type { Misprints } from '../common/typography.js';
import { Continuations } from './continuations.js';
import { HarmonyExpressionParser } from './expression-parser.js';
import { layOut } from './layout.js';

const UNSUPPORTED = new Map([
  ['return', "Name the result with 'returns r' in the 'def', and assign to it."],
  ['break', "Let the loop's condition test a variable."],
  ['continue', "Put the rest of the loop's body under an 'if'."],
]);

export class HarmonyParser extends HarmonyExpressionParser {
  constructor(
    source: Source,
    misprints: Misprints,
    readonly continuations = new Continuations(),
  ) {
    super(layOut(tokenize(source, 'harmony', misprints), continuations));
  }

  program(): Statement[] {
    const header = this.serviceHeader();
    const statements = this.continuations.explaining(() => this.statements());
    if (this.next.kind !== 'end') this.expected('a statement');
    return header ? [header, ...statements] : statements;
  }

  /** `service` is a keyword only as a file's first word, where a variable of that name cannot have a value yet. */
  private serviceHeader(): Statement | undefined {
    if (!this.sees('service') || this.peek(1).kind !== 'name' || !this.sees('(', 2)) return undefined;
    if (this.tokens.some((token, i) => token.text === 'service' && this.tokens[i - 1]?.text === 'def'))
      return undefined;
    const at = this.advance();
    return { kind: 'service', constructorCall: this.expression(), at: this.since(at) };
  }

  protected block(): Statement[] {
    this.expectColon();
    return this.body();
  }

  private body(): Statement[] {
    if (this.next.kind === 'newline')
      this.expected('an indented block', "Indent the block's lines, or write 'pass' for an empty one.");
    if (this.next.kind !== 'indent') return this.nested(() => this.line());
    this.advance();
    const statements = this.statements();
    this.advance();
    // A semicolon on a line of its own may close a block, even before an `else`.
    if (this.sees(';') && this.peek(1).kind === 'newline') this.position += 2;
    return statements;
  }

  private statements(): Statement[] {
    const lines: Statement[][] = [];
    while (this.next.kind !== 'dedent' && this.next.kind !== 'end') {
      if (this.next.kind === 'newline' || this.sees(';')) this.advance();
      else if (this.accept(':')) lines.push(this.nested(() => this.labelledBody()));
      else lines.push(this.nested(() => this.line()));
    }
    return lines.flat();
  }

  /** A compound statement, or simple ones up to the end of the line. */
  private line(): Statement[] {
    const compound = this.compound();
    if (compound) return [compound];
    const statements = [this.simple()];
    while (this.accept(';') && this.next.kind !== 'newline') statements.push(this.simple());
    if (this.next.kind !== 'newline' && this.next.kind !== 'end') {
      const continued = this.tokens
        .slice(Math.max(this.position - 1, 0), this.position + 1)
        .some((token) => token.indentation);
      const hint = continued
        ? 'A line that is indented further continues the one before it.'
        : 'An operator or a comma may be missing.';
      this.expected('the end of the statement', hint);
    }
    this.advance();
    return statements.flat();
  }

  private compound(): Statement | undefined {
    const at = this.next;
    if (this.sees('@')) return this.labelled(() => this.labelledBody());
    if (at.kind === 'name' && !this.isReserved(at.text) && this.sees(':', 1)) {
      const label = this.name();
      this.advance();
      // Earlier years wrote `atomic:`, which reads as a label and means the same, any number of times.
      if (at.text === 'atomic') return { kind: 'atomic', at, body: this.body() };
      return { kind: 'labelled', at, label, isAtomic: true, body: this.labelledBody() };
    }
    const prefix = this.atomicPrefix();
    if (
      prefix > 0 &&
      [':', 'if', 'while', 'for', 'let', 'when', 'def', 'atomically'].some((word) => this.sees(word, prefix))
    ) {
      this.position += prefix;
      const statement = this.compound();
      return this.atomic(at, statement ? [statement] : this.block(), statement !== undefined);
    }
    if (this.sees('if')) return this.ifStatement();
    if (this.sees('while')) return this.whileStatement();
    if (this.sees('for')) return this.forStatement();
    if (this.sees('let') || this.sees('when')) return this.guarded();
    return this.sees('def') ? this.definition() : undefined;
  }

  private labelledBody(): Statement[] {
    if (this.next.kind !== 'newline') return this.body();
    this.advance();
    return [];
  }

  /** How many of the words that come next are `atomically` or `unfenced atomically`. */
  private atomicPrefix(): number {
    return this.sees('atomically') ? 1 : this.sees('unfenced') && this.sees('atomically', 1) ? 2 : 0;
  }

  /** `atomically` before a statement that waits covers each attempt; before a block, all of it. */
  private atomic(at: Token, body: Statement[], isPrefix: boolean): Statement {
    const [first] = body;
    const stores = at.text === 'unfenced' ? BlockStores.Buffered : BlockStores.Fenced;
    if (isPrefix && first.kind === 'guarded') return { ...first, isAtomic: true, stores };
    if (isPrefix && first.kind === 'def') return { ...first, body: [{ kind: 'atomic', at, stores, body: first.body }] };
    return { kind: 'atomic', at, stores, body };
  }

  private guarded(): Statement {
    const at = this.next;
    const clauses: GuardClause[] = [];
    do {
      if (this.accept('let')) {
        const pattern = this.pattern();
        this.expect('=');
        clauses.push({ kind: 'let', pattern, value: this.tuple() });
      } else if (this.accept('when') && this.accept('exists')) {
        const pattern = this.pattern();
        this.expect('in');
        clauses.push({ kind: 'exists', pattern, options: this.expression() });
      } else clauses.push({ kind: 'when', condition: this.expression() });
    } while (this.continuesWith('let', 'when'));
    const head = this.since(at);
    this.continuesWith(':');
    return { kind: 'guarded', at: head, isAtomic: false, clauses, body: this.block() };
  }

  private definition(): Statement {
    const at = this.advance();
    const name = this.name('the name of a method');
    const parameters = this.pattern();
    const result = this.accept('returns') ? this.name() : undefined;
    return { kind: 'def', at: this.since(at), name, parameters, result, body: this.block() };
  }

  private imports(): Statement[] {
    const at = this.advance();
    if (at.text === 'import') {
      return this.separated(() => this.anyName('a module')).map((module) => {
        this.importedModules.add(module.name);
        return { kind: 'import', at, module };
      });
    }
    const module = this.anyName('a module');
    this.expect('import');
    return [
      { kind: 'import', at, module, names: this.accept('*') ? '*' : this.separated(() => this.anyName('a name')) },
    ];
  }

  private simple(): Statement[] {
    if (this.sees('import') || this.sees('from')) return this.imports();
    const at = this.next;
    const prefix = this.atomicPrefix();
    this.position += prefix;
    if (prefix === 0) return [this.keywordStatement() ?? this.expressionStatement()];
    return [this.atomic(at, [this.keywordStatement() ?? this.expressionStatement()], true)];
  }

  private keywordStatement(): Statement | undefined {
    const at = this.next;
    const word = at.kind === 'name' ? at.text : '';
    const hint = UNSUPPORTED.get(word);
    if (hint) throw new InputError('syntax', `Harmony has no '${word}' statement`, at, hint);
    if (word === 'assert') return this.assertStatement();
    if (word === 'go') return this.goStatement();
    const keyword = (): boolean => this.accept(word);
    switch (word) {
      case 'pass':
        return { kind: 'pass', at: this.advance() };
      case 'builtin':
        // It names a faster version of a method that the file goes on to define.
        keyword();
        this.name();
        this.operand();
        return { kind: 'pass', at };
      case 'await': {
        keyword();
        const clauses: GuardClause[] = [{ kind: 'when', condition: this.expression() }];
        return { kind: 'guarded', at: this.since(at), isAtomic: false, clauses, body: [] };
      }
      case 'const':
      case 'var': {
        keyword();
        const pattern = this.pattern();
        this.expect('=');
        return { kind: word, pattern, value: this.tuple(), at: this.since(at) };
      }
      case 'invariant':
      case 'finally':
        keyword();
        return { kind: word, condition: this.expression(), at: this.since(at) };
      case 'sequential':
        keyword();
        return { kind: word, names: this.separated(() => this.name()), at: this.since(at) };
      case 'global':
        keyword();
        return { kind: word, names: namesIn(this.pattern()), at: this.since(at) };
      case 'del':
        keyword();
        return { kind: 'delete', target: this.expression(), at: this.since(at) };
      case 'trap':
        keyword();
        return { kind: 'trap', call: this.expression(), at: this.since(at) };
      case 'print':
        keyword();
        return { kind: 'print', operands: this.oneOrTwo(), at: this.since(at) };
      case 'spawn': {
        keyword();
        const isEternal = this.accept('eternal');
        const [call, tag] = this.oneOrTwo();
        return { kind: 'spawn', at: this.since(at), call, tag, isEternal };
      }
    }
    return undefined;
  }

  private oneOrTwo(): Expression[] {
    const first = this.expression();
    return this.accept(',') ? [first, this.expression()] : [first];
  }

  /** The operator of `+=` and its like, if one comes next. */
  private updateOperator(): string | undefined {
    const { kind, text } = this.next;
    const operator = kind === 'symbol' && text.endsWith('=') ? text.slice(0, -1) : '';
    return this.binaryOperators.has(operator) && !this.binaryOperators.has(text) ? operator : undefined;
  }

  private expressionStatement(): Statement {
    const first = this.next;
    if (['elif', 'else'].some((word) => this.sees(word))) {
      throw new InputError('syntax', `this '${first.text}' follows no 'if'`, first, "Line it up with its 'if'.");
    }
    const targets = [this.tuple()];
    if (this.sees('~>'))
      return { kind: 'progress', at: first, conditions: [], claims: [this.leadsTo(targets[0], first)] };
    const found = this.binaryOperators.get(this.updateOperator() ?? '');
    if (found) {
      this.advance();
      const operand = this.tuple();
      const at = this.since(first);
      return { kind: 'update', at, target: targets[0], combine: (old) => this.join(...found, [old, operand], at) };
    }
    while (this.accept('=')) targets.push(this.tuple());
    const at = this.since(first);
    const [value] = targets.splice(-1);
    return targets.length > 0 ? { kind: 'assign', at, targets, value } : { kind: 'evaluate', at, expression: value };
  }
}
