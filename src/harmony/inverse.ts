// The inverse of a service: its most general user, which calls an implementation and checks the answers.

import { Op, Operator } from '../../isa/opcodes.js';
import { conjunctsOf, type Expression, type Name, namesIn, type Statement } from '../language/ast.js';
import { InputError } from '../language/diagnostic.js';
import type { Span } from '../language/source.js';
import { type Definition, functionsOf, type ServiceFunction } from './service.js';

/** Builds syntax that all stands at one place in the service's source. */
function syntaxAt(at: Span) {
  const name = (text: string): Name => ({ kind: 'name', at, name: text });
  const tuple = (items: Expression[]): Expression =>
    items.length === 1 ? items[0] : { kind: 'collection', at, op: Op.Tuple, items };
  const literal = (value: boolean | null): Expression => ({ kind: 'literal', at, value });
  return {
    name,
    literal,
    call: (callee: Expression, ...args: Expression[]): Expression => ({
      kind: 'apply',
      at,
      callee,
      args: [tuple(args)],
    }),
    member: (module: string, text: string): Expression => ({
      kind: 'apply',
      at,
      callee: name(module),
      args: [{ kind: 'string', at, text }],
    }),
    address: (variable: string): Expression => ({ kind: 'address', at, target: name(variable) }),
    choose: (operand: Expression): Expression => ({ kind: 'primitive', at, op: Op.Choose, operand }),
    assign: (target: string, value: Expression): Statement => ({ kind: 'assign', at, targets: [name(target)], value }),
    declare: (variable: string, value: Expression): Statement => ({ kind: 'var', at, pattern: name(variable), value }),
    when: (condition: Expression, body: Statement[]): Statement => ({
      kind: 'if',
      at,
      branches: [{ condition, body }],
    }),
    atomic: (body: Statement[]): Statement => ({ kind: 'atomic', at, body }),
  };
}

/** The inverse calls the implementation through this module name. */
export const IMPLEMENTATION = 'implementation';
// No program can write a name with a prime, so these cannot collide with the service's own.
/** The implementation's object, and the service's beside it. */
export const SUBJECT = "subject'";
const MODEL = "model'";
/** The method of the inverse that each user thread runs. */
export const USER = "user'";
const CALLED = "called'";
const RETURNED = "returned'";
const NEXT = "next'";
const NO_RESULT = "result'";
const NO_CALL = 'no more calls';

/** Waiting and asserting change places: the inverse calls when the input condition holds, and demands the output condition. */
function invert({ definition, inputCondition, inputPart, outputCondition, outputPart }: ServiceFunction): Definition {
  const { name, literal, call, member, address, assign, declare, when, atomic } = syntaxAt(definition.at);
  const args = namesIn(definition.parameters).slice(1);
  const checks: Statement[] = [];
  if (outputCondition)
    checks.push({ kind: 'assert', at: outputCondition.at, condition: outputCondition, claim: 'output condition' });
  checks.push(...outputPart);
  const { result } = definition;
  if (result) {
    const condition: Expression = {
      kind: 'operator',
      at: result.at,
      operator: Operator.Equal,
      operands: [name(RETURNED), result],
    };
    const message: Expression = { kind: 'collection', at: result.at, op: Op.Tuple, items: [name(RETURNED), result] };
    checks.push({ kind: 'assert', at: result.at, condition, message, claim: 'result' });
  }
  const body = [
    ...(result ? [assign(result.name, literal(null))] : []),
    declare(CALLED, literal(false)),
    atomic([when(inputCondition ?? literal(true), [...inputPart, assign(CALLED, literal(true))])]),
    when(name(CALLED), [
      declare(RETURNED, call(member(IMPLEMENTATION, definition.name.name), address(SUBJECT), ...args)),
      atomic(checks),
    ]),
  ];
  return { ...definition, body };
}

