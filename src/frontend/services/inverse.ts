// The inverse of a service: its most general user, which calls an implementation and checks the answers.

import { BlockStores, Operator } from '../../../isa/opcodes.js';
import { conjunctsOf, type Expression, type Name, namesIn, type Pattern, type Statement } from '../common/ast.js';
import { InputError } from '../common/diagnostic.js';
import { type Span, textOf } from '../common/source.js';
import { Syntax } from '../harmony/syntax.js';
import { Publication } from './publication.js';
import { type Definition, functionsOf, isMisshapen, type ServiceFunction } from './service.js';
import { steer } from './steering.js';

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
const OPTIONS = "options'";
const NO_RESULT = "result'";
const NO_CALL = 'no more calls';

export interface InverseOptions {
  /** Says which functions the implementation has. */
  offers: (name: Name) => boolean;
  users: number;
  /** Whether a call must publish its thread's earlier stores, which only a weak memory can fail to do. */
  checksPublication: boolean;
  /** Whether loads can complete out of order, so that a call must also keep its thread's later loads behind it. */
  loadsPass: boolean;
  /** Whether the implementation's result decides the service's choice of one. */
  steersChoices: boolean;
}

/**
 * Statements that set `held` to whether the service, as it stands, lets the call return as it did. They change its
 * state.
 */
function couldReturn(
  { definition, outputPart, result }: ServiceFunction,
  condition: Expression,
  held: string,
): Statement[] {
  const { assign, declare, literal, name, operate, when } = new Syntax(definition.at);
  if (!result) return [declare(held, condition)];
  const matches = assign(held, operate(Operator.Equal, name(RETURNED), result));
  return [declare(held, condition), when(name(held), [...outputPart, matches, assign(result.name, literal(null))])];
}

function checksOf(one: ServiceFunction, result?: Name, publication?: Publication): Statement[] {
  const { outputCondition, outputPart } = one;
  const checks: Statement[] = [];
  if (outputCondition) {
    checks.push({ kind: 'assert', at: outputCondition.at, condition: outputCondition, claim: 'output condition' });
    if (publication)
      checks.push(publication.check(outputCondition.at, (held) => couldReturn(one, outputCondition, held)));
  }
  if (publication && outputPart.length > 0) checks.push(publication.forget());
  checks.push(...outputPart);
  if (!result) return checks;
  const { at, name, operate, tuple } = new Syntax(result.at);
  const condition = operate(Operator.Equal, name(RETURNED), result);
  return [...checks, { kind: 'assert', at, condition, message: tuple(name(RETURNED), result), claim: 'result' }];
}

/** The parameters after the object, in the shape in which they are passed. */
function furtherArguments({ parameters }: Definition): Expression[] {
  const argument = (pattern: Pattern): Expression =>
    pattern.kind === 'name' ? pattern : new Syntax(pattern.at).tuple(...pattern.items.map(argument));
  return parameters.kind === 'tuple' ? parameters.items.slice(1).map(argument) : [];
}

/**
 * Waiting and asserting change places: the inverse calls when the input condition holds, and demands the output
 * condition. It only observes, so its records bypass the store buffers. Each call passes a milestone of its name.
 */
function invert(one: ServiceFunction, { steersChoices }: InverseOptions, publication?: Publication): Definition {
  const { definition, inputCondition, inputPart, outputPart } = one;
  const { at, name, literal, call, member, address, assign, declare, when, atomic } = new Syntax(definition.at);
  const { result } = one;
  if (result && steersChoices) steer(outputPart, result, name(RETURNED));
  const args = furtherArguments(definition);
  const publishing = inputPart.length > 0 ? publication : undefined;
  const entry: Statement[] = [
    { kind: 'milestone', at, name: definition.name.name },
    ...(publishing?.remember() ?? []),
    ...inputPart,
    assign(CALLED, literal(true)),
  ];
  const body = [
    ...(result ? [assign(result.name, literal(null))] : []),
    declare(CALLED, literal(false)),
    atomic(BlockStores.Ghostly, [when(inputCondition ?? literal(true), entry)]),
    when(name(CALLED), [
      ...(publishing ? [publishing.publish(at)] : []),
      declare(RETURNED, call(member(IMPLEMENTATION, definition.name.name), address(SUBJECT), ...args)),
      ...(one.outputCondition && publication ? publication.receive(at) : []),
      atomic(BlockStores.Ghostly, checksOf(one, result, publication)),
    ]),
  ];
  return { ...definition, body };
}

const mentions = ({ at }: Expression, { name }: Name): boolean => textOf(at).split(/\W+/).includes(name);

