// The verdicts of many files: a line or a row of CSV for each, and a summary.

import type { FileResult } from '../checks/many/check-file.js';
import type { CheckedFiles } from '../checks/many/check-files.js';
import { count } from '../frontend/common/numbers.js';
import type { Issue } from '../trace/trace.js';
import type { Column } from './table.js';
import { type Line, printable, type Style, shorten, styled } from './text.js';
import { HEADINGS } from './verdict.js';

const VERDICTS = [...Object.keys(HEADINGS), 'error'] as FileResult['verdict'][];
const VERDICT_WIDTH = Math.max(...VERDICTS.map((verdict) => verdict.length));
/** One long name does not push all the other lines out. */
const MAX_NAME_WIDTH = 60;
const MAX_REASON_WIDTH = 200;
const NAMES_SHOWN = 5;

const styleOf = (verdict: FileResult['verdict']): Style =>
  verdict === 'ok' ? 'green' : verdict === 'incomplete' ? 'yellow' : 'red';

function placed({ file, line, message }: Issue, mainFile: string): string {
  const place = line === undefined ? '' : file === mainFile ? `line ${line}: ` : `${file}:${line}: `;
  return place + message.replace(/\s*\n\s*/g, ' ');
}

/** What a marker should know of a program that passed. */
function reservations(result: FileResult): string[] {
  const warnings = result.warnings.map((warning) => placed(warning, result.file));
  if (!('program' in result)) return warnings;
  const { missingOutput, bufferBoundReached, program, properties = [] } = result;
  if (missingOutput)
    warnings.unshift(`it never gives this output of the specification: ${missingOutput.join('  ') || '(nothing)'}`);
  if (bufferBoundReached) warnings.push(`the result is for --buffer ${program.bufferSize}, which was reached`);
  const doubtful = properties.filter(({ status }) => !['holds', 'fails', 'assumed'].includes(status));
  return [...warnings, ...new Set(doubtful.map(({ property, status }) => `${status}: ${property}`))];
}

/** A limit of the machine is an issue, with a place. The search goes on after it, and can meet another limit. */
function limitsMet(result: Exclude<FileResult, { verdict: 'error' }>): string {
  const { cutShort, file } = result;
  const issue = 'issue' in result && result.issue ? placed(result.issue, file) : undefined;
  return [issue, issue && cutShort?.reason === 'limit' ? undefined : cutShort?.message].filter(Boolean).join('; ');
}

function reasonOf(result: FileResult): string {
  if (result.verdict === 'error') return placed(result.diagnostics[0], result.file);
  if (result.verdict === 'incomplete') return limitsMet(result);
  if (result.verdict !== 'ok') return placed(result.issue ?? { message: HEADINGS[result.verdict] }, result.file);
  const [first, ...rest] = reservations(result);
  return first === undefined ? '' : `warning: ${first}${rest.length > 0 ? ` (and ${rest.length} more)` : ''}`;
}

export const FILE_COLUMNS: Column<FileResult>[] = [
  { title: 'file', value: ({ file }) => file },
  { title: 'verdict', value: ({ verdict }) => verdict },
  { title: 'states', value: (result) => ('program' in result ? (result.exactStates ?? result.states) : undefined) },
  { title: 'seconds', value: (result) => ('program' in result ? result.seconds : undefined) },
  { title: 'warnings', value: (result) => reservations(result).length },
  { title: 'reason', value: reasonOf },
];

export const nameWidth = (files: string[]): number =>
  files.reduce((width, file) => Math.min(MAX_NAME_WIDTH, Math.max(width, printable(file).length)), 0);

export const fileLine = (result: FileResult, width: number): Line => [
  `${printable(result.file).padEnd(width)}  `,
  styled(styleOf(result.verdict), result.verdict),
  `${' '.repeat(VERDICT_WIDTH - result.verdict.length)}  ${shorten(reasonOf(result), MAX_REASON_WIDTH)}`,
];

function leftOut(why: string, files: string[]): Line[] {
  const more = files.length > NAMES_SHOWN ? ` and ${count(files.length - NAMES_SHOWN)} more` : '';
  return files.length > 0 ? [`${why}: ${files.slice(0, NAMES_SHOWN).join(', ')}${more}`] : [];
}

/** What the lines of the files do not tell. */
export function noteLines({ results, modules, others, timeout }: CheckedFiles): Line[] {
  // A cluster's limit on time can come before ours.
  const isLate = results.some(
    (result) =>
      'cutShort' in result && result.cutShort?.reason === 'time' && timeout && result.seconds > timeout - 0.001,
  );
  return [
    ...leftOut('Modules of these programs, with no verdict of their own', modules),
    ...leftOut('Skipped, as neither .cxl nor .hny', others),
    ...(isLate ? [`Each file had ${timeout} s; --timeout changes that.`] : []),
  ];
}

export function summaryLines(checked: CheckedFiles): Line[] {
  const { results } = checked;
  const tallies = VERDICTS.flatMap((verdict) => {
    const alike = results.filter((result) => result.verdict === verdict);
    const warned = verdict === 'ok' ? alike.filter((result) => reservations(result).length > 0).length : 0;
    return alike.length > 0
      ? [`${count(alike.length)} ${verdict}${warned > 0 ? ` (${count(warned)} with warnings)` : ''}`]
      : [];
  });
  return [
    '',
    styled('bold', `${count(results.length)} ${results.length === 1 ? 'file' : 'files'}: ${tallies.join(', ')}`),
    ...noteLines(checked),
    ...(results.some(({ verdict }) => verdict !== 'ok') ? ['Check a file by itself for its whole report.'] : []),
  ];
}
