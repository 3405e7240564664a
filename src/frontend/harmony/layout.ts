// Turns indentation into tokens. As in Harmony, a deeper line opens a block only after a colon, and
// otherwise continues the line before. So does any line between a `for` and its `in`.

import { checkpoint } from '../common/checkpoint.js';
import { InputError } from '../common/diagnostic.js';
import type { Token, TokenKind } from '../common/lexer.js';
import type { Continuations } from './continuations.js';

const TAB_STOPS = [8, 1];

function width(indentation: string, tabStop: number): number {
  let column = 0;
  for (const character of indentation) column += character === '\t' ? tabStop - (column % tabStop) : 1;
  return column;
}

/** Negative, zero or positive, and an error if the answer depends on how wide a tab is. */
function compareDepth(token: Token, indentation: string, other: string): number {
  if (indentation === other) return 0;
  const [wide, narrow] = TAB_STOPS.map((stop) => Math.sign(width(indentation, stop) - width(other, stop)));
  if (wide === narrow) return wide;
  const message = 'tabs and spaces are mixed, so that the depth of this line depends on the width of a tab';
  throw new InputError('syntax', message, token, 'Indent with spaces only, or with tabs only.');
}

export function layOut(tokens: Token[], continuations: Continuations): Token[] {
  let statement: Token[] = [];
  const result: Token[] = [];
  const levels = [tokens[0].indentation ?? ''];
  let brackets = 0;
  let isBeforeIn = false;
  let previous: Token | undefined;
  const mark = (kind: TokenKind, after: Token): void => {
    if (statement.length > 0) continuations.close(statement);
    statement = [];
    result.push({ kind, text: '', source: after.source, start: after.end, end: after.end });
  };

  for (const token of tokens) {
    checkpoint();
    const continues = brackets > 0 || (isBeforeIn && previous?.text !== ':');
    const indentation = token.kind === 'end' ? levels[0] : continues ? undefined : token.indentation;
    if (previous && indentation !== undefined) {
      isBeforeIn = false;
      const depth = (): number => compareDepth(token, indentation, levels[levels.length - 1]);
      if (depth() <= 0) {
        mark('newline', previous);
        for (; depth() < 0 && levels.length > 1; levels.pop()) mark('dedent', previous);
        if (depth() !== 0) {
          throw new InputError(
            'syntax',
            'this line is indented like no block around it',
            token,
            'Line it up with the lines of its block.',
          );
        }
      } else if (previous.kind === 'symbol' && previous.text === ':') {
        mark('indent', previous);
        levels.push(indentation);
      } else continuations.note(statement, token);
    }
    if (token.kind === 'symbol' && '([{'.includes(token.text)) brackets++;
    if (token.kind === 'symbol' && ')]}'.includes(token.text)) brackets = Math.max(brackets - 1, 0);
    if (token.kind === 'name' && previous?.text !== '->')
      isBeforeIn = token.text === 'for' || (isBeforeIn && token.text !== 'in');
    result.push(token);
    statement.push(token);
    previous = token;
  }
  return result;
}
