import { Op, Operator, SpawnFlag, Trait } from '../../isa/opcodes.js';
import { NONE, TRUE } from '../../isa/values.js';
import { type Expression, type Statement, type StatementOf, splitLastArgument } from '../frontend/common/ast.js';
import { InputError, suggest } from '../frontend/common/diagnostic.js';
import type { Span } from '../frontend/common/source.js';
import { compileBranch, compileExpression, compileLoops, constantValue } from './expressions.js';
import type { Generator } from './generator.js';
import { compileMethod } from './methods.js';
import { checkEffect, checkIsValue } from './mistakes/uncalled.js';
import { type Instruction, isRoutine, type LocalVariable } from './program.js';
import { compilePredicate, compileProgress, matchConstant } from './properties.js';
import { access, assignableReference, compileAssignment, operandsOf, referenceOf } from './references.js';
import type { Scope } from './scope.js';

/** Compiles statements in `scope`, and returns the variables that their `var`s declare. */
export function compileBlock(generator: Generator, statements: Statement[], scope: Scope): LocalVariable[] {
  const variables: LocalVariable[] = [];
  for (const statement of statements) {
    if (statement.kind === 'var') {
      generator.warnings.calls.noteUnpacking(statement.pattern, statement.value, scope);
      compileExpression(generator, statement.value, scope);
      const known = variables.length;
      generator.bind(statement.pattern, scope, variables);
      generator.warnings.copies.noteDeclaration(variables.slice(known), statement.at, scope);
    } else if (statement.kind === 'atomic' || statement.kind === 'labelled') {
      // These are no scopes: a variable declared within lives on after them.
      variables.push(...compileWrapped(generator, statement, scope));
    } else compileStatement(generator, statement, scope);
  }
  return variables;
}

function compileInnerBlock(generator: Generator, statements: Statement[], outer: Scope, at: Span): void {
  generator.free(compileBlock(generator, statements, outer.child()), at);
}

function compileWrapped(
  generator: Generator,
  statement: StatementOf<'atomic' | 'labelled'>,
  scope: Scope,
): LocalVariable[] {
  const start = generator.here;
  const isAtomic = statement.kind === 'atomic' || statement.isAtomic;
  if (isAtomic) generator.enterAtomic(statement.at, false, statement.kind === 'atomic' ? statement.stores : undefined);
  const variables = compileBlock(generator, statement.body, scope);
  if (!isAtomic && generator.here === start) {
    // A thread needs an instruction to rest at.
    generator.push(NONE, statement.at);
    generator.emit(Op.Pop, statement.at);
  }
  if (isAtomic) generator.leaveAtomic(generator.program.code[generator.here - 1].at);
  const label = generator.declared.get(statement);
  if (label) [label.start, label.end] = [start, generator.here];
  return variables;
}

function compileIf(generator: Generator, { branches, otherwise, at }: StatementOf<'if'>, scope: Scope): void {
  const exits = branches.flatMap(({ condition, body }, i) => {
    const skip = compileBranch(generator, condition, scope, false);
    compileInnerBlock(generator, body, scope, at);
    const exit =
      otherwise || i < branches.length - 1
        ? [generator.emit(Op.Jump, generator.program.code[generator.here - 1].at)]
        : [];
    generator.land(skip);
    return exit;
  });
  if (otherwise) compileInnerBlock(generator, otherwise, scope, at);
  for (const exit of exits) generator.land(exit);
}

function compileWhile(generator: Generator, { condition, body, at }: StatementOf<'while'>, scope: Scope): void {
  const head = generator.here;
  const exit = compileBranch(generator, condition, scope, false);
  compileInnerBlock(generator, body, scope, at);
  generator.emit(Op.Jump, body.at(-1)?.kind === 'pass' ? body[body.length - 1].at : at, { a: head });
  generator.land(exit);
}

/** Tries the clauses again and again until all hold, then runs the body. */
function compileGuarded(
  generator: Generator,
  { isAtomic, stores, clauses, body, at }: StatementOf<'guarded'>,
  outer: Scope,
): void {
  const scope = outer.child();
  const variables: LocalVariable[] = [];
  const unmet: Instruction[] = [];
  const withoutOptions: Instruction[] = [];
  const head = generator.here;
  if (isAtomic) generator.enterAtomic(at, false, stores);
  for (const clause of clauses) {
    if (clause.kind === 'when') {
      unmet.push(compileBranch(generator, clause.condition, scope, false));
      continue;
    }
    const value = clause.kind === 'let' ? clause.value : clause.options;
    generator.warnings.calls.noteUnpacking(clause.pattern, value, scope);
    compileExpression(generator, value, scope);
    if (clause.kind === 'exists') {
      generator.emit(Op.Dup, at, { a: 1 });
      generator.push(generator.values.collection(Op.Set, []), at);
      generator.emit(Op.Nary, at, { a: Operator.Equal, b: 2 });
      withoutOptions.push(generator.emit(Op.JumpCond, at, { b: TRUE }));
      generator.emit(Op.Choose, clause.options.at);
    }
    generator.bind(clause.pattern, scope, variables);
  }
  compileInnerBlock(generator, body, scope, at);
  if (unmet.length + withoutOptions.length > 0) {
    const done = generator.emit(Op.Jump, at);
    generator.land(...withoutOptions);
    if (withoutOptions.length > 0) generator.emit(Op.Pop, at);
    generator.land(...unmet);
    generator.clear(variables, at);
    if (isAtomic) generator.emit(Op.AtomicDec, at);
    generator.emit(Op.Jump, at, { a: head });
    generator.land(done);
  }
  generator.free(variables, at);
  if (isAtomic) generator.leaveAtomic(at);
}

