import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { type Command, Option } from 'commander';
import { FenceFinder } from '../checks/fences/fences.js';
import type { FencesResult } from '../checks/fences/result.js';
import type { WeakModel } from '../checks/fences/strengths.js';
import { DEFAULT_THREADS } from '../checks/fences/subject.js';
import { galleryLocks } from '../checks/locks/locks.js';
import { isWeak, MEMORY_MODELS, type MemoryModelName } from '../engine/loading/memory-models.js';
import { InputError } from '../frontend/common/diagnostic.js';
import { encode } from '../frontend/common/encodings.js';
import { extensionOf } from '../frontend/common/file-names.js';
import { files } from '../platform/node/files.js';
import { native } from '../platform/node/paths.js';
import { fencesLines } from '../report/fences.js';
import {
  addExamples,
  addProgramFlags,
  addSearchFlags,
  addSpuriousFlag,
  bufferOption,
  type CommonFlags,
  number,
  programOptions,
  searchOptions,
} from './flags.js';
import { afterResult, exitFor, print, printDiagnostics, printJson, showProgress } from './output/console.js';
import { isStream, requireExtension, reserveOutputs, writeTogether, writeWhole } from './output/write.js';

interface Flags extends CommonFlags {
  memory: WeakModel;
  threads?: number;
  o?: string;
  B?: string;
  R?: boolean;
  W?: boolean;
  starvation?: string;
}

const holds = (path: string, bytes: Uint8Array): boolean =>
  files.isFile(path) && readFileSync(native(path)).equals(bytes);

/** An import finds a module beside the importing file first, so that is where one with new barriers goes. */
function writeFiles(output: string, [main, ...modules]: FencesResult['files']): void {
  const neighbours = modules.map(({ file, text, encoding }) => ({
    file,
    bytes: encode(text, encoding),
    path: join(dirname(output), basename(file)),
  }));
  for (const { file, bytes, path } of neighbours) {
    const isTaken = resolve(path) === resolve(output) || (existsSync(native(path)) && !holds(path, bytes));
    if (!isTaken && !isStream(output)) continue;
    const message = `${output} is not written: ${file} needs barriers too, and there is no room for it beside that`;
    throw new InputError('file', message, undefined, 'Name a file in another folder.');
  }
  const all = [...neighbours, { path: output, bytes: encode(main.text, main.encoding) }];
  writeTogether(all.map(({ path, bytes }) => [path, bytes]));
  printDiagnostics(
    neighbours.map(({ file, path }) => ({
      code: 'file',
      message: `${file} needs barriers too, and is written as ${path}`,
    })),
    'warning',
  );
}

async function runFences(subject: string, flags: Flags): Promise<void> {
  const { memory, threads, starvation, o: output, html } = flags;
  requireExtension('-o', output, [extensionOf(subject).toLowerCase() || '.hny']);
  reserveOutputs({ '-o': output, '--html': html });
  const limits = searchOptions(flags);
  const finder = new FenceFinder({
    ...programOptions(flags),
    ...limits,
    subject,
    memory,
    threads,
    starvation,
    specification: flags.B,
    races: !flags.R,
    busyWaiting: !flags.W,
    onProgress: (progress) => showProgress(progress, `candidate ${progress.candidates} (${progress.task}): `),
  });
  const result = await finder.find();
  if (flags.json) printJson(result);
  else {
    printDiagnostics(result.warnings, 'warning');
    print(fencesLines(result));
  }
  process.exitCode = exitFor(result.verdict);
  await afterResult(async () => {
    if (html !== undefined)
      writeWhole(html, await (await import('../report/fences-page.js')).fencesPage(result, finder.replays, limits));
    if (output === undefined) return;
    if (result.verdict === 'ok') writeFiles(output, result.files);
    else
      printDiagnostics([{ code: 'file', message: `${output} is not written, because there is no answer` }], 'warning');
  });
}

export function defineFences(program: Command): void {
  const models = (Object.keys(MEMORY_MODELS) as MemoryModelName[]).filter(isWeak);
  const command = program
    .command('fences')
    .summary('find the weakest barriers that make a lock or a program correct')
    .description('Find the weakest barriers with which a lock or a program keeps every verdict that it has under SC.')
    .argument('<subject>', 'a name from the gallery, the file of a lock, or a program')
    .addOption(new Option('--memory <model>', 'the memory model').choices(models).makeOptionMandatory())
    .option('--threads <count>', `for a lock: confirm the answer for this many (default: ${DEFAULT_THREADS})`, number)
    .option('-o <FILE>', 'write the source with the barriers in place')
    .option('--html <file>', 'write a page that steps through what goes wrong without each barrier');
  addProgramFlags(command)
    .option('-B <SPEC.hfa>', 'for a program: keep what it prints within this automaton')
    .option('-R', 'for a program: do not check for data races')
    .option('-W', 'for a program: do not check for active busy waiting')
    .option('--starvation <method>', 'for a program: keep threads from staying in this method for ever');
  addSearchFlags(addSpuriousFlag(command).addOption(bufferOption()))
    .addHelpText('after', () => `\nThe gallery: ${galleryLocks().join(', ')}.`)
    .action(runFences);
  addExamples(
    command,
    ['fences ticket --memory arm', 'one acquire and one release'],
    ['fences peterson_unfenced --memory tso', 'where x86 needs a fence'],
    ['fences mcs --memory riscv -o mcs_riscv.hny --html why.html', 'write the lock, and a page with the reasons'],
  );
}