/** The set that an input condition draws a parameter from, in a conjunct `parameter in SET`. */
function domainOf({ definition, inputCondition }: ServiceFunction, parameter: Name): Expression {
  for (const conjunct of inputCondition ? conjunctsOf(inputCondition) : []) {
    if (conjunct.kind !== 'operator' || conjunct.operator !== Operator.In) continue;
    const [element, set] = conjunct.operands;
    if (element.kind === 'name' && element.name === parameter.name) return set;
  }
  const message = `the input condition of '${definition.name.name}' does not say what '${parameter.name}' can be`;
  throw new InputError('service', message, parameter.at, `Add '${parameter.name} in SET' to it.`);
}

/** A user makes any calls in any order, and may stop at any time. */
function userOf(functions: ServiceFunction[], at: Span): Definition {
  const { name, literal, call, address, choose, assign, declare } = syntaxAt(at);
  const option = (text: string): Expression => ({ kind: 'string', at, text });
  const options: Expression = {
    kind: 'collection',
    at,
    op: Op.Set,
    items: [NO_CALL, ...functions.map(({ definition }) => definition.name.name)].map(option),
  };
  const is = (operator: Operator, text: string): Expression => ({
    kind: 'operator',
    at,
    operator,
    operands: [name(NEXT), option(text)],
  });
  const branches = functions.map((one) => {
    const { definition } = one;
    const args = namesIn(definition.parameters)
      .slice(1)
      .map((parameter) => choose(domainOf(one, parameter)));
    const body: Statement[] = [
      { kind: 'evaluate', at: definition.at, expression: call(definition.name, address(MODEL), ...args) },
    ];
    return { condition: is(Operator.Equal, definition.name.name), body };
  });
  const loop: Statement = {
    kind: 'while',
    at,
    condition: is(Operator.NotEqual, NO_CALL),
    body: [{ kind: 'if', at, branches }, assign(NEXT, choose(options))],
  };
  const body = [assign(NO_RESULT, literal(null)), declare(NEXT, choose(options)), loop];
  return { kind: 'def', at, name: name(USER), parameters: name('_'), result: name(NO_RESULT), body };
}

/** The names of the functions that an implementation may leave out, which the constant `OPTIONAL` lists. */
function optionalFunctions(statements: Statement[]): string[] {
  return statements.flatMap((statement) => {
    if (statement.kind !== 'const' || statement.pattern.kind !== 'name' || statement.pattern.name !== 'OPTIONAL')
      return [];
    return statement.value.kind === 'collection'
      ? statement.value.items.flatMap((item) => (item.kind === 'string' ? item.text : []))
      : [];
  });
}

/** The most general user of the service, as a module. `offers` says which functions the implementation has. */
export function inverseOf(statements: Statement[], offers: (name: Name) => boolean): Statement[] {
  const [header, ...rest] = statements;
  const constructorCall = header?.kind === 'service' ? header.constructorCall : undefined;
  if (constructorCall?.kind !== 'apply' || constructorCall.callee.kind !== 'name') {
    throw new InputError(
      'service',
      'this module is not a service',
      header?.at,
      "A service starts with a line such as 'service Lock()'.",
    );
  }
  if (new RegExp(`^(def +|const +)?${IMPLEMENTATION}\\b`, 'm').test(header.at.source.text))
    throw new InputError('service', `a service cannot define the name '${IMPLEMENTATION}'`, header.at, 'Rename it.');
  const optional = optionalFunctions(rest);
  const functions = functionsOf(rest).filter(
    ({ definition }) => offers(definition.name) || !optional.includes(definition.name.name),
  );
  for (const required of [constructorCall.callee, ...functions.map(({ definition }) => definition.name)]) {
    if (!offers(required))
      throw new InputError('service', `the implementation has no method '${required.name}'`, required.at);
  }
  if (functions.length === 0)
    throw new InputError('service', 'the service has no functions', header.at, "Begin each with 'atomically'.");

  const { name, member, assign } = syntaxAt(header.at);
  const inverted = new Map<Statement, Statement>(functions.map((one) => [one.definition, invert(one)]));
  return [
    { kind: 'import', at: header.at, module: name(IMPLEMENTATION) },
    ...rest.map((statement) => inverted.get(statement) ?? statement),
    assign(MODEL, constructorCall),
    assign(SUBJECT, { ...constructorCall, callee: member(IMPLEMENTATION, constructorCall.callee.name) }),
    userOf(functions, header.at),
  ];
}
