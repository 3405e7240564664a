// Under weak memory, a call that lets another return must publish its thread's earlier stores. Each user makes a plain
// store before its call. While that is not seen, a call that returns must also be able to without that user's input part.
import { Op, Operator } from '../../../isa/opcodes.js';
import { blocksOf, type Expression, type Statement } from '../common/ast.js';
import type { Span } from '../common/source.js';
import { Syntax } from '../harmony/syntax.js';

/** For each user: whether its store has reached memory. */
const PUBLISHED = "published'";
/** `None`, or the user whose input part was the latest change, and the state before it. */
const LATEST = "latest'";
const PRESENT = "present'";
const HELD = "held'";
/** What a user's own load saw of `PUBLISHED` after its call. */
const SEEN = "seen'";

const namesAssigned = (target: Expression): string[] =>
  target.kind === 'name'
    ? [target.name]
    : target.kind === 'collection' && target.op === Op.Tuple
      ? target.items.flatMap(namesAssigned)
      : [];

/** The shared variables that a module's top level sets. */
function variablesOf(statements: Statement[]): string[] {
  const locals = statements.flatMap((statement) =>
    statement.kind === 'var' && statement.pattern.kind === 'name' ? statement.pattern.name : [],
  );
  const assigned = statements.flatMap((statement) => {
    if (statement.kind === 'assign') return statement.targets.flatMap(namesAssigned);
    return statement.kind === 'def' ? [] : blocksOf(statement).flatMap(variablesOf);
  });
  return assigned.filter((name) => name !== '_' && !locals.includes(name));
}

export class Publication {
  private readonly syntax: Syntax;
  private readonly state: Expression;

  /** `model` is the variable that holds the service's object. `loadsPass` says that loads can complete out of order. */
  constructor(
    service: Statement[],
    model: string,
    at: Span,
    private readonly loadsPass: boolean,
  ) {
    this.syntax = new Syntax(at);
    this.state = this.syntax.tuple(...[...new Set([model, ...variablesOf(service)])].map(this.syntax.name));
  }

  initialise(users: number): Statement[] {
    const { assign, literal, tuple } = this.syntax;
    return [assign(PUBLISHED, tuple(...Array(users).fill(literal(true)))), assign(LATEST, literal(null))];
  }

  /** Goes before an input part. */
  remember(): Statement[] {
    const { assign, call, literal, me, name, tuple } = this.syntax;
    return [assign(LATEST, tuple(me(), this.state)), assign(call(name(PUBLISHED), me()), literal(false))];
  }

  /** The plain store, which goes between the input part and the call. */
  publish(at: Span): Statement {
    const { assign, call, literal, me, name } = new Syntax(at);
    return assign(call(name(PUBLISHED), me()), literal(true));
  }

  /** The plain load, which goes between the call and the output part if it could pass the call. */
  receive(at: Span): Statement[] {
    const { declare, name } = new Syntax(at);
    return this.loadsPass ? [declare(SEEN, name(PUBLISHED))] : [];
  }

  /**
   * `proof` sets the variable that it is given to whether the call could return as it did. `at` is the output
   * condition.
   */
  check(at: Span, proof: (held: string) => Statement[]): Statement {
    const { assign, call, declare, literal, name, operate, when } = this.syntax;
    const [caller, earlier] = [0n, 1n].map((part) => call(name(LATEST), literal(part)));
    return when(operate(Operator.NotEqual, name(LATEST), literal(null)), [
      when(operate(Operator.Not, call(name(this.loadsPass ? SEEN : PUBLISHED), caller)), [
        declare(PRESENT, this.state),
        assign(this.state, earlier),
        ...proof(HELD),
        assign(this.state, name(PRESENT)),
        {
          kind: 'assert',
          at,
          condition: new Syntax(at).name(HELD),
          message: caller,
          claim: 'publication',
        },
      ]),
    ]);
  }

  /** Goes with an output part, which is a later change. */
  forget(): Statement {
    return this.syntax.assign(LATEST, this.syntax.literal(null));
  }
}
