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

/** As the `x` of `f x` is. What takes its place needs brackets. */
function isArgument(tokens: Tokens, start: number): boolean {
  const before = tokens.before(start);
  if (tokens.dialect === 'cxl' && before?.text === 'call') return false;
  return isOperand(before) || isCloser(before);
}

/** Turns a cell into its address, with `prefix` before it and `suffix` in place of what follows it up to `end`. */
function addressEdits(tokens: Tokens, cell: Span, prefix: string, suffix: string, end: number, length: number): Edit[] {
  const first = tokens.after(cell.start);
  const isPointed = isSymbol(first, '!', '^');
  const [open, close] = isPointed ? ['', ''] : tokens.dialect === 'cxl' ? ['&(', ')'] : ['?', ''];
  return [
    opening(cell.start, isPointed && first ? first.end : cell.start, prefix + open, length),
    closing(cell.end, end, close + suffix, length),
  ];
}

function addressText(tokens: Tokens, cell: Span): string {
  const text = tokens.source.text.slice(cell.start, cell.end);
  return text.startsWith('!') ? text.slice(1) : `?${text}`;
}

export function plainLoad(tokens: Tokens, cell: Span): Spelling {
  const [open, close] = isArgument(tokens, cell.start) ? ['(', '))'] : ['', ')'];
  return (_, name) => addressEdits(tokens, cell, `${open}${name('load_acquire')}(`, close, cell.end, lengthOf(cell));
}

/** The `=` or `+=` of a statement that starts with its cell. */
function assignmentSign(tokens: Tokens, statement: Span, cell: Span): Token | undefined {
  const sign = tokens.after(cell.end);
  return statement.start === cell.start && sign?.kind === 'symbol' && sign.text.endsWith('=') ? sign : undefined;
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

export function plainStore(tokens: Tokens, statement: Span, cell: Span): Spelling | undefined {
  const sign = assignmentSign(tokens, statement, cell);
  if (sign?.text !== '=') return undefined;
  const call = tokens.dialect === 'cxl' ? 'call ' : '';
  return (_, name) => [
    ...addressEdits(tokens, cell, `${call}${name('store_release')}(`, ',', sign.end, lengthOf(statement)),
    ...valueEdits(tokens, sign, statement, '', isBareTuple(tokens.outermost(sign.end, statement.end)), ')'),
  ];
}

export type UpdateSpelling = (acquires: boolean, releases: boolean, name: Namer) => Edit[];

/** `x += 1` is a load and a store. To order either, it must name its cell twice. */
export function update(tokens: Tokens, statement: Span, cell: Span): UpdateSpelling | undefined {
  const sign = assignmentSign(tokens, statement, cell);
  if (!sign) return undefined;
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
    return [closing(isImplied ? start : stated[0].start, endOf(stated), isImplied ? '' : `.${strength}`, length)];
  };
}

/** Makes the start of a call and its first argument, an address, into the cell. The call ends with the argument at `end`. */
function cellEdits(
  tokens: Tokens,
  { start, args: [address] }: Call,
  from: number,
  end: number,
  isEnclosed: boolean,
  suffix: string,
): Edit[] {
  const isPath = (path: Token[]): boolean =>
    path.every((token) => isWord(token) || token.kind === 'atom' || isSymbol(token, '->', '(', ')', '[', ']'));
  const pointer = tokens.dialect === 'cxl' ? '^' : '!';
  const length = end - start;
  const around = (first: number, last: number, open: string, close: string): Edit[] => [
    opening(from, first, (isEnclosed ? '(' : '') + open, length),
    closing(last, end, close + (isEnclosed ? ')' : '') + suffix, length),
  ];
  if (isSymbol(address[0], '?') && isPath(address.slice(1))) return around(address[0].end, endOf(address), '', '');
  if (isSymbol(address[0], '&') && address.length === 3) return around(address[1].end, address[2].start, '', '');
  const isName = address.length === 1;
  return around(address[0].start, endOf(address), isName ? pointer : `${pointer}(`, isName ? '' : ')');
}

function acquiringLoad(tokens: Tokens, { at }: Instruction): Spelling | undefined {
  const call = callAt(tokens, at);
  if (call?.args.length !== 1) return undefined;
  return () =>
    cellEdits(
      tokens,
      call,
      call.start,
      call.closer.end,
      call.closer.end < at.end || isSymbol(tokens.after(at.end), '->'),
      '',
    );
}

/** `statement` is that which does nothing but the call. */
function releasingStore(tokens: Tokens, { at }: Instruction, statement?: Span): Spelling | undefined {
  const call = callAt(tokens, at);
  if (call?.args.length !== 2 || call.closer.end !== statement?.end) return undefined;
  const value = call.args[1];
  return () => [
    ...cellEdits(tokens, call, statement.start, value[0].start, false, ' = '),
    closing(endOf(value), statement.end, '', lengthOf(statement)),
  ];
}

/** For an instruction that is written as a call of `atomics`. */
export function call(tokens: Tokens, instruction: Instruction, statement?: Span): Spelling | undefined {
  if (instruction.op === Op.Load) return acquiringLoad(tokens, instruction);
  return instruction.op === Op.Store
    ? releasingStore(tokens, instruction, statement)
    : orderedCall(tokens, instruction);
}
