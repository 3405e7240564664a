// One table, for the terminal, for CSV and for HTML.

import { count } from '../frontend/common/numbers.js';
import { type Line, printable, styled } from './text.js';

export type TableValue = string | number | bigint | null | undefined;

export interface Column<Row> {
  title: string;
  value: (row: Row) => TableValue;
  /** Numbers are aligned right, with this many decimals. */
  decimals?: number;
  /** A number too small for the decimals is shown with an exponent, and not as zero. */
  keepsSmall?: boolean;
  /** Goes after the value where people read it, and not in CSV. */
  mark?: (row: Row) => string;
}

export interface Table {
  titles: string[];
  isNumeric: boolean[];
  cells: string[][];
  notes: string[];
}

/** A number that is too large to be exact gets an exponent, so that every digit shown is right. */
function spell<Row>(cell: number, { decimals = 0, keepsSmall }: Column<Row>): string {
  if (cell * 10 ** decimals > Number.MAX_SAFE_INTEGER) return cell.toExponential(2);
  if (keepsSmall && cell < 10 ** -decimals) return cell.toExponential(1);
  return decimals ? cell.toFixed(decimals) : count(cell);
}

export function tabulate<Row>(columns: Column<Row>[], rows: Row[], notes: string[]): Table {
  const show = (column: Column<Row>, row: Row): string => {
    const cell = column.value(row) ?? '-';
    const text = typeof cell === 'string' ? cell : typeof cell === 'bigint' ? count(cell) : spell(cell, column);
    return text + (column.mark?.(row) ?? '');
  };
  return {
    titles: columns.map(({ title }) => title),
    isNumeric: columns.map(({ decimals }) => decimals !== undefined),
    cells: rows.map((row) => columns.map((column) => show(column, row))),
    notes,
  };
}

export function tableLines({ titles, isNumeric, cells, notes }: Table): Line[] {
  const rows = [titles, ...cells].map((row) => row.map(printable));
  const widths = titles.map((_, i) => Math.max(...rows.map((row) => row[i].length)));
  const [head, ...body] = rows.map((row) =>
    row.map((cell, i) => (isNumeric[i] ? cell.padStart(widths[i]) : cell.padEnd(widths[i]))).join('  '),
  );
  return [styled('bold', head.trimEnd()), ...body, ...(notes.length > 0 ? ['', ...notes] : [])];
}

/** A spreadsheet would run text that starts like a formula, so an apostrophe goes before it. */
function csvField(cell: TableValue): string {
  if (typeof cell !== 'string') return `${cell ?? ''}`;
  const text = printable(cell).replace(/^\s*[=+\-@]/, "'$&");
  return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

const csvLine = (cells: TableValue[]): string => `${cells.map(csvField).join(',')}\n`;

export const csvRow = <Row>(columns: Column<Row>[], row: Row): string =>
  csvLine(columns.map(({ value }) => value(row)));

/** CSV travels without its notes, so a table with a row that was cut short gets a last column for the reason. */
export const limitColumns = <Row>(rows: Row[], limitOf: (row: Row) => string | undefined): Column<Row>[] =>
  rows.some(limitOf) ? [{ title: 'limit', value: limitOf }] : [];

export function csv<Row>(columns: Column<Row>[], rows: Row[]): string {
  return csvLine(columns.map(({ title }) => title)) + rows.map((row) => csvRow(columns, row)).join('');
}
