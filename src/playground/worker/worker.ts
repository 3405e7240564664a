// The script of a Web Worker. It does one thing at a time, and the page ends it if it does not answer a `stop`.

import { CompilationCutShort } from '../../compiler/limits.js';
import { Halted } from '../../engine/core/instance.js';
import { NO_GUARDS_FLAG } from '../../engine/core/memory.js';
import { type Diagnostic, InputError } from '../../frontend/common/diagnostic.js';
import { limitMemory, platform, putFile } from '../../platform/browser/browser.js';
import type { Outcome, Reply, Request } from '../messages.js';
import { fileOf } from '../work.js';
import { lint, marksOf, TASKS } from './tasks.js';

/** The scripts and the style of the pages, by their names. The build fills this in. */
declare const PAGE_ASSETS: Record<string, string>;

/** A worker that only compiles should leave a phone's memory to the one that searches. */
const LINT_BYTES = 64 * 2 ** 20;

for (const [name, text] of Object.entries(PAGE_ASSETS)) putFile(platform.assetPath('page', name), text);

const reply = (message: Reply): void => postMessage(message);
let controller = new AbortController();

/** The engine's advice for want of memory is about Node. */
const forBrowser = (diagnostic: Diagnostic): Diagnostic =>
  diagnostic.hint?.includes(NO_GUARDS_FLAG)
    ? { ...diagnostic, hint: 'Close some tabs, and reload this one.' }
    : diagnostic;

function outcomeOf(error: unknown): Outcome {
  if (error instanceof Halted || error instanceof CompilationCutShort)
    return { summary: 'Cut short, with no verdict.', marks: [] };
  if (error instanceof InputError)
    return { summary: 'Nothing was checked.', marks: marksOf('error', error.diagnostics.map(forBrowser)) };
  const message = `internal error: ${error instanceof Error ? error.message : error}`;
  const hint = 'This is a fault in Interlock or a limit of this browser, and no fault in your program.';
  return { summary: 'There is no verdict.', marks: [{ kind: 'error', message, hint }] };
}

addEventListener('message', async (event) => {
  const request = (event as MessageEvent<Request>).data;
  if (request.kind === 'stop') return controller.abort();
  const { kind, work } = request;
  controller = new AbortController();
  putFile(fileOf(work), work.source);
  if (kind === 'lint') limitMemory(LINT_BYTES);
  const control = { signal: controller.signal, report: (text: string) => reply({ kind: 'progress', text }) };
  const task = kind === 'lint' ? lint : TASKS[work.task];
  reply({ kind: 'done', outcome: await task(work, control).catch(outcomeOf) });
});
