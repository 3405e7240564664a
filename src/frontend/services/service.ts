import type { Expression, Statement, StatementOf } from '../common/ast.js';
import { InputError } from '../common/diagnostic.js';

export type Definition = StatementOf<'def'>;

export interface ServiceFunction {
  definition: Definition;
  inputCondition?: Expression;
  inputPart: Statement[];
  outputCondition?: Expression;
  outputPart: Statement[];
}

const isAtomicPart = (statement?: Statement): boolean =>
  statement?.kind === 'atomic' || (statement?.kind === 'guarded' && statement.isAtomic);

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
  const assertion = input[0]?.kind === 'assert' ? input[0] : undefined;
  return {
    definition,
    inputCondition: assertion?.condition,
    inputPart: input.slice(assertion ? 1 : 0),
    outputCondition: clause?.kind === 'when' ? clause.condition : undefined,
    outputPart: output?.kind === 'guarded' ? output.body : [],
  };
}

export function functionsOf(statements: Statement[]): ServiceFunction[] {
  return statements.flatMap((statement) => (statement.kind === 'def' && dissect(statement)) || []);
}

/** The service as a module to import: a caller that breaks an input condition is told so. */
export function asStandIn(statements: Statement[]): Statement[] {
  const conditions = new Set(functionsOf(statements).map(({ inputCondition }) => inputCondition));
  const mark = (statement: Statement): Statement => {
    if (statement.kind === 'def' || statement.kind === 'atomic')
      return { ...statement, body: statement.body.map(mark) };
    return statement.kind === 'assert' && conditions.has(statement.condition)
      ? { ...statement, claim: 'input condition' }
      : statement;
  };
  return statements.map(mark);
}