/** Whether evaluating a message can neither fail nor be seen, so that it matters only when it is shown. */
function isInert(message: Expression, scope: Scope): boolean {
  if (message.kind === 'collection')
    return message.op === Op.Tuple && message.items.every((item) => isInert(item, scope));
  if (message.kind !== 'name') return message.kind === 'literal' || message.kind === 'string';
  const binding = scope.resolve(message.name);
  return binding.kind === 'constant' || (binding.kind === 'local' && binding.isAlwaysSet);
}

function compileAssert(
  generator: Generator,
  { condition, message, claim, at }: StatementOf<'assert'>,
  scope: Scope,
): void {
  // In Harmony an assertion may not change the state.
  generator.enterAtomic(at, !generator.isCxl);
  checkIsValue(generator, condition, scope);
  generator.warnings.checkAssertion(condition);
  compileExpression(generator, condition, scope);
  if (message) {
    const start = generator.here;
    compileExpression(generator, message, scope);
    const isOnlyShown = isInert(message, scope);
    for (const instruction of generator.program.code.slice(start)) {
      if (instruction.op === Op.Load) instruction.traits |= Trait.InMessage;
      if (instruction.op === Op.PushVar && isOnlyShown) instruction.traits |= Trait.MessageOnly;
    }
  }
  generator.emit(Op.Assert, condition.at, { a: Number(message !== undefined), claim: claim ?? 'assertion' });
  generator.leaveAtomic(at, !generator.isCxl);
}

/** Pushes the call that `spawn` or `trap` will make later. */
function compileDelayedCall(generator: Generator, call: Expression, scope: Scope): void {
  generator.warnings.noteReference(referenceOf(generator, call, scope), scope);
  if (call.kind === 'dereference') compileExpression(generator, call.pointer, scope);
  else {
    for (const part of splitCall(call)) compileExpression(generator, part, scope);
    generator.emit(Op.Closure, call.at, { a: 2 });
  }
}

/** A call through a pointer may find its method in shared memory, and that is a load like any other. */
const traitsOfCall = (call: Expression): number => (call.kind === 'dereference' ? Trait.Break | Trait.Visible : 0);

function splitCall(call: Expression): [Expression, Expression] {
  if (call.kind === 'apply') return splitLastArgument(call);
  throw new InputError(
    'syntax',
    'expected a method and its argument',
    call.at,
    "A method without parameters takes '()'.",
  );
}

function compileSpawn(generator: Generator, { call, tag, isEternal, at }: StatementOf<'spawn'>, scope: Scope): void {
  const flags = (isEternal ? SpawnFlag.Eternal : 0) | (generator.isInModule ? SpawnFlag.Helper : 0);
  const start = generator.here;
  if (generator.isCxl) {
    const [method, argument] = splitCall(call);
    generator.warnings.noteReference(referenceOf(generator, call, scope), scope);
    compileExpression(generator, tag ?? argument, scope);
    if (tag) compileExpression(generator, argument, scope);
    else generator.emit(Op.Dup, at, { a: 1 });
    compileExpression(generator, method, scope);
  } else {
    compileDelayedCall(generator, call, scope);
    if (tag) compileExpression(generator, tag, scope);
  }
  const callee = generator.methodPushedAt(generator.isCxl ? generator.here - 1 : start);
  generator.emit(Op.Spawn, at, { a: generator.isCxl ? 3 : tag ? 2 : 1, b: flags, traits: traitsOfCall(call), callee });
}

function compileImport(generator: Generator, { module, names }: StatementOf<'import'>, scope: Scope): void {
  const known = new Set(generator.isCxl ? scope.bindings.values() : []);
  const imported = generator.surroundings.importModule(module);
  // CXL has one namespace, so a module's methods are those that its first import adds.
  const methods = [...imported.bindings.values()].flatMap((binding) =>
    binding.kind === 'constant' && binding.target && isRoutine(binding.target) && !known.has(binding)
      ? binding.target
      : [],
  );
  if (!generator.program.moduleMethods.has(module.name)) generator.program.moduleMethods.set(module.name, methods);
  // Harmony's `from` makes the module's own name known too, unless that means something else.
  if (!names || (!generator.isCxl && !scope.find(module.name))) {
    scope.bindings.set(module.name, { kind: 'module', scope: imported, isImplied: names !== undefined });
  }
  if (names === '*') {
    for (const [name, binding] of imported === scope ? [] : imported.bindings) {
      const isPublic =
        generator.isCxl || (!name.startsWith('_') && binding.kind !== 'local' && binding.kind !== 'module');
      if (
        binding.kind === 'intrinsic' &&
        binding.intrinsic.givesWay &&
        (scope.find(name) || scope.storedNames.has(name))
      )
        continue;
      if (isPublic) generator.warnings.names.checkImport(name, module.at, scope);
      if (isPublic && !scope.ownNames.has(name)) scope.bindings.set(name, binding);
    }
  } else {
    for (const { name, at } of names ?? []) {
      const isVariable = generator.program.globals.some((variable) => variable.name === imported.prefix + name);
      if (!isVariable && !imported.find(name)) {
        throw new InputError(
          'name',
          `the module '${module.name}' has no '${name}'`,
          at,
          suggest(name, imported.bindings.keys(), 'names'),
        );
      }
      generator.warnings.names.checkImport(name, at, scope);
      if (!scope.ownNames.has(name)) scope.bindings.set(name, imported.resolve(name));
    }
  }
}

