import { Fault } from '../../isa/faults.js';
import { INTEGER_BITS } from '../../isa/limits.js';
import { Op, Operator, UP_TO_MARK } from '../../isa/opcodes.js';
import { FALSE, NONE, TRUE } from '../../isa/values.js';
import type { Value } from '../engine/core/exports.js';
import { bool } from '../engine/core/values.js';
import type { Collection, Expression, ExpressionOf, LoopClause } from '../frontend/common/ast.js';
import { InputError } from '../frontend/common/diagnostic.js';
import { type Span, textOf } from '../frontend/common/source.js';
import { compileApplication } from './applications.js';
import { describeFault } from './faults.js';
import { Formatter } from './formatter.js';
import type { Generator } from './generator.js';
import { compileMethod } from './methods.js';
import { checkIsValue, checkOperands } from './mistakes/uncalled.js';
import { olderComparison } from './older-harmony.js';
import type { Instruction, LocalVariable } from './program.js';
import { assignableReference, compileAddress, isShared, operandsOf, referenceOf } from './references.js';
import type { Scope } from './scope.js';

/** The value of an expression that must be known before the program runs. `what` names it in the error. */
export function constantValue(generator: Generator, expression: Expression, scope: Scope, what: string): Value {
  const start = generator.here;
  generator.foldFault = undefined;
  compileExpression(generator, expression, scope);
  const { code } = generator.program;
  const last = code[code.length - 1];
  // A lambda is a constant, and its code stays where it is.
  if (expression.kind === 'lambda' || (generator.here === start + 1 && last.op === Op.Push)) {
    generator.truncate(generator.here - 1);
    return last.a;
  }
  const raised = generator.foldFault as Generator['foldFault'];
  if (raised && raised.fault !== Fault.NotIndexable) {
    const message = describeFault(raised, new Formatter(generator.values, generator.program), {
      op: Op.Nary,
      at: raised.at,
    });
    throw new InputError('constant', message, raised.at);
  }
  const variable = code
    .slice(start)
    .find((instruction) => instruction.variable && !instruction.variable.startsWith('%'));
  const hint = variable
    ? `'${variable.variable}' is a variable here. Define constants before they are used.`
    : 'A constant can be made of literals, operators and other constants, but not of calls or loops.';
  throw new InputError('constant', `${what} must be a constant`, variable?.at ?? expression.at, hint);
}

function compileLiteral(generator: Generator, { value, at }: ExpressionOf<'literal'>): void {
  const word = typeof value === 'bigint' ? generator.values.integer(value) : value === null ? NONE : bool(value);
  if (!word) throw new InputError('limit', `${textOf(at)} does not fit in an integer of ${INTEGER_BITS} bits`, at);
  generator.push(word, at);
}

/** CXL evaluates an entry's value before its key. */
function compileItems(generator: Generator, op: Collection, items: Expression[], scope: Scope): void {
  if (op === Op.Dict) generator.warnings.calls.noteDictionary(items, scope);
  const swaps = op === Op.Dict && generator.isCxl;
  for (let i = 0; i < items.length; i++) compileExpression(generator, items[swaps ? i ^ 1 : i], scope);
}

/** Jumps if the condition has the given value. */
export function compileBranch(
  generator: Generator,
  condition: Expression,
  scope: Scope,
  jumpsIf: boolean,
): Instruction {
  checkIsValue(generator, condition, scope);
  compileExpression(generator, condition, scope);
  return generator.emit(Op.JumpCond, condition.at, { b: bool(jumpsIf) });
}

