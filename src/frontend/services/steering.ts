// A service that chooses its result allows each of the options, so the inverse must pick the one that the
// implementation has returned.

import { Op, Operator } from '../../../isa/opcodes.js';
import { blocksOf, type Expression, type Name, type Pattern, type Statement } from '../common/ast.js';
import { Syntax } from '../harmony/syntax.js';

const isNamed = (target: Expression | Pattern, name: string): boolean => target.kind === 'name' && target.name === name;

/** The expressions that are given to a variable, at any depth of a block. */
function valuesOf(name: string, statements: Statement[]): Expression[] {
  return statements.flatMap((statement) => {
    const clauses = statement.kind === 'guarded' ? statement.clauses : [];
    return [
      ...(statement.kind === 'assign' && statement.targets.some((target) => isNamed(target, name))
        ? [statement.value]
        : []),
      ...(statement.kind === 'update' && isNamed(statement.target, name) ? [statement.combine(statement.target)] : []),
      ...(statement.kind === 'var' && isNamed(statement.pattern, name) ? [statement.value] : []),
      ...clauses.flatMap((clause) => (clause.kind === 'let' && isNamed(clause.pattern, name) ? clause.value : [])),
      ...blocksOf(statement).flatMap((block) => valuesOf(name, block)),
    ];
  });
}

/**
 * Narrows each `choose` whose value goes straight to the result, or through one other variable, to the value that
 * was returned. If that is no option, any one will do to show the mismatch.
 */
export function steer(outputPart: Statement[], result: Name, returned: Name): void {
  const sources = valuesOf(result.name, outputPart).flatMap((value) =>
    value.kind === 'name' ? valuesOf(value.name, outputPart) : value,
  );
  const choices = sources.filter((source) => source.kind === 'primitive' && source.op === Op.Choose);
  // A result that is also computed may be computed from the choice.
  if (sources.some((source) => !choices.includes(source) && source.kind !== 'literal' && source.kind !== 'string'))
    return;
  for (const choice of new Set(choices)) {
    if (choice.kind !== 'primitive') continue;
    const { at, operate, set } = new Syntax(choice.at);
    const options = choice.operand;
    const condition = operate(Operator.In, returned, options);
    choice.operand = set({
      kind: 'conditional',
      at,
      condition,
      whenTrue: returned,
      whenFalse: operate(Operator.Min, options),
    });
  }
}
