// The pages of `compare` and `simulate`: charts above a table.

import { type Comparison, hasBothKinds } from '../checks/locks/compare.js';
import { countOf, kindOf } from '../checks/locks/ratios.js';
import { withReplay } from '../checks/locks/replay.js';
import { type CompareRow, ranToEnd } from '../checks/locks/row.js';
import type { Simulation, SimulationRow } from '../checks/simulate/simulate.js';
import type { Diagnostic } from '../frontend/common/diagnostic.js';
import { count } from '../frontend/common/numbers.js';
import { failureLines, failureTitle, smallestFailures } from './comparison.js';
import { filmOf } from './film.js';
import { escaped, page, paragraphs, playerFrame, text } from './html.js';
import type { Chart } from './page/data.js';
import { simulationMethod, simulationTable } from './simulation.js';
import type { Table } from './table.js';
import { render } from './text.js';

/** `traces` has markup for each row that has a trace. A last column leads to it. */
function chartPage(
  title: string,
  method: string[],
  charts: Chart[],
  { titles, isNumeric, cells, notes }: Table,
  traces: (string | undefined)[] = [],
): string {
  const row = (tag: string, items: string[]): string =>
    `<tr>${items.map((item, i) => `<${tag}${isNumeric[i] ? ' class="numeric"' : ''}>${item}</${tag}>`).join('')}</tr>`;
  const hasTraces = traces.some(Boolean);
  const head = row('th', [...titles.map(text), ...(hasTraces ? [''] : [])]);
  const link = (i: number): string => (traces[i] ? `<a href="#trace-${i}">trace</a>` : '');
  const body = cells.map((items, i) => row('td', [...items.map(text), ...(hasTraces ? [link(i)] : [])]));
  const table = `<table><thead>${head}</thead><tbody>${body.join('\n')}</tbody></table>`;
  const panels = traces.map((trace, i) => (trace ? `<details id="trace-${i}" class="panel">${trace}</details>\n` : ''));
  const main = `<div id="legend"></div><div id="charts"></div><section class="panel figures">${table}${paragraphs(notes, 'quiet')}</section>${panels.join('')}`;
  return page(title, `<h1>${text(title)}</h1>${paragraphs(method, 'quiet')}`, main, {
    name: 'charts.js',
    data: charts,
  });
}

async function playerFor(row: CompareRow): Promise<string> {
  const { program, trace, failure } = row;
  if (!program || !trace) return '';
  const film = await withReplay(program, trace, (run, execution) => filmOf(run.narrator, execution, trace, failure));
  return playerFrame(failureTitle(row), failure, film);
}

/** Every trace is there as text. A player takes far more room, so only those that the terminal shows get one. */
async function tracePanels(rows: CompareRow[]): Promise<(string | undefined)[]> {
  const players = new Map<CompareRow, string>();
  for (const row of smallestFailures(rows)) players.set(row, await playerFor(row));
  return rows.map(
    (row) =>
      row.trace &&
      `<summary>${text(failureTitle(row))}</summary>${players.get(row) ?? ''}<pre>${escaped(render(failureLines(row), false))}</pre>`,
  );
}

const warningNote = ({ file, line, message }: Diagnostic): string =>
  `Warning${line === undefined ? '' : ` at ${file}:${line}`}: ${message}.`;

/** Only searches that ran to their end are drawn, and no line joins counts of two kinds. */
export async function comparisonPage({ rows, method, warnings }: Comparison, table: Table): Promise<string> {
  const complete = rows.filter(ranToEnd);
  const isMixed = hasBothKinds(complete);
  const chart = (title: string, value: (row: CompareRow) => number | bigint): Chart => ({
    title: `${title} (log scale)`,
    xLabel: 'threads',
    isLogarithmic: true,
    points: complete
      .map((row) => {
        const y = value(row);
        const series = isMixed ? `${row.lock} (${kindOf(row)})` : row.lock;
        return { series, x: row.threads, y: Number(y), label: count(y) };
      })
      .filter(({ y }) => Number.isFinite(y)),
  });
  const charts = [chart('States', countOf), chart('Transitions', (row) => row.transitions)];
  const notes = [...table.notes, ...warnings.map(warningNote)];
  return chartPage('Locks compared', method, charts, { ...table, notes }, await tracePanels(rows));
}

export function simulationPage(simulation: Simulation): string {
  const { rows } = simulation;
  const chart = (title: string, value: (row: SimulationRow) => number | undefined): Chart => ({
    title,
    xLabel: 'cores',
    isLogarithmic: false,
    points: rows.flatMap((row) => {
      const y = value(row);
      return y === undefined ? [] : { series: row.subject, x: row.cores, y };
    }),
  });
  const unit = rows.some((row) => row.perAcquisition) ? ' per acquisition' : '';
  const charts = [
    chart(`Bus transactions${unit}`, (row) => (row.perAcquisition ?? row).busTransactions),
    chart(`Invalidations${unit}`, (row) => (row.perAcquisition ?? row).invalidations),
    chart('Fairness (1 is an even share)', (row) => row.fairness),
  ];
  return chartPage('Cache traffic', simulationMethod(simulation), charts, simulationTable(simulation));
}
