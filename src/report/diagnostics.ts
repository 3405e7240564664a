import { characterStart } from '../frontend/common/characters.js';
import type { Diagnostic } from '../frontend/common/diagnostic.js';
import type { Issue } from '../trace/trace.js';
import { type Line, printable, type Style, styled } from './text.js';

const CONTEXT_COLUMNS = 60;

/** A source line with a caret under a column. A long line is cut down to what is around that. */
export function excerpt({ line, column, sourceLine }: Issue): Line[] {
  if (sourceLine === undefined || column === undefined) return [];
  const start = characterStart(sourceLine, column - 1 - CONTEXT_COLUMNS);
  const lead = start > 0 ? '...' : '';
  const end = characterStart(sourceLine, column - 1 + CONTEXT_COLUMNS);
  const before = lead + printable(sourceLine.slice(start, column - 1));
  const gutter = `${line}`.padStart(5);
  return [
    [styled('dim', `${gutter} | `), before, sourceLine.slice(column - 1, end), sourceLine.length > end ? '...' : ''],
    [styled('dim', `${' '.repeat(gutter.length)} | `), ' '.repeat([...before].length), styled('red', '^')],
  ];
}

export function diagnosticLines(diagnostic: Diagnostic, severity: 'error' | 'warning'): Line[] {
  const { file, line, column, message, hint } = diagnostic;
  const style: Style = severity === 'error' ? 'red' : 'yellow';
  return [
    [file === undefined ? '' : `${file}:${line}:${column}: `, styled(style, `${severity}: `), message],
    ...(severity === 'error' ? excerpt(diagnostic) : []),
    ...(hint ? [hint] : []),
  ];
}
