// `check` as a sweep: with several files, a folder, `--csv`, `--results` or `--cluster`.

import { type CheckFilesOptions, checkFiles } from '../checks/many/check-files.js';
import { InputError } from '../frontend/common/diagnostic.js';
import { FILE_COLUMNS, fileLine, nameWidth, noteLines, summaryLines } from '../report/many-files.js';
import { csv, csvRow } from '../report/table.js';
import { checkLines } from '../report/verdict.js';
import {
  Exit,
  exitFor,
  hasLostReader,
  print,
  printAside,
  printDiagnostics,
  printJson,
  printText,
  showProgress,
} from './output/console.js';
import { keepsResults, type SweepFlags } from './sweeps/flags.js';
import { runnerFor } from './sweeps/runner.js';

interface Flags extends SweepFlags {
  json?: boolean;
  csv?: boolean;
}

/** One file has its whole report, wherever the result comes from. */
export async function runKeptOne(options: CheckFilesOptions, flags: Flags): Promise<void> {
  const { results } = await checkFiles({ ...options, runner: runnerFor(flags) });
  const { file, ...result } = results[0];
  if (result.verdict === 'error') throw InputError.of(result.diagnostics);
  if (flags.json) printJson(result);
  else {
    printDiagnostics(result.warnings, 'warning');
    print('program' in result ? checkLines(result) : [fileLine(results[0], 0)]);
  }
  process.exitCode = exitFor(result.verdict);
}

/** Files whose lines nobody will read need no check. */
const orWithoutReader = (signal?: AbortSignal): AbortSignal =>
  Object.defineProperty(new AbortController().signal, 'aborted', { get: () => signal?.aborted || hasLostReader() });

/** Each line is printed as soon as its file and those before it have ended. */
export async function runMany(options: CheckFilesOptions, format: Flags): Promise<void> {
  let width = 0;
  const checked = await checkFiles({
    ...options,
    signal: keepsResults(format) ? options.signal : orWithoutReader(options.signal),
    runner: runnerFor(format),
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
