// The places between a method's statements where a new fence could stand.

import { blocksOf, type Statement } from '../../frontend/common/ast.js';
import { closing, type Edit, opening, type Tokens } from './edits.js';

/** From one offset to another. */
export type Extent = [start: number, end: number];

export interface Gap {
  /** What runs just before it: a statement, or the first line of the one that it is in. Absent at the start of a method. */
  earlier?: Extent;
  /** The statement that runs just after it, unless its block ends. */
  later?: Extent;
  /** The start of the statement next to which it is written. */
  offset: number;
  side: 'before' | 'after';
  /** Puts a call there, as a statement. */
  write(call: string): Edit;
}

const DECLARATIONS: Statement['kind'][] = [
  'def',
  'const',
  'sequential',
  'global',
  'import',
  'invariant',
  'finally',
  'progress',
];

const isSimple = (statement: Statement): boolean => blocksOf(statement).flat().length === 0;

function endOf(statement: Statement): number {
  return Math.max(statement.at.end, ...blocksOf(statement).flat().map(endOf));
}

/** A statement that waits does not count its `atomically` as its own. */
function startOf(tokens: Tokens, statement: Statement): number {
  let { start } = statement.at;
  for (const word of statement.kind === 'guarded' && statement.isAtomic ? ['atomically', 'unfenced'] : []) {
    const before = tokens.before(start);
    if (before?.text === word) start = before.start;
  }
  return start;
}

type Writing = Pick<Gap, 'offset' | 'side' | 'write'>;

function after(tokens: Tokens, statement: Statement): Writing {
  const isCxl = tokens.dialect === 'cxl';
  const offset = startOf(tokens, statement);
  const end = (isCxl ? tokens.after(statement.at.end) : undefined)?.end ?? statement.at.end;
  const [indentation, lineEnd] = [tokens.indentationAt(offset), tokens.endOfLineAfter(end)];
  const hasOwnLine = indentation !== undefined && lineEnd !== undefined;
  const at = hasOwnLine ? lineEnd : end;
  const lead = hasOwnLine ? `\n${indentation}` : isCxl ? ' ' : '; ';
  const write = (call: string): Edit =>
    closing(at, at, lead + (isCxl ? `call ${call};` : call), tokens.source.text.length);
  return { offset, side: 'after', write };
}

function before(tokens: Tokens, statement: Statement): Writing | undefined {
  const isCxl = tokens.dialect === 'cxl';
  const offset = startOf(tokens, statement);
  const indentation = tokens.indentationAt(offset);
  if (indentation === undefined && !isCxl && !isSimple(statement)) return undefined;
  const trail = indentation !== undefined ? `\n${indentation}` : isCxl ? ' ' : '; ';
  const write = (call: string): Edit =>
    opening(offset, offset, (isCxl ? `call ${call};` : call) + trail, tokens.source.text.length);
  return { offset, side: 'before', write };
}

function gapsIn(tokens: Tokens, block: Statement[], header?: Extent): Gap[] {
  const statements = block.filter(({ kind }) => !DECLARATIONS.includes(kind));
  const extents = statements.map((statement): Extent => [statement.at.start, endOf(statement)]);
  return [...statements, undefined].flatMap((next, i) => {
    const previous = statements[i - 1];
    const writing = previous && isSimple(previous) ? after(tokens, previous) : next && before(tokens, next);
    return writing ? { ...writing, earlier: previous ? extents[i - 1] : header, later: extents[i] } : [];
  });
}

/** No fence can stand within one step, nor within the single statement that a CXL label has. */
function isClosed(tokens: Tokens, statement: Statement): boolean {
  if (statement.kind === 'labelled') return statement.isAtomic || tokens.dialect === 'cxl';
  return statement.kind === 'atomic' || (statement.kind === 'guarded' && statement.isAtomic);
}

export function findGaps(tokens: Tokens, block: Statement[], isInMethod = false): Gap[] {
  return block.flatMap((statement) => {
    const isMethod = statement.kind === 'def';
    return (isClosed(tokens, statement) ? [] : blocksOf(statement)).flatMap((inner) => {
      const header: Extent | undefined = isMethod || !inner[0] ? undefined : [statement.at.start, inner[0].at.start];
      const own = isMethod || isInMethod ? gapsIn(tokens, inner, header) : [];
      return [...own, ...findGaps(tokens, inner, isMethod || isInMethod)];
    });
  });
}
