// Invariants, final conditions and leads-to properties. Each predicate becomes a method that asserts it.

import { Op } from '../../isa/opcodes.js';
import { Kind, NONE, TRUE } from '../../isa/values.js';
import type { Value } from '../engine/core/exports.js';
import {
  conjunctsOf,
  type Expression,
  type LeadsTo,
  type LoopClause,
  namesIn,
  type Pattern,
  type StatementOf,
} from '../frontend/common/ast.js';
import { diagnose, InputError } from '../frontend/common/diagnostic.js';
import { type Span, textOf } from '../frontend/common/source.js';
import { compileExpression, constantValue } from './expressions.js';
import { Formatter } from './formatter.js';
import type { Generator } from './generator.js';
import { checkIsValue } from './mistakes/uncalled.js';
import type { Instruction, Obligation, Routine } from './program.js';
import type { Scope } from './scope.js';

const MAX_BINDINGS = 1000;

function definePredicate(generator: Generator, name: string, at: Span, body: () => void): Routine {
  const method = generator.declareMethod(name);
  generator.program.main.uses.add(method);
  generator.defineMethod(method, at, (frame) => {
    frame.b = frame.c = NONE;
    body();
  });
  return method;
}

/** Each conjunct is asserted by itself, so that a failure can name the one that is false. */
export function compilePredicate(
  generator: Generator,
  condition: Expression,
  scope: Scope,
  claim: Instruction['claim'],
): Routine {
  return definePredicate(generator, claim ?? 'predicate', condition.at, () => {
    for (const conjunct of conjunctsOf(condition)) {
      checkIsValue(generator, conjunct, scope);
      compileExpression(generator, conjunct, scope);
      generator.emit(Op.Assert, conjunct.at, { claim, b: Number(claim === undefined) });
    }
  });
}

/** One predicate that holds when all of these do. */
export function conjoin(generator: Generator, predicates: Routine[], at: Span): Routine | undefined {
  if (predicates.length <= 1) return predicates[0];
  return definePredicate(generator, 'predicates', at, () => {
    for (const predicate of predicates) {
      generator.inOrder([() => generator.push(predicate.value, at), () => generator.push(NONE, at)]);
      generator.emit(Op.Apply, at);
      generator.emit(Op.Pop, at);
    }
  });
}

/** The parts of a constant that a pattern's names stand for. */
export function matchConstant(generator: Generator, pattern: Pattern, value: Value): [string, Value][] {
  if (pattern.kind === 'name') return [[pattern.name, value]];
  const items = generator.values.kind(value) === Kind.List ? generator.values.words(value) : undefined;
  if (items?.length !== pattern.items.length) {
    throw new InputError('constant', `this pattern needs a tuple of ${pattern.items.length} values`, pattern.at);
  }
  return pattern.items.flatMap((item, i) => matchConstant(generator, item, items[i]));
}

/** A scope for each binding of the clauses, in which the bound names are constants. */
function unroll(generator: Generator, clauses: LoopClause[], outer: Scope): Scope[] {
  let scopes = [outer];
  for (const clause of clauses) {
    scopes = scopes.flatMap((scope) => {
      if (clause.kind === 'where')
        return constantValue(generator, clause.condition, scope, "a property's filter") === TRUE ? [scope] : [];
      const range = constantValue(generator, clause.collection, scope, "a property's range");
      const kind = generator.values.kind(range);
      if (clause.key || (kind !== Kind.Set && kind !== Kind.List)) {
        throw new InputError('constant', 'a property ranges over the elements of a set or list', clause.collection.at);
      }
      const elements = generator.values.words(range, MAX_BINDINGS + 1);
      if (elements.length * scopes.length > MAX_BINDINGS) {
        throw new InputError('limit', `a property can have ${MAX_BINDINGS} bindings at most`, clause.collection.at);
      }
      return elements.map((element) => {
        const inner = scope.child();
        for (const [name, value] of matchConstant(generator, clause.pattern, element))
          inner.bindings.set(name, { kind: 'constant', value });
        return inner;
      });
    });
  }
  return scopes;
}

function affirm(generator: Generator, side: Expression): void {
  if (side.kind === 'logical') for (const operand of side.operands) affirm(generator, operand);
  else if (side.kind === 'apply') generator.affirmed.add(side.args[side.args.length - 1]);
}

function compileLeadsTo(generator: Generator, { at, premise, goal, clauses }: LeadsTo, outer: Scope): Obligation[] {
  for (const side of [premise, goal]) affirm(generator, side);
  const names = clauses.flatMap((clause) => (clause.kind === 'for' ? namesIn(clause.pattern) : []));
  const formatter = new Formatter(generator.values, generator.program);
  const span = { ...at, end: clauses.length > 0 ? at.source.text.indexOf('for', goal.at.end) : at.end };
  return unroll(generator, clauses, outer).map((scope) => {
    const bound = names.map((name) => constantValue(generator, name, scope, 'a bound name'));
    return {
      at: span,
      binding: names.map((name, i) => `${textOf(name.at)} = ${formatter.format(bound[i])}`).join(', '),
      bound: bound.length === 1 ? bound[0] : undefined,
      premise: compilePredicate(generator, premise, scope, undefined),
      goal: compilePredicate(generator, goal, scope, undefined),
    };
  });
}

export function compileProgress(generator: Generator, statement: StatementOf<'progress'>, scope: Scope): void {
  if (scope.parent) {
    const hint = "To range over threads, write 'P ~> Q for i in THREADS'.";
    throw new InputError('syntax', 'a leads-to property must stand at the top level of its file', statement.at, hint);
  }
  const conditions = statement.conditions.flatMap((condition) => compileLeadsTo(generator, condition, scope));
  const claims = statement.claims.flatMap((claim) => {
    const obligations = compileLeadsTo(generator, claim, scope);
    if (obligations.length === 0)
      generator.program.warnings.push(
        diagnose('constant', 'this property ranges over nothing, so it checks nothing', claim.at),
      );
    return obligations;
  });
  generator.program.properties.push({
    conditions,
    claims,
    isAssumed: generator.assumesProgress,
  });
}
