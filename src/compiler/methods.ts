import { Op } from '../../isa/opcodes.js';
import { NONE, UNDEFINED } from '../../isa/values.js';
import { blocksOf, type Expression, type Name, namesIn, type Pattern, type Statement } from '../frontend/common/ast.js';
import { InputError } from '../frontend/common/diagnostic.js';
import { locationOf, type Span } from '../frontend/common/source.js';
import { RESULT_SLOT } from './assembler.js';
import { compileExpression } from './expressions.js';
import type { Generator } from './generator.js';
import type { Routine, Target } from './program.js';
import type { Scope } from './scope.js';
import { compileBlock } from './statements.js';

interface MethodSyntax {
  at: Span;
  parameters: Pattern;
  /** Without this, the result is called `result` and has a default. */
  result?: Name;
  /** Statements, or the expression of a lambda. */
  body: Statement[] | Expression;
}

export function compileMethod(generator: Generator, method: Routine, syntax: MethodSyntax, outer: Scope): void {
  const { at, parameters, result, body } = syntax;
  generator.defineMethod(method, at, (frame) => {
    const scope = outer.child();
    const resultName = result?.name ?? 'result';
    if (Array.isArray(body)) {
      scope.bindings.set(resultName, { kind: 'local', slot: RESULT_SLOT, method, isAlwaysSet: !result });
      method.variables.push({
        name: resultName,
        slot: RESULT_SLOT,
        start: method.start,
        end: Number.POSITIVE_INFINITY,
      });
    }
    method.parameters = namesIn(parameters).map(({ name }) => name);
    generator.warnings.calls.noteMethod(method, parameters);
    frame.b = generator.declarePattern(parameters, scope, []);
    frame.c = result ? UNDEFINED : generator.isCxl ? generator.values.collection(Op.Tuple, []) : NONE;
    if (Array.isArray(body)) {
      if (!generator.isCxl) declareMethods(generator, body, scope);
      compileBlock(generator, body, scope);
    } else {
      compileExpression(generator, body, scope);
      generator.emit(Op.StoreVar, at, { a: RESULT_SLOT, variable: resultName });
    }
  });
}

function nameTarget(scope: Scope, { name, at }: Name, target: Target): void {
  if (scope.ownNames.has(name)) {
    throw new InputError('name', `'${name}' is defined twice in ${locationOf(at).file}`, at, 'Rename one of the two.');
  }
  scope.ownNames.add(name);
  scope.bindings.set(name, { kind: 'constant', value: target.value, target });
}

/** In Harmony a method can be named before its definition. */
export function declareMethods(generator: Generator, statements: Statement[], scope: Scope): void {
  for (const statement of statements) {
    if (statement.kind === 'def') {
      const method = generator.declareMethod(statement.name.name);
      generator.declared.set(statement, method);
      nameTarget(scope, statement.name, method);
    } else for (const block of blocksOf(statement)) declareMethods(generator, block, scope);
  }
}

/** Labels belong to the whole module. Harmony names them by constants, and CXL by atoms. */
export function declareLabels(generator: Generator, statements: Statement[], scope: Scope): void {
  for (const statement of statements) {
    if (statement.kind === 'labelled') {
      const label = generator.declareLabel(statement.label.name);
      generator.declared.set(statement, label);
      generator.warnings.checkLabel(statement.label);
      if (!generator.isCxl) nameTarget(scope, statement.label, label);
    }
    for (const block of blocksOf(statement)) declareLabels(generator, block, scope);
  }
}
