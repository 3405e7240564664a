// Harmony's reserved words. Earlier years reserved fewer, and their programs use the rest as names.

import { Op, Operator } from '../../../isa/opcodes.js';
import type { Token } from '../common/lexer.js';

export const UNARY_OPERATORS = new Map([
  ['-', Operator.Negate],
  ['~', Operator.BitNot],
  ['not', Operator.Not],
  ['abs', Operator.Abs],
  ['all', Operator.All],
  ['any', Operator.Any],
  ['bin', Operator.Bin],
  ['dict', Operator.ToDict],
  ['hash', Operator.Hash],
  ['hex', Operator.Hex],
  ['int', Operator.ToInt],
  ['keys', Operator.Keys],
  ['len', Operator.Len],
  ['list', Operator.ToList],
  ['max', Operator.Max],
  ['min', Operator.Min],
  ['oct', Operator.Oct],
  ['reversed', Operator.Reversed],
  ['set', Operator.ToSet],
  ['sorted', Operator.Sorted],
  ['str', Operator.ToStr],
  ['sum', Operator.Sum],
  ['type', Operator.Type],
  ['zip', Operator.Zip],
]);

export const PRIMITIVES = new Map([
  ['choose', Op.Choose],
  ['save', Op.Save],
  ['setintlevel', Op.SetIntLevel],
]);

const KEYWORDS =
  `and assert atomically await break builtin const continue def del elif else eternal exists False finally
  for from get_context get_ident global go if import in invariant lambda let mod None or pass print return returns
  sequential spawn stop trap True var when where while`.split(/\s+/);

export const RESERVED = new Set([...KEYWORDS, ...UNARY_OPERATORS.keys(), ...PRIMITIVES.keys()]);

const NEWLY_RESERVED = new Set('bin dict hash hex int list oct reversed set sorted str sum type zip'.split(' '));
const DECLARATIONS = new Set(['def', 'returns']);
const NEVER_AN_OPERAND = /^(?:[,:)\]}]|[-+*|&]?=|in)$/;

/** The newly reserved words that this file uses in a way that only a name can be used. */
export function wordsUsedAsNames(tokens: Token[]): Set<string> {
  const names = new Set<string>();
  let isImport = false;
  tokens.forEach((token, i) => {
    if (token.kind === 'newline') isImport = false;
    if (token.kind !== 'name') return;
    if (token.text === 'import') isImport = true;
    if (isImport || !NEWLY_RESERVED.has(token.text)) return;
    const [before, after] = [tokens[i - 1], tokens[i + 1]];
    if (before?.text === '->') return;
    const isDeclared = before?.kind === 'name' && DECLARATIONS.has(before.text);
    const lacksOperand =
      after.kind === 'newline' ||
      (after.kind !== 'string' && after.kind !== 'atom' && NEVER_AN_OPERAND.test(after.text));
    if (isDeclared || lacksOperand) names.add(token.text);
  });
  return names;
}
