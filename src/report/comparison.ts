// The report of `compare`: its table, the notes under it, and the traces of the rows that fail.

import { type Comparison, describeSpareTickets, hasBothKinds } from '../checks/locks/compare.js';
import { countOf, kindOf } from '../checks/locks/ratios.js';
import { type CompareRow, ranToEnd } from '../checks/locks/row.js';
import type { Verdict } from '../checks/result.js';
import { hasWindow, isWeak } from '../engine/loading/memory-models.js';
import { counted } from '../frontend/common/numbers.js';
import { type Column, csv, limitColumns, type Table, tableLines, tabulate } from './table.js';
import { type Line, shorten, styled } from './text.js';
import { counterexampleLines, HEADINGS } from './verdict.js';

const MAX_CODE_WIDTH = 80;

const LIMITS = {
  states: 'states',
  memory: 'memory',
  time: 'time',
  interrupted: 'Ctrl-C',
  worker: 'a lost worker',
  limit: 'the machine',
};

const COLUMNS: Column<CompareRow>[] = [
  { title: 'lock', value: (row) => row.lock },
  { title: 'threads', value: (row) => row.threads, decimals: 0 },
  { title: 'states', value: countOf, decimals: 0, mark: (row) => (row.verdict === 'incomplete' ? '+' : '') },
  { title: 'transitions', value: (row) => row.transitions, decimals: 0 },
  { title: 'seconds', value: (row) => row.seconds, decimals: 2 },
  { title: 'ratio', value: (row) => row.ratio, decimals: 2, keepsSmall: true },
  { title: 'verdict', value: (row) => row.verdict },
  {
    title: 'starvation-free',
    value: ({ starvationFree, limit }) =>
      starvationFree === null ? limit && 'unknown' : starvationFree ? 'yes' : 'no',
  },
];

const BUFFER_COLUMN: Column<CompareRow> = {
  title: 'buffer-bound-reached',
  value: (row) => (row.bufferBoundReached ? 'yes' : 'no'),
};

/** Where all counts are of one kind, the lines above the table say these two things. */
const kindColumns = (rows: CompareRow[]): Column<CompareRow>[] =>
  hasBothKinds(rows)
    ? [
        { title: 'counted', value: kindOf },
        { title: 'ratio-to', value: (row) => row.ratioTo },
      ]
    : [];

const limitOf = ({ limit, issue, verdict }: CompareRow): string | undefined =>
  limit && ((verdict === 'incomplete' && issue) || LIMITS[limit]);

/** A CSV file travels without the notes, so the bound on which a verdict rests is in its row. */
export function comparisonCsv({ rows, memory }: Comparison): string {
  const bounds = isWeak(memory) ? [BUFFER_COLUMN] : [];
  return csv([...COLUMNS, ...bounds, ...kindColumns(rows), ...limitColumns(rows, limitOf)], rows);
}

/** Nor does it have the lines above the table, so its notes say which constant was changed. */
export const csvNotes = ({ rows }: Comparison, { notes }: Table): string[] => [...describeSpareTickets(rows), ...notes];

const nameOf = ({ lock, threads }: CompareRow): string => `${lock}, ${counted(threads, 'thread')}`;

function symmetryNote({ lock, symmetryBrokenBy }: CompareRow): string[] {
  if (!symmetryBrokenBy) return [];
  const { file, line, message, sourceLine } = symmetryBrokenBy;
  const place = file === undefined ? '' : ` at ${file}:${line}`;
  const code = sourceLine === undefined ? '' : ` (${shorten(sourceLine.trim(), MAX_CODE_WIDTH)})`;
  return [`${lock} is searched without symmetry, which breaks${place}${code}: ${message}`];
}

/** The line can differ with the number of threads. A lock gets one note, that of its last row. */
const symmetryNotes = (rows: CompareRow[]): string[] =>
  [...new Map(rows.filter((row) => row.symmetryBrokenBy).map((row) => [row.lock, row])).values()].flatMap(symmetryNote);

/** A row whose own search did not end has a note on that already. */
function ratioNotes(rows: CompareRow[]): string[] {
  const lacking = rows.filter((row) => row.ratio === null && ranToEnd(row));
  return [
    ...lacking.map((row) =>
      row.ratioTo === undefined
        ? `No ratio for ${row.lock}: no other lock is counted with threads ${kindOf(row)}.`
        : `No ratio to ${nameOf({ ...row, lock: row.ratioTo })}: its search did not run to the end.`,
    ),
    ...(hasBothKinds(rows)
      ? ['Telling threads apart adds states, so no ratio mixes the two kinds. --distinct counts every lock alike.']
      : []),
  ];
}

function rowNote(row: CompareRow): string[] {
  const { issue, limit, verdict } = row;
  const search = verdict === 'ok' ? 'the search for starvation' : 'the search';
  const note = issue ?? (limit && `${search} was cut short (limit: ${LIMITS[limit]})`);
  return note ? [`${nameOf(row)}: ${note}`] : [];
}

export function comparisonTable({ rows, memory }: Comparison): Table {
  const boundNote = hasWindow(memory)
    ? 'Some thread could not run further ahead than its window; --buffer makes it larger.'
    : 'Some stores had to wait for room in a buffer; --buffer makes it larger.';
  const notes = [
    ...symmetryNotes(rows),
    ...ratioNotes(rows),
    ...(rows.some((row) => row.bufferBoundReached) ? [boundNote] : []),
    ...rows.flatMap(rowNote),
  ];
  return tabulate([...COLUMNS, ...kindColumns(rows)], rows, [...new Set(notes)]);
}

/** A starving thread leaves the row's verdict `ok`. */
const failureOf = ({ verdict }: CompareRow): Verdict => (verdict === 'ok' ? 'liveness' : verdict);

export const failureTitle = (row: CompareRow): string =>
  `${nameOf(row)}: ${row.verdict === 'ok' ? 'Starvation' : HEADINGS[row.verdict]}`;

/** The driver is no file of the user's, so no place in a trace goes without its file's name. */
export const failureLines = (row: CompareRow): Line[] =>
  counterexampleLines(failureOf(row), '', row.trace, row.failure);

/** For each lock and each way in which it fails, the row with the fewest threads. */
export function smallestFailures(rows: CompareRow[]): CompareRow[] {
  const traced = rows.filter(({ trace }) => trace).sort((a, b) => a.threads - b.threads);
  return traced.filter(
    (row) => row === traced.find(({ lock, verdict }) => lock === row.lock && verdict === row.verdict),
  );
}

export function comparisonLines({ method, rows }: Comparison, table: Table): Line[] {
  const shown = smallestFailures(rows);
  const hasMore = rows.some((row) => row.trace && !shown.includes(row));
  return [
    ...method,
    '',
    ...tableLines(table),
    ...shown.flatMap((row) => ['', styled('red', `==== ${failureTitle(row)} ====`), ...failureLines(row)]),
    ...(hasMore ? ['', '--json and --html have the traces of the other rows that fail.'] : []),
  ];
}
