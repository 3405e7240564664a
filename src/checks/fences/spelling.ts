// Writes an access with another order, in either dialect.

import { Op } from '../../../isa/opcodes.js';
import { INTRINSIC_MODULES } from '../../compiler/intrinsics.js';
import type { Instruction } from '../../compiler/program.js';
import type { Token } from '../../frontend/common/lexer.js';
import type { Span } from '../../frontend/common/source.js';
import { RESERVED } from '../../frontend/harmony/words.js';
import { closing, type Edit, isCloser, isSymbol, lengthOf, opening, type Tokens } from './edits.js';
import type { Strength } from './strengths.js';

/** Gives the name by which a file can call a method of `atomics`, and notes that it does. */
export type Namer = (method: string) => string;

/** The edits that give an access a strength other than its own. */
export type Spelling = (strength: Strength, name: Namer) => Edit[];

const isWord = (token?: Token): boolean => token?.kind === 'name' && !RESERVED.has(token.text);
const isOperand = (token?: Token): boolean => isWord(token) || ['number', 'string', 'atom'].includes(token?.kind ?? '');

/** Whether a call in a cell's place would run into what is before it, as in `f x` and `not!p`. */
function needsBrackets(tokens: Tokens, start: number): boolean {
  const before = tokens.before(start);
  if (before?.kind === 'name' && before.end === start) return true;
  if (tokens.dialect === 'cxl' && before?.text === 'call') return false;
  return (isOperand(before) || isCloser(before)) && !tokens.statementStarts.has(start);
}

/** Turns a cell into its address, with `prefix` before it and `suffix` in place of what follows it up to `end`. */
function addressEdits(tokens: Tokens, cell: Span, prefix: string, suffix: string, end: number, length: number): Edit[] {
  const first = tokens.after(cell.start);
  const isPointed = isSymbol(first, '!', '^');
  const [open, close] = isPointed ? ['', ''] : tokens.dialect === 'cxl' ? ['&(', ')'] : ['?', ''];
  return [
    opening(cell.start, isPointed && first ? first.end : cell.start, prefix + open, length),
    closing(cell.end, end, close + suffix + tokens.layoutBetween(cell.end, end), length),
  ];
}

function addressText(tokens: Tokens, cell: Span): string {
  const text = tokens.source.text.slice(cell.start, cell.end);
  return text.startsWith('!') ? text.slice(1) : `?${text}`;
}

export function plainLoad(tokens: Tokens, cell: Span): Spelling {
  const [open, close] = needsBrackets(tokens, cell.start) ? ['(', '))'] : ['', ')'];
  return (_, name) => addressEdits(tokens, cell, `${open}${name('load_acquire')}(`, close, cell.end, lengthOf(cell));
}

/** The two parts of an assignment that come before its value. The target is the cell with any brackets round it. */
function splitAssignment(tokens: Tokens, statement: Span): [target: Span, sign: Token] | undefined {
  const outer = tokens.outermost(statement.start, statement.end);
  const sign = outer.findIndex(({ kind, text }) => kind === 'symbol' && text.endsWith('='));
  return sign > 0 ? [{ ...statement, end: outer[sign - 1].end }, outer[sign]] : undefined;
}

const isBareTuple = (value: Token[]): boolean =>
  value.some((token) => isSymbol(token, ',') || (token.kind === 'name' && token.text === 'for'));

/** Puts the value of an assignment after `lead`, and `trail` after it. */
function valueEdits(
  tokens: Tokens,
  sign: Token,
  statement: Span,
  lead: string,
  isBracketed: boolean,
  trail: string,
): Edit[] {
  const start = tokens.after(sign.end)?.start ?? sign.end;
  const space = start === sign.end ? ' ' : '';
  const [open, close] = isBracketed ? ['(', ')'] : ['', ''];
  return [
    opening(start, start, space + lead + open, lengthOf(statement)),
    closing(statement.end, statement.end, close + trail, lengthOf(statement)),
  ];
}

export function plainStore(tokens: Tokens, statement: Span): Spelling | undefined {
  const [cell, sign] = splitAssignment(tokens, statement) ?? [];
  if (!cell || sign?.text !== '=') return undefined;
  const call = tokens.dialect === 'cxl' ? 'call ' : '';
  return (_, name) => [
    ...addressEdits(tokens, cell, `${call}${name('store_release')}(`, ',', sign.end, lengthOf(statement)),
    ...valueEdits(tokens, sign, statement, '', isBareTuple(tokens.outermost(sign.end, statement.end)), ')'),
  ];
}

export type UpdateSpelling = (acquires: boolean, releases: boolean, name: Namer) => Edit[];

/** `x += 1` is a load and a store. To order either, it must name its cell twice. */
export function update(tokens: Tokens, statement: Span): UpdateSpelling | undefined {
  const [cell, sign] = splitAssignment(tokens, statement) ?? [];
  if (!cell || !sign || tokens.hasLineBreak(cell.start, cell.end)) return undefined;
  const length = lengthOf(statement);
  const isCompound = tokens.outermost(sign.end, statement.end).length > 1;
  return (acquires, releases, name) => {
    const plain = tokens.source.text.slice(cell.start, cell.end);
    const old = acquires ? `${name('load_acquire')}(${addressText(tokens, cell)})` : plain;
    return [
      ...(releases
        ? addressEdits(tokens, cell, `${name('store_release')}(`, ',', sign.end, length)
        : [closing(sign.start, sign.end, '=', length)]),
      ...valueEdits(tokens, sign, statement, `${old} ${sign.text.slice(0, -1)} `, isCompound, releases ? ')' : ''),
    ];
  };
}

