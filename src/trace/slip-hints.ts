// Failures that come from a slip of the pen, which may be some lines away from where it shows.

import { Fault } from '../../isa/faults.js';
import { isLitmusFile } from '../frontend/common/file-names.js';
import { isOwn } from '../frontend/common/module-finder.js';
import { locationOf, type Source } from '../frontend/common/source.js';
import type { CallFrame } from './frames.js';
import type { Inspector } from './inspector.js';
import type { Failure } from './replayer.js';

interface CodeLine {
  source: Source;
  number: number;
  /** Without its comment, and with blanks for what is in its strings. */
  code: string;
}

/** What a value that was meant to be a list runs into. */
const LIST_FAULTS = [Fault.WrongTypes, Fault.NotIterable, Fault.NotIndexable, Fault.NoSuchKey, Fault.PatternMismatch];
/** A bracket after a name or a value is an index. */
const OPENING_BRACKET = /(?<=(?:^|[^\w\s)\]}"']|\b(?:in|len|min|max|any|all|print|assert|and|or|not|else))\s*)\[/g;
const BARE_ARGUMENT = /(?<=(?:[\w\]]\s*\(|,)\s*)([A-Za-z_]\w*)((?:\[[^\]]*\]|\.\w+)*)(?=\s*[,)])/g;

function codeLine(source: Source, number: number): CodeLine {
  const blanked = source
    .line(number)
    .replace(/(["'])(.*?)\1/g, (_, quote, text) => quote + ' '.repeat(text.length) + quote);
  return { source, number, code: blanked.replace(/#.*/, '') };
}

const spell = ({ source, number }: CodeLine, start: number, end: number): string =>
  source.line(number).slice(start, end);

/** The user's lines that a failure is in, from the inside out, and then those that spawn its thread. */
function activeLines({ program: { code } }: Inspector, { pc }: Failure, frames: CallFrame[]): CodeLine[] {
  const calls = frames.slice(0, -1).map((frame) => code[frame.pc]);
  const spawns = code.filter(({ callee }) => callee && callee === frames[0]?.method);
  return [...new Set([code[pc], ...calls.reverse(), ...spawns])]
    .filter(({ at }) => !isOwn(at.source.path ?? ''))
    .map(({ at }) => codeLine(at.source, locationOf(at).line));
}

/** The lines that set a variable or a field which this one names. */
function feedingLines({ source, code }: CodeLine): CodeLine[] {
  const names = new Set(code.match(/[A-Za-z_]\w*/g));
  const setters = /([A-Za-z_]\w*)(?:\[[^\]]*\])*\s*(?:\+?=(?!=)|:\s*\[)/g;
  return source.text
    .split('\n')
    .flatMap((text, i) => (text.includes('[') ? codeLine(source, i + 1) : []))
    .filter((line) => [...line.code.matchAll(setters)].some(([, name]) => names.has(name)));
}

/** Where a line has brackets that only group one value. */
function loneItem({ code }: CodeLine): [start: number, end: number] | undefined {
  for (const { index } of code.matchAll(OPENING_BRACKET)) {
    let outermost = '';
    for (let end = index + 1, depth = 0; end < code.length && depth >= 0; end++) {
      if (')]}'.includes(code[end])) depth--;
      else if (depth === 0) outermost += code[end];
      if ('([{'.includes(code[end])) depth++;
      if (depth < 0 && outermost.trim() && !/,|\bfor\b/.test(outermost)) return [index, end + 1];
    }
  }
  return undefined;
}

const placeOf = ({ mainFile }: Inspector, { source, number }: CodeLine): string =>
  source.name === mainFile ? `line ${number}` : `${source.name}:${number}`;

export function missingCommaHint(inspector: Inspector, failure: Failure, frames: CallFrame[]): string | undefined {
  const isAssertion = failure.fault === Fault.AssertionFailed;
  if (!isAssertion && !LIST_FAULTS.includes(failure.fault)) return undefined;
  if (isLitmusFile(inspector.mainFile)) return undefined;
  const active = activeLines(inspector, failure, frames);
  // An assertion fails for many reasons, so only its own line is suspect.
  const lines = isAssertion ? active.slice(0, 1) : [...active, ...active.slice(0, 2).flatMap(feedingLines)];
  for (const line of lines) {
    const range = loneItem(line);
    if (!range) continue;
    const written = spell(line, ...range);
    const item = written.slice(1, -1).trim();
    return `'${written}' at ${placeOf(inspector, line)} is just ${item}. A list of one needs a comma: '[ ${item}, ]'.`;
  }
  return undefined;
}

/** The address of a local is that of its value, to which nothing can be stored. */
export function localAddressHint(inspector: Inspector, failure: Failure, frames: CallFrame[]): string | undefined {
  if (failure.fault !== Fault.StoreToConstant) return undefined;
  const locals = new Set(frames.flatMap(({ method }) => method.variables.map(({ name }) => name)));
  for (const line of activeLines(inspector, failure, frames))
    for (const [, name] of line.code.matchAll(/\?\s*([A-Za-z_]\w*)\b(?!\s*->)/g))
      if (locals.has(name))
        return `At ${placeOf(inspector, line)}, '${name}' is a local copy, which cannot be changed through '?${name}'. Take the address of a variable that is set at the top level.`;
  return undefined;
}

/** `world` is the shared memory at the failure, if that is known. */
export function missingAddressHint(
  inspector: Inspector,
  failure: Failure,
  frames: CallFrame[],
  world?: number,
): string | undefined {
  const { program, values } = inspector;
  const addressOf = (cell: string): string => (program.dialect === 'cxl' ? `&(${cell})` : `?${cell}`);
  const cells = world === undefined ? [] : values.cells(world);
  const holds = (value: number, depth: number): boolean =>
    depth === 0 ? value === failure.operands[0] : values.entries(value).some(([, item]) => holds(item, depth - 1));
  const suspects = activeLines(inspector, failure, frames).flatMap((line) =>
    [...line.code.matchAll(BARE_ARGUMENT)].flatMap(({ 0: text, 1: name, 2: keys, index }) => {
      const value = cells[program.globals.findIndex((global) => global.name === name)];
      const depth = keys.match(/\[[^\]]*\]|\.\w+/g)?.length ?? 0;
      return value ? { line, cell: spell(line, index, index + text.length), isSame: holds(value, depth) } : [];
    }),
  );
  const suspect = suspects.find(({ isSame }) => isSame);
  if (!suspect) return undefined;
  return `At ${placeOf(inspector, suspect.line)}, '${suspect.cell}' passes the variable's value. For its address, write '${addressOf(suspect.cell)}'.`;
}
