// The places between a method's statements where a new fence could stand.

import { blocksOf, type Statement } from '../../frontend/common/ast.js';
import { closing, type Edit, isSymbol, opening, type Tokens } from './edits.js';

/** From one offset to another. */
export type Extent = [start: number, end: number];

export interface Gap {
  /** What runs just before it: a statement, or the first line of the one that it is in. Absent at a method's start. */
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

/** Harmony's `await` has a block with nothing in it, and so may any of CXL's blocks be. */
const isSimple = ({ dialect }: Tokens, statement: Statement): boolean =>
  (dialect === 'cxl' ? blocksOf(statement) : blocksOf(statement).flat()).length === 0;

/** In CXL that is after its `;`, which a label shares with its statement. */
function endOf(tokens: Tokens, statement: Statement): number {
  const last = blocksOf(statement).flat().at(-1);
  const end = last ? endOf(tokens, last) : statement.at.end;
  if (tokens.dialect !== 'cxl' || statement.kind === 'labelled') return end;
  return tokens.all.find((token) => token.start >= end && isSymbol(token, ';'))?.end ?? end;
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

function after(tokens: Tokens, statement: Statement): Writing | undefined {
  const isCxl = tokens.dialect === 'cxl';
  const [offset, end] = [startOf(tokens, statement), endOf(tokens, statement)];
  const [indentation, lineEnd] = [tokens.indentationAt(offset), tokens.endOfLineAfter(end)];
  const hasOwnLine = indentation !== undefined && lineEnd !== undefined;
  if (!hasOwnLine && !isCxl && !isSimple(tokens, statement)) return undefined;
  const at = hasOwnLine ? lineEnd : end;
  const lead = hasOwnLine ? `\n${indentation}` : isCxl ? ' ' : '; ';
  // A fence at the end of a block comes before one after the block's statement, which starts earlier.
  const write = (call: string): Edit =>
    closing(at, at, lead + (isCxl ? `call ${call};` : call), 2 * tokens.source.text.length - offset);
  return { offset, side: 'after', write };
}

function before(tokens: Tokens, statement: Statement): Writing | undefined {
  const isCxl = tokens.dialect === 'cxl';
  const offset = startOf(tokens, statement);
  const indentation = tokens.indentationAt(offset);
  if (indentation === undefined && !isCxl && !isSimple(tokens, statement)) return undefined;
  const trail = indentation !== undefined ? `\n${indentation}` : isCxl ? ' ' : '; ';
  const write = (call: string): Edit =>
    opening(offset, offset, (isCxl ? `call ${call};` : call) + trail, tokens.source.text.length);
  return { offset, side: 'before', write };
}

/** Whether a thread can leave a statement other than by the last gap in it. */
const hasOtherExit = (tokens: Tokens, statement: Statement): boolean =>
  statement.kind === 'while' || statement.kind === 'if' || isClosed(tokens, statement);

function writingBetween(tokens: Tokens, previous?: Statement, next?: Statement): Writing | undefined {
  if (previous && (isSimple(tokens, previous) || (!next && hasOtherExit(tokens, previous))))
    return after(tokens, previous);
  return next && before(tokens, next);
}

function gapsIn(tokens: Tokens, block: Statement[], header?: Extent): Gap[] {
  const statements = block.filter(({ kind }) => !DECLARATIONS.includes(kind));
  const extents = statements.map((statement): Extent => [statement.at.start, endOf(tokens, statement)]);
  return [...statements, undefined].flatMap((next, i) => {
    const previous = statements[i - 1];
    const writing = writingBetween(tokens, previous, next);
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