interface Call {
  start: number;
  opener: Token;
  closer: Token;
  /** The outermost tokens of each argument. */
  args: Token[][];
}

function callAt(tokens: Tokens, at: Span): Call | undefined {
  const outer = tokens.outermost(at.start, at.end);
  const first = outer.findIndex((token, i) => token.kind !== (i === 0 ? 'name' : 'atom'));
  if (first < 1 || !isSymbol(outer[first], '(', '[')) return undefined;
  const [opener, closer] = outer.slice(first);
  const args: Token[][] = [[]];
  for (const token of tokens.outermost(opener.end, closer.start)) {
    if (isSymbol(token, ',')) args.push([]);
    else args[args.length - 1].push(token);
  }
  return { start: at.start, opener, closer, args: args.filter((argument) => argument.length > 0) };
}

const endOf = (argument: Token[]): number => argument[argument.length - 1].end;

/** An interlock instruction or a fence. Undefined if its arguments are not written out in brackets. */
function orderedCall(tokens: Tokens, { op, at, order }: Instruction): Spelling | undefined {
  const call = callAt(tokens, at);
  const count = INTRINSIC_MODULES.get('atomics')?.find((one) => one.op === op)?.parameters.length ?? 0;
  if (call?.args.length !== count + Number(order !== undefined)) return undefined;
  const start = count > 0 ? endOf(call.args[count - 1]) : call.opener.end;
  const length = call.closer.end - call.start;
  return (strength) => {
    const isImplied = strength === (op === Op.Fence ? 'seq_cst' : 'full');
    if (order === undefined) return [closing(start, start, `${count > 0 ? ', ' : ''}.${strength}`, length)];
    const stated = call.args[count];
    const [from, to] = isImplied ? [start, call.closer.start] : [stated[0].start, endOf(stated)];
    return [closing(from, to, (isImplied ? '' : `.${strength}`) + tokens.layoutBetween(from, to), length)];
  };
}

/** The part of an address that is kept to name its cell, and what goes round it. */
interface CellText {
  start: number;
  end: number;
  open: string;
  close: string;
}

function cellOf(tokens: Tokens, address: Token[], op: Op): CellText {
  const [first, ...rest] = address;
  const isStep = (token: Token): boolean => isOperand(token) || isSymbol(token, '->', '(', ')', '[', ']');
  if (isSymbol(first, '?') && rest.every(isStep))
    return { start: rest[0].start, end: endOf(rest), open: '', close: '' };
  if (isSymbol(first, '&') && rest.length === 2) {
    const inner = tokens.outermost(rest[0].end, rest[1].start);
    // CXL's `x[i]` would load the whole of `x`.
    if (op === Op.Store || inner.length === 1 || isSymbol(inner[0], '^'))
      return { start: inner[0].start, end: endOf(inner), open: '', close: '' };
  }
  const [open, close] = rest.length === 0 ? ['', ''] : ['(', ')'];
  return { start: first.start, end: endOf(address), open: (tokens.dialect === 'cxl' ? '^' : '!') + open, close };
}

function acquiringLoad(tokens: Tokens, { at }: Instruction): Spelling | undefined {
  const call = callAt(tokens, at);
  if (call?.args.length !== 1) return undefined;
  const { start, closer } = call;
  const isIndexed = closer.end < at.end;
  // Harmony's `(x)[i]` would load one cell, and only after it has found `i`.
  if (isIndexed && tokens.dialect === 'harmony') return undefined;
  const cell = cellOf(tokens, call.args[0], Op.Load);
  const next = tokens.after(closer.end);
  const touchesWord = next?.kind === 'name' && next.start === closer.end;
  const isEnclosed = isIndexed || touchesWord || isSymbol(next, '->') || tokens.hasLineBreak(start, closer.end);
  const [open, close] = isEnclosed ? ['(', ')'] : ['', ''];
  return () => [
    opening(start, cell.start, open + tokens.layoutBetween(start, cell.start) + cell.open, closer.end - start),
    closing(cell.end, closer.end, cell.close + tokens.layoutBetween(cell.end, closer.end) + close, closer.end - start),
  ];
}

/** `statement` does nothing but the call. Parts that have line breaks need brackets in place of the call's. */
function releasingStore(tokens: Tokens, { at }: Instruction, statement?: Span): Spelling | undefined {
  const call = callAt(tokens, at);
  if (call?.args.length !== 2 || call.closer.end !== statement?.end) return undefined;
  const { start, end } = statement;
  const [address, value] = call.args;
  const cell = cellOf(tokens, address, Op.Store);
  const brackets = (from: number, to: number): string[] => (tokens.hasLineBreak(from, to) ? ['(', ')'] : ['', '']);
  const [[openCell, closeCell], [openValue, closeValue]] = [brackets(start, cell.end), brackets(cell.end, end)];
  const middle = `${cell.close}${closeCell} = ${openValue}${tokens.layoutBetween(cell.end, value[0].start)}`;
  return () => [
    opening(start, cell.start, openCell + tokens.layoutBetween(start, cell.start) + cell.open, end - start),
    closing(cell.end, value[0].start, middle, end - start),
    closing(endOf(value), end, tokens.layoutBetween(endOf(value), end) + closeValue, end - start),
  ];
}

/** For an instruction that is written as a call of `atomics`. */
export function call(tokens: Tokens, instruction: Instruction, statement?: Span): Spelling | undefined {
  if (instruction.op === Op.Load) return acquiringLoad(tokens, instruction);
  return instruction.op === Op.Store
    ? releasingStore(tokens, instruction, statement)
    : orderedCall(tokens, instruction);
}