/** Nested loops and filters around `body`. */
export function compileLoops(
  generator: Generator,
  clauses: LoopClause[],
  outer: Scope,
  at: Span,
  body: (scope: Scope) => void,
): void {
  const [clause, ...rest] = clauses;
  if (!clause) body(outer);
  else if (clause.kind === 'where') {
    const skip = compileBranch(generator, clause.condition, outer, false);
    compileLoops(generator, rest, outer, at, body);
    generator.land(skip);
  } else {
    generator.warnings.calls.noteSequence(clause.collection, outer);
    generator.warnings.calls.noteUnpacking(clause.key ?? clause.pattern, clause.collection, outer);
    compileExpression(generator, clause.collection, outer);
    const variables: LocalVariable[] = [generator.allocate('%collection'), generator.allocate('%position')];
    const withKeys = Number(clause.key !== undefined);
    generator.emit(Op.Iterate, clause.collection.at, { a: variables[0].slot, b: withKeys });
    const head = generator.here;
    const cut = generator.emit(Op.Cut, at, { b: variables[0].slot, c: withKeys });
    const scope = outer.child();
    if (clause.key) generator.bind(clause.key, scope, variables);
    generator.bind(clause.pattern, scope, variables);
    if (clause.collection.kind === 'operator' && clause.collection.operator === Operator.Range)
      for (const binding of scope.bindings.values()) if (binding.kind === 'local') binding.isCounter = true;
    compileLoops(generator, rest, scope, at, body);
    generator.emit(Op.Jump, at, { a: head });
    generator.land(cut);
    generator.free(variables, at);
  }
}

/** Compiles a condition. If it turns out to be `True` or `False`, leaves no code and returns that. */
function compileCondition(generator: Generator, condition: Expression, scope: Scope): Value | undefined {
  const start = generator.here;
  checkIsValue(generator, condition, scope);
  compileExpression(generator, condition, scope);
  const [value] = generator.constantsSince(start) ?? [];
  if (value !== TRUE && value !== FALSE) return undefined;
  generator.truncate(start);
  return value;
}

function compileLogical(generator: Generator, { operator, operands, at }: ExpressionOf<'logical'>, scope: Scope): void {
  const decisive = bool(operator === Operator.Or);
  const exits: Instruction[] = [];
  let isDecided = false;
  for (const operand of operands.slice(0, -1)) {
    const known = compileCondition(generator, operand, scope);
    isDecided = known === decisive;
    if (isDecided) break;
    if (known) continue;
    const onwards = generator.emit(Op.JumpCond, operand.at, { b: bool(operator === Operator.And) });
    generator.push(decisive, at);
    exits.push(generator.emit(Op.Jump, at));
    generator.land(onwards);
  }
  if (isDecided) generator.push(decisive, at);
  else compileExpression(generator, operands[operands.length - 1], scope);
  for (const exit of exits) generator.land(exit);
}

function compileConditional(generator: Generator, expression: ExpressionOf<'conditional'>, scope: Scope): void {
  const { condition, whenTrue, whenFalse, at } = expression;
  const known = compileCondition(generator, condition, scope);
  if (known) {
    compileExpression(generator, known === TRUE ? whenTrue : whenFalse, scope);
    return;
  }
  const otherwise = generator.emit(Op.JumpCond, condition.at, { b: FALSE });
  compileExpression(generator, whenTrue, scope);
  const exit = generator.emit(Op.Jump, at);
  generator.land(otherwise);
  compileExpression(generator, whenFalse, scope);
  generator.land(exit);
}

/** `a < b <= c` evaluates `b` once, and stops at the first comparison that fails. */
function compileComparisons(
  generator: Generator,
  { operators, operands, at }: ExpressionOf<'comparisons'>,
  scope: Scope,
): void {
  const start = generator.here;
  const middle = generator.allocate('%middle');
  const slot = { a: middle.slot, variable: middle.name };
  const exits: Instruction[] = [];
  const constants: (Value | undefined)[] = [];
  operands.forEach((operand, i) => {
    if (i > 0) generator.emit(Op.PushVar, at, slot);
    const operandStart = generator.here;
    compileExpression(generator, operand, scope);
    constants.push(generator.constantsSince(operandStart)?.[0]);
    if (i > 0) generator.emit(Op.Dup, at, { a: 1 });
    generator.emit(Op.StoreVar, at, slot);
    if (i === 0) return;
    // The operands lie left to right, and CXL's `Nary` takes them the other way round.
    if (generator.isCxl) generator.emit(Op.Tuple, at, { a: 2 });
    if (generator.isCxl) generator.emit(Op.Split, at, { a: 2 });
    generator.emit(Op.Nary, at, { a: operators[i - 1], b: 2 });
    exits.push(generator.emit(Op.JumpCond, at, { b: FALSE }));
  });
  generator.push(TRUE, at);
  const done = generator.emit(Op.Jump, at);
  for (const exit of exits) generator.land(exit);
  generator.push(FALSE, at);
  generator.land(done);
  generator.free([middle], at);
  if (!constants.every((constant) => constant !== undefined)) return;
  const results = operators.map((operator, i) => generator.values.operate(operator, constants.slice(i, i + 2)));
  const result = results.find((one) => one !== TRUE) ?? TRUE;
  // A comparison that fails is left to fail when it runs.
  if (!result) return;
  generator.truncate(start);
  generator.push(result, at);
}

