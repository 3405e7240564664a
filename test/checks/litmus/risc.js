import { runLitmus } from '../../../dist/src/index.js';

/** Each thread is its instructions with `;` between them. */
export function runThreads(architecture, initial, threads, ending, options) {
  const columns = threads.map((thread, i) => [`P${i}`, ...thread.split(';')]);
  const rows = Array.from({ length: Math.max(...columns.map((column) => column.length)) }, (_, row) =>
    columns.map((column) => column[row] ?? '').join(' | '),
  );
  const source = `${architecture} T\n{ ${initial} }\n${rows.join(' ;\n')} ;\n${ending}`;
  return runLitmus({ file: 'a.litmus', source, ...options });
}
