// Recognises Python's syntax, and C's, in a line that does not parse.

import { lineBrokenAt } from './diagnostic.js';
import type { Token } from './lexer.js';
import type { Dialect } from './source.js';

/** A shape, the advice for Harmony, and that for CXL if it differs. An empty one means that the dialect has the form. */
type Form = [shape: RegExp, harmony: string, cxl?: string];

/** Each shape matches a line with a line break put where the parser gave up. */
const forms = (): Form[] => [
  [
    /^\s*\n?class\s+\n?\w/,
    'There are no classes. Let a method return a dictionary of the fields, and pass its address to the others.',
  ],
  [/^\s*(?:\n?(?:try|except)\b.*\n?:|finally\s*\n:)/, "There are no exceptions. Test for the case with 'if'."],
  [
    /^\s*with\s+\n?\w/,
    "There is no 'with'. Write 'acquire(?lock)' before the block and 'release(?lock)' after it.",
    "There is no 'with'. Write 'call lock(&(lk));' before the block and 'call unlock(&(lk));' after it.",
  ],
  [/^\s*(?:else\s+\nif|elseif|elsif)\b/, "Write 'elif'."],
  [/\+\n?\+\s*(?:\n?;|\n?$)|--\s*\n/, "Write 'x += 1' or 'x -= 1'.", "Write 'x = x + 1' or 'x = x - 1'."],
  [/^\s*(?:assert|await|invariant|finally)\b.*\n=(?!=)/, "To compare, write '=='."],
  [/&\n?&|\|\n?\|/, "Write 'and' or 'or'."],
  [/\w\s+is\s+\nnot\b/, "Compare with '==' or '!='."],
  [/^\s*\n(?:\/\/|\/\*)/, "A comment starts with '#'."],
  [
    /[\w\])]\[[^[\]{}]*\n:/,
    "There are no slices. The module 'lists' has 'subseq(s, first, limit)' and 'tail(s)'.",
    "There are no slices. The module 'list' has 'subseq(s, first, limit)' and 'tail(s)'.",
  ],
  [
    /[[{(].*\bfor\b.*\bin\b.*\bif\b.*\n[\]})]/,
    "A comprehension filters with 'where', not 'if'.",
    'A comprehension has no filter. Use a loop.',
  ],
  [
    /^\s*def\b[^)]*\n[=:*]|^\s*def\b.*\n->/,
    'A parameter is only a name, with no type, default or star, and a result has no type.',
  ],
  [/^\s*(?:import|from)\b.*\nas\b/, 'An import cannot rename. Use the name as it is.'],
  [/^\s*return\b/, '', "CXL has no 'return'. Assign to 'result'."],
  [/^\s*(?:break|continue)\b/, '', "CXL has no 'break' or 'continue'. Let the loop's condition test a variable."],
  [/^\s*from\s+\w+\s+\nimport\b/, '', "Write 'import MODULE;', which brings all of its names."],
  [/^\s*var\s+\w/, '', "CXL has no 'var'. Write 'let x = value:' and a block."],
  [/^\s*print\b/, '', "CXL has no output. To see a value, write 'assert False, x'."],
  [/^\s*await\b/, '', "Write 'while not (CONDITION): pass; ;'."],
  [/\n\?/, '', "In CXL an address reads '&(x)'."],
  [/\n!/, '', "In CXL '^p' is what p points to, and negation is 'not'."],
];

/** Advice on a token that the parser did not expect. */
export function pythonAdvice(token: Token, dialect: Dialect): string | undefined {
  const broken = lineBrokenAt(token);
  if (broken === undefined) return undefined;
  const advice = forms().map(
    ([shape, harmony, cxl = harmony]) => shape.test(broken) && (dialect === 'cxl' ? cxl : harmony),
  );
  return advice.find(Boolean) || undefined;
}
