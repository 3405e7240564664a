import { Operator } from '../../../isa/opcodes.js';
import { blocksOf, type Expression, type Name, type Statement, type StatementOf } from '../common/ast.js';
import { InputError } from '../common/diagnostic.js';
import { textOf } from '../common/source.js';

export type Definition = StatementOf<'def'>;

export interface ServiceFunction {
  definition: Definition;
  /** The assertions with which the input part begins, and their conditions together. */
  assertions: StatementOf<'assert'>[];
  inputCondition?: Expression;
  inputPart: Statement[];
  outputCondition?: Expression;
  outputPart: Statement[];
  /** The variable that the function returns, if it sets one. */
  result?: Name;
}

const isAtomicPart = (statement?: Statement): boolean =>
  statement?.kind === 'atomic' || (statement?.kind === 'guarded' && statement.isAtomic);

const statementsIn = (block: Statement[]): Statement[] =>
  block.flatMap((statement) => [statement, ...blocksOf(statement).flatMap(statementsIn)]);

/** Methods that begin with neither part, such as the constructor and predicates, are helpers. */
function dissect(definition: Definition): ServiceFunction | undefined {
  const [first, ...rest] = definition.body;
  if (!isAtomicPart(first)) return undefined;
  const input = first.kind === 'atomic' ? first.body : [];
  const [output, extra] = first.kind === 'atomic' ? rest : [first, ...rest];
  const [clause, extraClause] = output?.kind === 'guarded' && output.isAtomic ? output.clauses : [];
  if (extra || extraClause || (output && clause?.kind !== 'when')) {
    const hint =
      "Write an 'atomically:' block that starts with 'assert', and then one 'atomically when CONDITION:' block.";
    throw new InputError(
      'service',
      `'${definition.name.name}' is not an input part followed by an output part`,
      (extra ?? output).at,
      hint,
    );
  }
  const assertions = input.filter((_, i) =>
    input.slice(0, i + 1).every(({ kind }) => kind === 'assert'),
  ) as StatementOf<'assert'>[];
  const operands = assertions.map(({ condition }) => condition);
  const setsResult = ({ kind, at }: Statement): boolean => kind === 'assign' && /^result\b/.test(textOf(at));
  const bareResult = statementsIn(definition.body).find(setsResult);
  return {
    definition,
    assertions,
    inputCondition:
      operands.length > 1 ? { kind: 'logical', at: operands[0].at, operator: Operator.And, operands } : operands[0],
    inputPart: input.slice(assertions.length),
    outputCondition: clause?.kind === 'when' ? clause.condition : undefined,
    outputPart: output?.kind === 'guarded' ? output.body : [],
    result: definition.result ?? (bareResult && { kind: 'name', at: bareResult.at, name: 'result' }),
  };
}

/** A method that looks meant as a function of the service, but has not the form of one and so would never be called. */
export function isMisshapen(definition: Definition): boolean {
  const { name, at, body } = definition;
  const mentions = at.source.text
    .replace(/#.*/g, '')
    .split(/\W+/)
    .filter((word) => word === name.name);
  return !isAtomicPart(body[0]) && (mentions.length === 1 || statementsIn(body).some(isAtomicPart));
}

export function functionsOf(statements: Statement[]): ServiceFunction[] {
  return statements.flatMap((statement) => (statement.kind === 'def' && dissect(statement)) || []);
}

/** The service as a module to import: a caller that breaks an input condition is told so. */
export function asStandIn(statements: Statement[]): Statement[] {
  const conditions = new Set<Statement>(functionsOf(statements).flatMap(({ assertions }) => assertions));
  const mark = (statement: Statement): Statement => {
    if (statement.kind === 'def' || statement.kind === 'atomic')
      return { ...statement, body: statement.body.map(mark) };
    return statement.kind === 'assert' && conditions.has(statement)
      ? { ...statement, claim: 'input condition' }
      : statement;
  };
  return statements.map(mark);
}