function compileStop(generator: Generator, { target, at }: ExpressionOf<'stop'>, scope: Scope): void {
  const reference = generator.isCxl
    ? assignableReference(generator, target, scope)
    : referenceOf(generator, target, scope);
  if (isShared(reference)) {
    generator.inOrder(operandsOf(generator, reference, scope, 'escape'));
    generator.emit(Op.Stop, at, { a: reference.keys.length + 1, b: Number(!generator.isCxl) });
  } else if (generator.isCxl) throw new InputError('name', "'stop' needs a shared list", target.at);
  else {
    compileExpression(generator, target, scope);
    generator.emit(Op.Stop, at, { a: 1 });
  }
}

export function compileExpression(generator: Generator, written: Expression, scope: Scope): void {
  const mayCompare = written.kind === 'operator' || written.kind === 'comparisons';
  const expression = (mayCompare && olderComparison(generator, written, scope)) || written;
  const { at } = expression;
  const { values } = generator;
  const start = generator.here;
  switch (expression.kind) {
    case 'literal':
      compileLiteral(generator, expression);
      break;
    case 'string': {
      const text = values.string(expression.text);
      if (!text) throw new InputError('limit', 'this string is too long', at);
      generator.warnings.noteString(expression);
      generator.push(text, at);
      break;
    }
    case 'name':
    case 'apply':
    case 'dereference':
      compileApplication(generator, expression, scope);
      break;
    case 'collection': {
      const { op, items } = expression;
      compileItems(generator, op, items, scope);
      if (!generator.fold(start, at, (constants) => values.collection(op, constants)))
        generator.emit(op, at, { a: items.length });
      break;
    }
    case 'comprehension':
      generator.emit(Op.Mark, at);
      compileLoops(generator, expression.clauses, scope, at, (inner) =>
        compileItems(generator, expression.op, expression.items, inner),
      );
      generator.emit(expression.op, at, { a: UP_TO_MARK });
      break;
    case 'operator': {
      const { operator, operands } = expression;
      checkOperands(generator, operator, operands, scope);
      // From `Len` on, the operators are the built-in functions, most of which work on a collection.
      if (operator === Operator.In || operator >= Operator.Len)
        generator.warnings.calls.noteSequence(operands[operands.length - 1], scope);
      generator.inOrder(operands.map((operand) => () => compileExpression(generator, operand, scope)));
      const operate = (constants: Value[]): Value =>
        values.operate(operator, generator.isCxl ? constants.toReversed() : constants);
      if (!generator.fold(start, at, operate)) generator.emit(Op.Nary, at, { a: operator, b: operands.length });
      break;
    }
    case 'logical':
      compileLogical(generator, expression, scope);
      break;
    case 'comparisons':
      compileComparisons(generator, expression, scope);
      break;
    case 'conditional':
      compileConditional(generator, expression, scope);
      break;
    case 'address':
      compileAddress(generator, expression.target, scope, at);
      break;
    case 'lambda': {
      const method = generator.declareMethod('lambda');
      compileMethod(generator, method, expression, scope);
      generator.method.uses.add(method);
      generator.push(method.value, at);
      break;
    }
    case 'stop':
      compileStop(generator, expression, scope);
      break;
    case 'primitive':
      compileExpression(generator, expression.operand, scope);
      if (expression.op === Op.Ident) generator.emit(Op.Pop, at);
      generator.emit(expression.op, at);
      break;
    case 'emitted':
      expression.emit();
  }
}
