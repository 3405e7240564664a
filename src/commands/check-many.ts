// `check` with several files, a folder or `--csv`. Each line is printed as its file ends.

import { type CheckFilesOptions, checkFiles } from '../checks/many/check-files.js';
import { FILE_COLUMNS, fileLine, nameWidth, noteLines, summaryLines } from '../report/many-files.js';
import { csv, csvRow } from '../report/table.js';
import { Exit, exitFor, print, printAside, printJson, printText, showProgress } from './output/console.js';

export async function runMany(options: CheckFilesOptions, format: { json?: boolean; csv?: boolean }): Promise<void> {
  let width = 0;
  const checked = await checkFiles({
    ...options,
    onProgress: (progress) => showProgress(progress, `${progress.index + 1}/${progress.total} ${progress.file}: `),
    onStart(files) {
      width = nameWidth(files);
      if (format.csv) printText(csv(FILE_COLUMNS, []));
    },
    onResult(result) {
      if (format.json) printJson(result);
      else if (format.csv) printText(csvRow(FILE_COLUMNS, result));
      else print([fileLine(result, width)]);
    },
  });
  if (format.json || format.csv) printAside(noteLines(checked));
  else print(summaryLines(checked));
  const verdicts = new Set(checked.results.map(({ verdict }) => verdict));
  process.exitCode = verdicts.has('error')
    ? Exit.BadInput
    : exitFor(...[...verdicts].filter((verdict) => verdict !== 'error'));
}
