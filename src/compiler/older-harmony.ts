// What the names and comparisons of older Harmony mean, where that takes nothing from today's programs.

import { INTEGER_BITS } from '../../isa/limits.js';
import { Op, Operator } from '../../isa/opcodes.js';
import type { Expression, ExpressionOf } from '../frontend/common/ast.js';
import { checkpoint } from '../frontend/common/checkpoint.js';
import { InputError } from '../frontend/common/diagnostic.js';
import { type Source, textOf } from '../frontend/common/source.js';
import { older, olderName, spellingOf } from '../frontend/harmony/older.js';
import type { Generator } from './generator.js';
import type { Program } from './program.js';
import { reachedFrom } from './reach.js';
import type { Binding, Scope } from './scope.js';

/** `inf` is the greatest integer, unless the file has a variable of that name. */
export function olderConstant(generator: Generator, name: string, scope: Scope): Binding | undefined {
  if (name !== 'inf' || scope.find(name) || scope.root.storedNames.has(name)) return undefined;
  return { kind: 'constant', value: generator.values.integer(2n ** BigInt(INTEGER_BITS - 1) - 1n) };
}

const usesAtLabel = (source: Source): boolean =>
  source.text.includes('atLabel') && / atLabel /.test(spellingOf(source)) && !/ def atLabel /.test(spellingOf(source));

/**
 * `atLabel` yields a dictionary, and in its day the empty dictionary was `()`. So in a file that uses it, `x == ()`
 * holds for both. Returns the expression to compile in place of a comparison, if it is such a one.
 */
export function olderComparison(
  generator: Generator,
  comparison: ExpressionOf<'operator' | 'comparisons'>,
  scope: Scope,
): Expression | undefined {
  const { at, operands } = comparison;
  const operators = comparison.kind === 'operator' ? [comparison.operator] : comparison.operators;
  if (generator.isCxl || operators.some((one) => one !== Operator.Equal && one !== Operator.NotEqual)) return undefined;
  const isEmptyList = (operand: Expression): boolean => {
    if (operand.kind === 'collection') return operand.op === Op.Tuple && operand.items.length === 0;
    const binding = operand.kind === 'name' ? scope.find(operand.name) : undefined;
    return binding?.kind === 'constant' && binding.value === generator.values.collection(Op.Tuple, []);
  };
  const empty = operands.find(isEmptyList);
  if (!empty || !usesAtLabel(at.source)) return undefined;
  const noEntries: Expression = { kind: 'collection', at, op: Op.Dict, items: [] };
  if (comparison.kind === 'comparisons') {
    if (!operands.some((operand) => /^atLabel\b/.test(textOf(operand.at)))) return undefined;
    return { ...comparison, operands: operands.map((operand) => (isEmptyList(operand) ? noEntries : operand)) };
  }
  const both: Expression = { kind: 'collection', at, op: Op.Set, items: [empty, noEntries] };
  const other = operands[0] === empty ? operands[1] : operands[0];
  const isEither: Expression = { kind: 'operator', at, operator: Operator.In, operands: [other, both] };
  return operators[0] === Operator.Equal ? isEither : { ...isEither, operator: Operator.Not, operands: [isEither] };
}

/** Advice on a name that a file uses bare, and that belongs to a module which it imports. */
function importAdvice(variable: string, files: Scope[]): string | undefined {
  const name = variable.slice(variable.lastIndexOf('.') + 1);
  const file = files.find(({ prefix }) => prefix + name === variable);
  if (!file || file.find(name)) return undefined;
  for (const [module, binding] of file.bindings) {
    if (binding.kind !== 'module' || !binding.scope.find(name)) continue;
    const remedy = `Write '${module}.${name}', or 'from ${module} import ${name}'.`;
    return binding.isImplied ? remedy : older(`A bare '${name}' after 'import ${module}'`, remedy);
  }
  return undefined;
}

/** Prepares hints for the variables that are read and never set, and refuses older syntax that reads as one. */
export function explainUnsetVariables({ code, globals, main }: Program, files: Scope[]): void {
  const reachable = reachedFrom(main);
  for (const { global, at, method } of code) {
    checkpoint();
    const variable = global === undefined ? undefined : globals[global];
    if (!variable || variable.isAssigned) continue;
    const form = olderName(textOf(at));
    const advice = importAdvice(variable.name, files);
    if (!advice && form?.isSyntax && reachable.has(method))
      throw new InputError('syntax', `'${variable.name.split('.').pop()}' is no longer a keyword`, at, form.advice);
    variable.hint ??= advice ?? form?.advice;
  }
}