/** The set that an input condition draws a parameter from, in a conjunct `parameter in SET`. */
function domainOf({ definition, inputCondition }: ServiceFunction, parameter: Name): Expression {
  const conjuncts = inputCondition ? conjunctsOf(inputCondition) : [];
  for (const [i, conjunct] of conjuncts.entries()) {
    if (conjunct.kind !== 'operator' || conjunct.operator !== Operator.In) continue;
    const [element, whenTrue] = conjunct.operands;
    if (element.kind !== 'name' || element.name !== parameter.name) continue;
    // A set that is looked up may exist only while the conjuncts before it hold.
    const further = namesIn(definition.parameters).slice(1);
    const operands = conjuncts.slice(0, i).filter((guard) => !further.some((name) => mentions(guard, name)));
    if (whenTrue.kind !== 'apply' || operands.length === 0) return whenTrue;
    const { at, set } = new Syntax(whenTrue.at);
    return {
      kind: 'conditional',
      at,
      condition: { kind: 'logical', at, operator: Operator.And, operands },
      whenTrue,
      whenFalse: set(),
    };
  }
  const message = `the input condition of '${definition.name.name}' does not say what '${parameter.name}' can be`;
  throw new InputError('service', message, parameter.at, `Add '${parameter.name} in SET' to it.`);
}

/** Calls a function with any arguments. While a parameter has no possible value, there is no call to make. */
function callOf(one: ServiceFunction, syntax: Syntax): Statement[] {
  const { name, literal, call, address, choose, assign, declare, operate, set, when } = syntax;
  const { definition } = one;
  const [object, ...parameters] = namesIn(definition.parameters);
  const choosing = (open: Name[]): Statement[] => {
    const parameter =
      open.find((candidate) => !open.some((other) => mentions(domainOf(one, candidate), other))) ?? open[0];
    if (!parameter)
      return [
        {
          kind: 'evaluate',
          at: definition.at,
          expression: call(definition.name, address(MODEL), ...furtherArguments(definition)),
        },
      ];
    return [
      declare(OPTIONS, operate(Operator.ToSet, domainOf(one, parameter))),
      when(operate(Operator.NotEqual, name(OPTIONS), set()), [
        declare(parameter.name, choose(name(OPTIONS))),
        assign(OPTIONS, literal(null)),
        ...choosing(open.filter((other) => other !== parameter)),
      ]),
    ];
  };
  // A parameter's set may depend on the object, and on other parameters, which are then chosen first.
  return [...(parameters.length > 0 ? [declare(object.name, address(MODEL))] : []), ...choosing(parameters)];
}

/** A user makes any calls in any order, and may stop at any time. */
function userOf(functions: ServiceFunction[], at: Span): Definition {
  const syntax = new Syntax(at);
  const { name, literal, choose, assign, declare, operate, set, string } = syntax;
  const options = set(...[NO_CALL, ...functions.map(({ definition }) => definition.name.name)].map(string));
  const is = (operator: Operator, text: string): Expression => operate(operator, name(NEXT), string(text));
  const branches = functions.map((one) => ({
    condition: is(Operator.Equal, one.definition.name.name),
    body: callOf(one, syntax),
  }));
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

/** The most general user of the service, as a module. */
export function inverseOf(statements: Statement[], options: InverseOptions): Statement[] {
  const { offers } = options;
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
  const constructorName = constructorCall.callee.name;
  for (const statement of rest) {
    if (
      statement.kind !== 'def' ||
      statement.name.name === constructorName ||
      !offers(statement.name) ||
      !isMisshapen(statement)
    )
      continue;
    const hint = "Begin it with 'atomically:' or 'atomically when', and put the rest within those blocks.";
    throw new InputError(
      'service',
      `'${statement.name.name}' does not begin with an input or output part, so it would never be called`,
      statement.at,
      hint,
    );
  }
  if (functions.length === 0)
    throw new InputError('service', 'the service has no functions', header.at, "Begin each with 'atomically'.");

  const { name, member, assign } = new Syntax(header.at);
  const publication = options.checksPublication
    ? new Publication(rest, MODEL, header.at, options.loadsPass)
    : undefined;
  const inverted = new Map<Statement, Statement>(
    functions.map((one) => [one.definition, invert(one, options, publication)]),
  );
  return [
    { kind: 'import', at: header.at, module: name(IMPLEMENTATION) },
    ...rest.map((statement) => inverted.get(statement) ?? statement),
    ...(publication?.initialise(options.users) ?? []),
    assign(MODEL, constructorCall),
    assign(SUBJECT, { ...constructorCall, callee: member(IMPLEMENTATION, constructorCall.callee.name) }),
    userOf(functions, header.at),
  ];
}