function compileDef(generator: Generator, statement: StatementOf<'def'>, scope: Scope): void {
  const declared = generator.declared.get(statement);
  const method = declared && isRoutine(declared) ? declared : generator.declareMethod(statement.name.name);
  if (!declared) scope.bindings.set(method.name, { kind: 'constant', value: method.value, target: method });
  compileMethod(generator, method, statement, scope);
}

function compileStatement(generator: Generator, statement: Statement, scope: Scope): void {
  const { at } = statement;
  const evaluate = (expression: Expression) => (): void => compileExpression(generator, expression, scope);
  switch (statement.kind) {
    case 'evaluate':
      checkEffect(generator, statement.expression, scope);
      compileExpression(generator, statement.expression, scope);
      generator.emit(Op.Pop, at);
      break;
    case 'assign':
      compileAssignment(generator, statement.targets, statement.value, scope, at);
      break;
    case 'update': {
      const reference = { ...assignableReference(generator, statement.target, scope), subject: statement.target.at };
      const operands = operandsOf(generator, reference, scope, 'store');
      generator.inOrder(operands);
      if (operands.length > 0) generator.emit(Op.Dup, at, { a: operands.length });
      const old: Expression = { kind: 'emitted', at, emit: () => access(generator, Op.Load, reference, scope) };
      const updated = statement.combine(old);
      generator.warnings.noteAssignment(reference, updated, scope);
      compileExpression(generator, updated, scope);
      access(generator, Op.Store, { ...reference, at }, scope);
      break;
    }
    case 'delete': {
      const reference = assignableReference(generator, statement.target, scope);
      generator.inOrder(operandsOf(generator, reference, scope, 'store'));
      access(generator, Op.Del, { ...reference, at }, scope);
      break;
    }
    case 'const': {
      const whole = constantValue(generator, statement.value, scope, 'this value');
      generator.warnings.names.checkConstants(statement.pattern, scope);
      for (const [name, value] of matchConstant(generator, statement.pattern, whole)) {
        scope.ownConstants.add(name);
        scope.bindings.set(name, { kind: 'constant', value: generator.surroundings.override(name, scope) ?? value });
      }
      break;
    }
    case 'assert':
      compileAssert(generator, statement, scope);
      break;
    case 'print':
      generator.inOrder(statement.operands.map(evaluate));
      generator.emit(Op.Print, at, { a: statement.operands.length });
      break;
    case 'if':
      compileIf(generator, statement, scope);
      break;
    case 'while':
      compileWhile(generator, statement, scope);
      break;
    case 'for':
      compileLoops(generator, statement.clauses, scope, at, (inner) =>
        compileInnerBlock(generator, statement.body, inner, at),
      );
      break;
    case 'guarded':
      compileGuarded(generator, statement, scope);
      break;
    case 'def':
      compileDef(generator, statement, scope);
      break;
    case 'spawn':
      compileSpawn(generator, statement, scope);
      break;
    case 'go':
      generator.inOrder([statement.context, statement.value].map(evaluate));
      generator.emit(Op.Go, at);
      break;
    case 'trap':
      compileDelayedCall(generator, statement.call, scope);
      generator.emit(Op.Trap, at, { traits: traitsOfCall(statement.call) });
      break;
    case 'import':
      compileImport(generator, statement, scope);
      break;
    case 'sequential':
      for (const { name } of statement.names) {
        const binding = scope.resolve(name);
        if (binding.kind === 'local') binding.isSequential = true;
        if (binding.kind === 'global') generator.program.globals[generator.global(binding.name)].isSequential = true;
      }
      break;
    case 'global':
      for (const { name } of statement.names) scope.bindings.set(name, { kind: 'global', name: scope.prefix + name });
      break;
    case 'invariant':
    case 'finally': {
      const claim = statement.kind === 'invariant' ? 'invariant' : 'final condition';
      generator.predicates[statement.kind].push(compilePredicate(generator, statement.condition, scope, claim));
      break;
    }
    case 'milestone':
      generator.program.milestones.push({ name: statement.name, pc: generator.here });
      generator.emit(Op.Jump, at, { a: generator.here + 1, traits: Trait.Milestone });
      break;
    case 'progress':
      compileProgress(generator, statement, scope);
  }
}
