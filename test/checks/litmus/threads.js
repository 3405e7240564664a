import { runLitmus } from '../../../dist/src/index.js';

/** Each thread is a list of cells. */
export function programOf(threads) {
  const columns = threads.map((thread, i) => [`P${i}`, ...thread]);
  const rows = Array.from({ length: Math.max(...columns.map((column) => column.length)) }, (_, row) =>
    columns.map((column) => column[row] ?? '').join(' | '),
  );
  return `${rows.join(' ;\n')} ;`;
}

/** Each thread is its instructions with `;` between them. */
export const sourceOf = (architecture, initial, threads, ending) =>
  `${architecture} T\n{ ${initial} }\n${programOf(threads.map((thread) => thread.split(';')))}\n${ending}`;

export const runThreads = (architecture, initial, threads, ending, options) =>
  runLitmus({ file: 'a.litmus', source: sourceOf(architecture, initial, threads, ending), ...options });
