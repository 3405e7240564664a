// Recognises the Harmony of 2020 to 2022, and says what to write today.

import { lineBrokenAt } from '../common/diagnostic.js';
import { type Token, tokenize } from '../common/lexer.js';
import { locationOf, type Source } from '../common/source.js';
import { Misprints } from '../common/typography.js';

export interface OlderForm {
  shape: RegExp;
  advice: string;
  /** Whether this was syntax, so that today's reading of it cannot be what was meant. */
  isSyntax?: boolean;
}

export const older = (what: string, remedy: string): string => `${what} is older Harmony. ${remedy}`;

const POSSIBLY = older("'possibly P'", "Remove it, or write 'assert not (P)' to see an execution in which P holds.");

/** Each shape matches an expression that starts with a name which the program never defines. */
const OLDER_NAMES: OlderForm[] = [
  { shape: /^possibly\b/, advice: POSSIBLY, isSyntax: true },
  {
    shape: /^bag ?\{/,
    advice: older("'bag{ a, b }'", "Write the counts, '{ a: 1, b: 1 }', or 'bags.fromList([ a, b ])'."),
    isSyntax: true,
  },
  { shape: /^(?:\w+\.)?(?:un)?lock ?\(/, advice: older("'lock' with 'unlock'", "Write 'acquire' and 'release'.") },
  { shape: /^nametag ?\(/, advice: older("'nametag()'", "Write '(method, argument)', or use 'countLabel'.") },
  { shape: /^(?:contexts|processes) ?\(/, advice: older('A bag of all threads', 'Count them in a shared variable.') },
  { shape: /^bagsize\b./, advice: older("'bagsize'", "Write 'bags.size(b)'.") },
  { shape: /^cardinality\b./, advice: older("'cardinality'", "Write 'len'.") },
  { shape: /^isEmpty\b./, advice: older("'isEmpty'", "Write 'len(x) == 0'.") },
  { shape: /^call [\w(]/, advice: older("'call f(x)'", "Write 'f(x)'.") },
];

export const olderName = (expression: string): OlderForm | undefined =>
  OLDER_NAMES.find(({ shape }) => shape.test(expression));

/** Each shape matches a line that does not parse, with a line break put where the parser gave up. */
const OLDER_SYNTAX: OlderForm[] = [
  { shape: /^\s*possibly\b/, advice: POSSIBLY },
  { shape: /^\s*select\b.*\bin\b.*\n:/, advice: older("'select x in s'", "Write 'atomically when exists x in s'.") },
  { shape: /^\s*let\b.*=.*,.*\n=/, advice: older("'let a = 1, b = 2'", "Write 'let a = 1 let b = 2'.") },
  { shape: /^\s*sequential\b.*\n[.[]/, advice: older("'sequential' for a part", 'Name the whole variable.') },
  { shape: /\bin\b[^{]*\n\.\./, advice: older('A range without braces', "Write '{ a .. b }'.") },
  { shape: /(?:^|[=(,[])\s*\n\^/, advice: older("'^p'", "Write '!p'.") },
  { shape: /(?:^|[=(,[])\s*\n&/, advice: older("'&x'", "Write '?x'.") },
];

/** Advice on a token that the parser did not expect. */
export function olderSyntaxAdvice(token: Token): string | undefined {
  const broken = lineBrokenAt(token);
  if (broken === undefined) return undefined;
  return OLDER_SYNTAX.find(({ shape }) => shape.test(broken))?.advice;
}

const spellings = new WeakMap<Source, string>();

/** A file's tokens with one space after each and its lines in place, without comments or the text of strings. */
export function spellingOf(source: Source): string {
  let spelling = spellings.get(source);
  if (spelling === undefined) {
    const lines: string[] = [];
    for (const token of tokenize(source, 'harmony', new Misprints())) {
      const word = token.kind === 'string' ? '""' : token.kind === 'atom' ? '.atom' : token.text;
      const index = locationOf(token).line - 1;
      lines[index] = `${lines[index] ?? ' '}${word} `;
    }
    spelling = lines.join('\n');
    spellings.set(source, spelling);
  }
  return spelling;
}

/** Whether a file has something that today's Harmony refuses, and nothing that came after February 2022. */
export function looksOlder(source: Source): boolean {
  const spelling = spellingOf(source);
  const old = / (?:result|atLabel|countLabel|inf|atomic :|dict \{|(?:from|import(?: \w+ ,)*) (?:list|set|bag)) /;
  return old.test(spelling) && !/ (?:returns|finally|global|\{ : \}) /.test(spelling);
}

const DICTIONARY = String.raw`(?:dict \{|\{ [^{}:]* :) `;

/** Advice on the first line that seems to use a dictionary in a way whose meaning has changed. */
export function olderDictionaryAdvice(source: Source): string | undefined {
  const spelling = spellingOf(source);
  const names = Array.from(spelling.matchAll(new RegExp(` (\\w+) = ${DICTIONARY}`, 'g')), (match) => match[1]);
  const dictionary = `(?:${[DICTIONARY, ...names.map((name) => `${name} (?![.[(])`)].join('|')})`;
  const lineOf = (pattern: string): number | undefined => {
    const index = spelling.search(new RegExp(pattern));
    return index < 0 ? undefined : spelling.slice(0, index).split('\n').length;
  };
  const walk = lineOf(` in (?<! for [\\w ,()]+ : [\\w ,()]+ in )${dictionary}`);
  if (walk)
    return `In older Harmony 'in' went over a dictionary's values, and today it goes over the keys (line ${walk}). For the values write 'for _:v in d'.`;
  const comparison = lineOf(String.raw` ${dictionary}[=!]= (?:\( \)|\[ \])`);
  return comparison
    ? `In older Harmony the empty dictionary equalled () (line ${comparison}). Write '{:}'.`
    : undefined;
}
