// Colours for both dialects. The lexer stops at a mistake, and text that is being typed is full of them.

import { HighlightStyle, StreamLanguage, type StringStream, syntaxHighlighting } from '@codemirror/language';
import type { Extension } from '@codemirror/state';
import { tags } from '@lezer/highlight';
import type { Dialect } from '../../frontend/common/source.js';
import { RESERVED as CXL_WORDS } from '../../frontend/cxl/parser.js';
import { RESERVED as HARMONY_WORDS } from '../../frontend/harmony/words.js';

const NAME = /^[\p{L}_][\p{L}\p{M}\p{N}_]*/u;
const LITERALS = new Set(['True', 'False', 'None']);

interface State {
  /** What ends the comment or string that has run over a line's end. */
  closer?: string;
  followsDef?: boolean;
}

function readToCloser(stream: StringStream, state: State, closer: string): string {
  const isClosed = stream.skipTo(closer) && stream.match(closer);
  if (!isClosed) stream.skipToEnd();
  state.closer = isClosed ? undefined : closer;
  return closer === '*)' ? 'comment' : 'string';
}

function readToken(dialect: Dialect, stream: StringStream, state: State): string | null {
  if (state.closer) return readToCloser(stream, state, state.closer);
  if (stream.eatSpace()) return null;
  if (stream.match(/^#.*/)) return 'comment';
  if (dialect === 'harmony' && stream.match('(*')) return readToCloser(stream, state, '*)');
  if (stream.match(/^(?:"""|''')/)) return readToCloser(stream, state, stream.current());
  if (stream.match(/^(["'])(?:\\.|(?!\1).)*\1?/)) return 'string';
  if (stream.match(/^\d\w*/)) return 'number';
  if (stream.match('..')) return null;
  // After an operand, a dot selects a field.
  const isOperand = !/[\w)\]]/.test(stream.string.charAt(stream.pos - 1));
  if (stream.eat(/[.@]/)) return stream.match(NAME) && isOperand ? 'atom' : null;
  if (!stream.match(NAME)) {
    stream.next();
    return null;
  }
  const [word, { followsDef }] = [stream.current(), state];
  state.followsDef = word === 'def';
  if (followsDef) return 'variableName.definition';
  if (LITERALS.has(word)) return 'atom';
  return (dialect === 'cxl' ? CXL_WORDS : HARMONY_WORDS).has(word) ? 'keyword' : null;
}

const STYLE = HighlightStyle.define([
  { tag: tags.keyword, class: 'keyword' },
  { tag: tags.comment, class: 'comment' },
  { tag: tags.string, class: 'string' },
  { tag: [tags.number, tags.atom], class: 'literal' },
  { tag: tags.definition(tags.variableName), class: 'definition' },
]);

export const languageOf = (dialect: Dialect): Extension => [
  StreamLanguage.define<State>({
    startState: () => ({}),
    token: (stream, state) => readToken(dialect, stream, state),
    languageData: { commentTokens: { line: '#' } },
  }),
  syntaxHighlighting(STYLE),
];
